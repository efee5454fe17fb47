#include "loader/rows.h"

#include "engine/bits.h"
#include "loader/lines.h"

#include <stdlib.h>

static const char digits[] = "0123456789";

bool bm_parse_row(const bm_scanner *at, const char *name, bm_row *row)
{
    const char *dots = strstr(name, "..");
    const char *number = dots;
    *row = (bm_row){0};
    while (number && number != name && strchr(digits, number[-1])) {
        number--;
    }
    if (number == dots || dots[2] == '\0' || dots[2 + strspn(dots + 2, digits)] != '\0') {
        return true;
    }
    const unsigned long first = strtoul(number, NULL, 10);
    const unsigned long last = strtoul(dots + 2, NULL, 10);
    if (last < first || last - first >= BM_MAX_ROW || last > UINT16_MAX) {
        return bm_reject(at, "a row counts upward, over at most %d names", BM_MAX_ROW);
    }
    snprintf(row->stem, sizeof row->stem, "%.*s", (int)(number - name), name);
    row->first = (uint32_t)first;
    row->count = (uint32_t)(last - first + 1);
    return true;
}

void bm_row_name(const bm_row *row, size_t index, char name[2 * sizeof(bm_name)])
{
    snprintf(name, 2 * sizeof(bm_name), "%s%lu", row->stem, (unsigned long)(row->first + index));
}

/* Where the first of some tokens starts, or NULL. */
static const char *find_any(const char *text, const char *const *tokens)
{
    for (const char *c = text; *c != '\0'; c++) {
        for (const char *const *token = tokens; *token; token++) {
            bm_scanner scan = bm_scanner_of(c, bm_in_file(NULL), NULL);
            if ((**token == '-' || c == text || bm_is_blank(c[-1])) && !bm_is_blank(*c) &&
                bm_accept(&scan, *token)) {
                return c;
            }
        }
    }
    return NULL;
}

static bool any_has(char *const *values, size_t count, const char *const *tokens)
{
    bool found = false;
    for (size_t i = 0; i < count; i++) {
        found = found || find_any(values[i], tokens);
    }
    return found;
}

/* The clauses of the last value that no other has. */
static const char *shared_tail(char *const *values, size_t count)
{
    static const char *const clauses[] = {"even", "odd", "->", "if", NULL};
    static const size_t ranks[] = {0, 2, 3};
    for (size_t i = 0; i < BM_COUNT(ranks); i++) {
        const char *tail = find_any(values[count - 1], clauses + ranks[i]);
        if (tail && !any_has(values, count - 1, clauses + ranks[i])) {
            return tail;
        }
    }
    return "";
}

static const char *shared_head(char *const *values, size_t count)
{
    static const char *const heads[][2] = {{"port", NULL}, {"any-slot", NULL}};
    for (size_t i = 0; i < BM_COUNT(heads); i++) {
        if (find_any(values[0], heads[i]) == values[0] &&
            !any_has(values + 1, count - 1, heads[i])) {
            return heads[i][0];
        }
    }
    return "";
}

bool bm_row_value(const bm_scanner *at, const bm_row *row, size_t index, const char *value,
                  char out[BM_MAX_ROW_VALUE])
{
    char copy[BM_MAX_ROW_VALUE / 2];
    char *values[BM_MAX_ROW + 1];
    size_t count = 0;
    snprintf(copy, sizeof copy, "%s", value);
    for (char *next = copy; next && count < BM_COUNT(values);) {
        char *bar = strstr(value, "||") ? NULL : strchr(next, '|');
        if (bar) {
            *bar = '\0';
        }
        values[count++] = bm_trim(next);
        next = bar ? bar + 1 : NULL;
    }
    if (count != 1 && count != row->count) {
        return bm_reject(at, "the row has %lu names, but '|' gives %s values",
                         (unsigned long)row->count, count < row->count ? "fewer" : "more");
    }
    const size_t own = count == 1 ? 0 : index;
    const bool shares = count != 1 && *values[own] != '\0' && !bm_same_name(values[own], "none");
    char whole[BM_MAX_ROW_VALUE];
    snprintf(whole, sizeof whole, "%s %s %s", shares && own != 0 ? shared_head(values, count) : "",
             values[own], shares && own != count - 1 ? shared_tail(values, count) : "");
    size_t length = 0;
    for (const char *c = bm_trim(whole); *c != '\0' && length + 8 < BM_MAX_ROW_VALUE; c++) {
        if (*c == '*') {
            length +=
                (size_t)snprintf(out + length, 8, "%u", (unsigned)(uint16_t)(row->first + index));
        } else {
            out[length++] = *c;
        }
    }
    out[length] = '\0';
    return length + 8 < BM_MAX_ROW_VALUE ||
           bm_reject(at, "the setting is too long with its numbers put in");
}
