/* Command lines: one table gives a command's options and its --help. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include "text/text.h"

typedef struct option_entry {
    const char *name;
    const char *argument; /* its name in the help; NULL for a flag */
    const char *help;
    const char **value; /* a flag that is given gets its own name */
} option_entry;

typedef struct usage {
    const char *command, *operands, *summary;
    size_t least, most;          /* operands */
    const option_entry *options; /* ends with a NULL name */
} usage;

typedef struct operands {
    char **values;
    size_t count;
} operands;

/* Exits after --help or --version, and on bad usage. */
operands parse_options(const usage *help, int argc, char **argv);
/* These exit if the option's value is not of its kind. */
uint32_t size_option(const char *name, const char *value);
uint32_t number_option(const char *name, const char *value);
size_t choice_option(const char *name, const char *value, const char *const *words, size_t count);
/* Every program starts and ends with these, which turn any failure to write into an error. */
void begin(void);
int finish(exit_status status);

#endif
