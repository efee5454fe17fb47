/* Telling the files in an archive apart, by their names and their first bytes. */
#ifndef MEMBERS_H
#define MEMBERS_H

#include "unpack/input.h"

typedef enum likelihood { SOMETHING_ELSE, POSSIBLE, NAMED_LIKE_IT } likelihood;

/* `list` is like ".rom .bin ". */
bool has_extension(const char *name, const char *list);
bool is_named_like_a_document(const char *name);
bool looks_like_text(const uint8_t *head, size_t size);
likelihood likelihood_of(const input_kind *kind, const char *name, const uint8_t *head,
                         size_t size);

/* Old archives name their files in a code page, and do not say which. */
extern const char *const code_pages[]; /* the likeliest first; ends with NULL */
text readable_name(const char *name);
bool is_same_member(const char *name, const char *typed);

#endif
