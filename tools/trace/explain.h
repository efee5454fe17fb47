/* What answers a read, in a mapper's present state. */
#ifndef EXPLAIN_H
#define EXPLAIN_H

#include "trace/trace.h"

/* Whether a read of the flash gives something other than the image: a status, or a changed cell. */
bool flash_answers(const bankmap *mapper, const step *s);

/* Whether a read goes to a host device, which a rig lacks. */
bool device_answers(const bankmap *mapper, const step *s);
/* "rom bank 3, offset 6010h": where a read step goes. */
text read_source(const bankmap *mapper, const step *s);

#endif
