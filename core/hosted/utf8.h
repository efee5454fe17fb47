#ifndef BM_UTF8_H
#define BM_UTF8_H

#include <stdbool.h>

bool bm_is_utf8(const char *text);
/* Puts '?' for control characters and invalid bytes, so that a terminal shows the text as text. */
void bm_make_printable(char *text);

#endif
