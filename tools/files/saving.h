/* The options that load and store flash or battery RAM around a run. */
#ifndef SAVING_H
#define SAVING_H

#include <bankmap/bankmap.h>

/* Each path may be NULL. */
typedef struct saving {
    const char *save, *import, *export;
} saving;

/* Call once the run's other inputs are open. Both tell the user what they should know. */
bool saving_begin(const saving *s, bankmap *mapper, bankmap_error *error);
bool saving_end(const saving *s, bankmap *mapper, bankmap_error *error);

#endif
