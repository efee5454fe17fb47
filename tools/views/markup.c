#include "views/markup.h"

#include <string.h>

static void escape(FILE *to, const char *s)
{
    for (; *s != '\0'; s++) {
        if (strchr("<>&\"'", *s)) {
            fprintf(to, "&#%d;", *s);
        } else {
            fputc((uint8_t)*s < ' ' && *s != '\n' ? '?' : *s, to);
        }
    }
}

void markup(FILE *to, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    for (const char *c = format; *c != '\0'; c++) {
        if (*c != '%') {
            fputc(*c, to);
        } else if (*++c == 's') {
            escape(to, va_arg(arguments, const char *));
        } else {
            fprintf(to, "%u", va_arg(arguments, uint32_t));
        }
    }
    va_end(arguments);
}
