/* The other end of bridge.tcl. A request is four bytes: a step_kind, a big-endian address and a
 * value. When running, each is answered with the blocks of memory that now read differently: a
 * 16-bit count, then for each an 8-bit number and 256 bytes. */
#ifndef SERVE_H
#define SERVE_H

#include "trace/recorder.h"

/* Until the requests end; false if there were none. With a recorder, nothing is answered. */
bool serve(bankmap *cartridge, recorder *recording, FILE *requests, FILE *replies);

/* The ports, by their low byte, whose writes matter to the mapper. */
text ports_of(const bankmap_spec *spec);
/* What a mapper has that RAM cannot stand in for; usually nothing. */
text limits_of(const bankmap_spec *spec);

#endif
