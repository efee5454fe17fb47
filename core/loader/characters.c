#include "loader/characters.h"

typedef struct blank {
    size_t length; /* 0 for any other character */
    bool has_width;
} blank;

static blank blank_at(const char *text)
{
    static const char *const odd[][2] = {
        {BM_BYTE_ORDER_MARK, ""}, {"\xE2\x80\x8B", ""},  {"\xC2\xA0", " "},
        {"\xE3\x80\x80", " "},    {"\xE2\x80\xAF", " "},
    };
    for (size_t i = 0; (uint8_t)*text >= 0x80 && i < BM_COUNT(odd); i++) {
        if (strncmp(text, odd[i][0], strlen(odd[i][0])) == 0) {
            return (blank){strlen(odd[i][0]), odd[i][1][0] != '\0'};
        }
    }
    return (blank){bm_is_blank(*text), true};
}

size_t bm_leading_blanks(const char *text)
{
    size_t length = 0;
    for (size_t more; (more = blank_at(text + length).length) != 0;) {
        length += more;
    }
    return length;
}

static size_t blank_before(const char *start, const char *at)
{
    for (size_t length = 1; length <= 3 && length <= (size_t)(at - start); length++) {
        if (blank_at(at - length).length == length) {
            return length;
        }
    }
    return 0;
}

bool bm_follows_blank(const char *start, const char *at)
{
    return blank_before(start, at) != 0;
}

char *bm_trim(char *text)
{
    text += bm_leading_blanks(text);
    char *end = text + strlen(text);
    for (size_t length; (length = blank_before(text, end)) != 0;) {
        end -= length;
    }
    *end = '\0';
    return text;
}

void bm_plain_spaces(char *text)
{
    char *out = text;
    while (*text != '\0') {
        const blank found = (uint8_t)*text >= 0x80 ? blank_at(text) : (blank){0};
        if (found.length == 0) {
            *out++ = *text++;
        } else {
            text += found.length;
            *out = ' ';
            out += found.has_width;
        }
    }
    *out = '\0';
}
