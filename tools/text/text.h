/* Short strings as values, and printing that keeps users' text from driving the terminal. */
#ifndef TEXT_H
#define TEXT_H

#include "engine/bits.h"
#include "hosted/error.h"

#include <stdio.h>

typedef enum exit_status { EXIT_OK, EXIT_DIFFERENT, EXIT_BAD_INPUT } exit_status;

static inline exit_status worse(exit_status a, exit_status b)
{
    return a > b ? a : b;
}

/* What does not fit is cut off. */
typedef struct text {
    char s[1536];
} text;

static const text no_text = {""};

text text_of(const char *format, ...) BM_PRINTF(1, 2);
void text_add(text *to, const char *format, ...) BM_PRINTF(2, 3);
/* Adds an item, after the separator unless it is the first. */
void text_join(text *list, const char *separator, const char *item);
/* "512 MB" */
text size_text(uint64_t bytes);
/* "7", "0Ah", "101h" */
text number_text(uint64_t value);
/* "4000h-7FFFh", or one address. */
text range_text(uint32_t first, uint32_t last);
/* In characters. */
size_t text_width(const char *s);

/* Each prints one line. */
void print_line(FILE *to, const char *format, ...) BM_PRINTF(2, 3);
/* To standard output, folded at spaces, with `lead` before the first row and as many spaces before
 * the others. */
void print_folded(const char *lead, const char *paragraph);
/* In bold on a terminal, after a blank line. */
void print_heading(const char *heading);
exit_status print_error(const bankmap_error *error);

/* The tools stop when memory runs out. */
void *must(void *allocated);

#endif
