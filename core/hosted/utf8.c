#include "hosted/utf8.h"

#include <stdint.h>
#include <string.h>

/* The length of the valid character at the start of `text`, or 0. */
static size_t character_length(const char *text)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    uint32_t code = (uint8_t)text[0];
    if (code < 0xC0 || code >= 0xF8) {
        return code < 0x80 ? 1 : 0;
    }
    const size_t length = code < 0xE0 ? 2 : 3 + (code >= 0xF0);
    code &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if (((uint8_t)text[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | ((uint8_t)text[i] & 0x3FU);
    }
    const bool is_surrogate = code >= 0xD800 && code < 0xE000;
    return code >= smallest[length] && code <= 0x10FFFF && !is_surrogate ? length : 0;
}

bool bm_is_utf8(const char *text)
{
    while (*text != '\0' && character_length(text) != 0) {
        text += character_length(text);
    }
    return *text == '\0';
}

void bm_make_printable(char *text)
{
    while (*text != '\0') {
        const size_t length = character_length(text);
        const uint8_t first = (uint8_t)text[0];
        const bool is_control = first < 0x20 || first == 0x7F ||
                                (length == 2 && first == 0xC2 && (uint8_t)text[1] < 0xA0);
        const size_t step = length != 0 ? length : 1;
        if (length == 0 || is_control) {
            memset(text, first == '\t' ? ' ' : '?', step);
        }
        text += step;
    }
}
