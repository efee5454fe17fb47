#include "export/output.h"

#include "engine/bits.h"
#include "hosted/utf8.h"
#include "loader/lines.h"

void line(size_t depth, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf("%*s", (int)(4 * depth), "");
    vprintf(format, arguments);
    putchar('\n');
    va_end(arguments);
}

void blank_line(void)
{
    putchar('\n');
}

static bool is_free(const name_pool *pool, const char *name)
{
    bool found = strstr(pool->reserved, text_of(" %s ", name).s) != NULL;
    for (size_t i = 0; i < pool->count; i++) {
        found = found || strcmp(pool->taken[i].s, name) == 0;
    }
    return !found;
}

/* In lower case, since capitals are for macros, and with no two underscores together, which C++
 * keeps for itself. */
identifier take_name(name_pool *pool, const char *wanted, const char *suffix)
{
    enum { LONGEST = 36 };
    text stem = no_text;
    bool has_gap = false;
    for (const char *c = wanted; *c != '\0' && strlen(stem.s) < LONGEST; c++) {
        const bool is_digit = *c >= '0' && *c <= '9';
        const bool is_kept = is_digit || (bm_lower(*c) >= 'a' && bm_lower(*c) <= 'z');
        if (is_kept) {
            const char *gap = has_gap ? "_" : "";
            const char *lead = is_digit ? "m" : "";
            text_add(&stem, "%s%c", stem.s[0] != '\0' ? gap : lead, bm_lower(*c));
        }
        has_gap = !is_kept;
    }
    identifier made;
    const char *base = stem.s[0] != '\0' ? stem.s : "unnamed";
    snprintf(made.s, sizeof made.s, "%.40s%.12s", base, suffix);
    for (uint32_t number = 1; !is_free(pool, made.s); number++) {
        snprintf(made.s, sizeof made.s, "%.40s%.12s_%u", base, suffix, number % 1000);
    }
    pool->taken[pool->count] = made;
    pool->count += pool->count + 1 < BM_COUNT(pool->taken);
    return made;
}

text harmless(const char *words)
{
    text safe = no_text;
    char last = '\0';
    for (const char *c = words; *c != '\0' && strlen(safe.s) < sizeof safe.s - 4; last = *c++) {
        const bool makes_pair =
            (last == '*' && *c == '/') || (last == '/' && *c == '*') || (last == '?' && *c == '?');
        /* U+2000 to U+207F hold the marks that turn a line's direction. */
        const bool may_turn = (uint8_t)c[0] == 0xE2 &&
                              ((uint8_t)c[1] == 0x81 || (uint8_t)c[1] == 0x80) &&
                              (uint8_t)c[2] >= 0xA6 && (uint8_t)c[2] <= 0xAE;
        c += may_turn ? 2 : 0;
        text_add(&safe, "%s%c", makes_pair ? " " : "",
                 may_turn || (uint8_t)*c < ' ' || *c == 0x7F ? ' ' : *c);
    }
    for (size_t end = strlen(safe.s); end != 0 && strchr(" \\", safe.s[end - 1]);) {
        safe.s[--end] = '\0';
    }
    return safe;
}

void quote_source(const bm_source *source, const char *lead)
{
    bm_lines lines;
    bm_lines_from_memory(&lines, source->path, source->text, source->size);
    for (const char *next; (next = bm_next_line(&lines, NULL));) {
        const text safe = harmless(bm_is_utf8(next) ? next : "(a line in another encoding)");
        line(0, "%s%s%s", lead, safe.s[0] != '\0' ? " " : "", safe.s);
    }
}

text both(text a, text b)
{
    text_join(&a, b.s[0] != '\0' ? " && " : "", b.s);
    return a;
}

text address_test(const bankmap_decoder *d, const char *hex)
{
    const uint32_t free = bm_ones(bm_lines_for((d->first ^ d->last) + 1U));
    uint32_t mask = (d->mask | ~free) & UINT16_MAX;
    uint32_t match = (d->first & ~free) | d->match;
    text range = no_text;
    /* Where one mask cannot stand for the range too, its ends are tested. */
    if (d->first > match || d->last < (match | (~mask & UINT16_MAX)) ||
        (match & d->mask) != d->match) {
        range = both(d->first != 0 ? text_of("address >= %s%04X", hex, d->first) : no_text,
                     d->last != UINT16_MAX ? text_of("address <= %s%04X", hex, d->last) : no_text);
        mask = d->mask;
        match = d->match;
    }
    if (mask == UINT16_MAX) {
        return both(range, text_of("address == %s%04X", hex, match));
    }
    return mask != 0 ? both(range, text_of("(address & %s%04X) == %s%04X", hex, mask, hex, match))
                     : range;
}
