/* The kinds of character in descriptions and traces, whatever the locale. */
#ifndef BM_CHARACTERS_H
#define BM_CHARACTERS_H

#include "engine/bits.h"

#define BM_BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* White space includes the characters that word processors and web pages leave, which only look
 * like a space, or like nothing. Paths and titles keep theirs. */
size_t bm_leading_blanks(const char *text);
bool bm_follows_blank(const char *start, const char *at);
/* Cuts white space from both ends. */
char *bm_trim(char *text);
/* Turns those characters into ASCII spaces, or removes them. */
void bm_plain_spaces(char *text);

static inline bool bm_is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

/* 36 and up for what is neither a digit nor a letter. */
static inline uint32_t bm_digit_value(char c)
{
    if (c >= '0' && c <= '9') {
        return (uint32_t)(c - '0');
    }
    const char letter = bm_lower(c);
    return letter >= 'a' && letter <= 'z' ? (uint32_t)(letter - 'a' + 10) : UINT8_MAX;
}

static inline bool bm_is_word_char(char c)
{
    return bm_digit_value(c) < 36 || c == '_';
}

static inline bool bm_starts_with(const char *word, const char *prefix)
{
    while (*prefix != '\0' && bm_lower(*word) == bm_lower(*prefix)) {
        word++;
        prefix++;
    }
    return *prefix == '\0';
}

#endif
