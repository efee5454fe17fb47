#include "text/text.h"

#include "hosted/utf8.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { COLUMNS = 96 };

static BM_PRINTF(2, 0) void add_formatted(text *to, const char *format, va_list arguments)
{
    const size_t used = strlen(to->s);
    if ((size_t)vsnprintf(to->s + used, sizeof to->s - used, format, arguments) >=
        sizeof to->s - used) {
        bm_make_printable(to->s); /* the cut may have split a character */
    }
}

text text_of(const char *format, ...)
{
    text made;
    va_list arguments;
    made.s[0] = '\0';
    va_start(arguments, format);
    add_formatted(&made, format, arguments);
    va_end(arguments);
    return made;
}

void text_add(text *to, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_formatted(to, format, arguments);
    va_end(arguments);
}

void text_join(text *list, const char *separator, const char *item)
{
    text_add(list, "%s%s", list->s[0] != '\0' ? separator : "", item);
}

text size_text(uint64_t bytes)
{
    static const char *const units[] = {"bytes", "KB", "MB", "GB", "TB"};
    size_t unit = 0;
    for (; unit < 4 && bytes != 0 && bytes % 1024 == 0; unit++) {
        bytes /= 1024;
    }
    return text_of("%" PRIu64 " %s", bytes, units[unit]);
}

text number_text(uint64_t value)
{
    return value < 10 ? text_of("%" PRIu64, value) : text_of("%02" PRIX64 "h", value);
}

text range_text(uint32_t first, uint32_t last)
{
    return first == last ? text_of("%04Xh", first) : text_of("%04Xh-%04Xh", first, last);
}

size_t text_width(const char *s)
{
    size_t width = 0;
    for (; *s != '\0'; s++) {
        width += ((uint8_t)*s & 0xC0) != 0x80;
    }
    return width;
}

void print_line(FILE *to, const char *format, ...)
{
    char line[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    bm_make_printable(line);
    size_t length = strlen(line);
    while (length != 0 && line[length - 1] == ' ') {
        length--;
    }
    if (to == stderr) {
        fflush(stdout); /* keeps the order when both go to one place */
    }
    fprintf(to, "%.*s\n", (int)length, line);
}

void print_folded(const char *lead, const char *paragraph)
{
    const size_t indent = text_width(lead);
    const size_t room = indent < COLUMNS / 2 ? COLUMNS - indent : COLUMNS / 2;
    text margin = text_of("%s", lead);
    do {
        size_t length = strlen(paragraph);
        if (length > room) {
            size_t space = room;
            while (space != 0 && paragraph[space] != ' ') {
                space--;
            }
            length = space != 0 ? space : strcspn(paragraph + 1, " ") + 1;
        }
        print_line(stdout, "%s%.*s", margin.s, (int)length, paragraph);
        paragraph += length + (paragraph[length] == ' ');
        margin = text_of("%*s", (int)indent, "");
    } while (*paragraph != '\0');
}

void print_heading(const char *heading)
{
    const bool bold = isatty(STDOUT_FILENO) && !getenv("NO_COLOR");
    text safe = text_of("%s", heading);
    bm_make_printable(safe.s);
    printf("\n%s%s%s\n", bold ? "\033[1m" : "", safe.s, bold ? "\033[0m" : "");
}

exit_status print_error(const bankmap_error *error)
{
    print_line(stderr, "%s", error->message);
    return EXIT_BAD_INPUT;
}

void *must(void *allocated)
{
    if (!allocated) {
        fputs("out of memory\n", stderr);
        exit(EXIT_BAD_INPUT);
    }
    return allocated;
}
