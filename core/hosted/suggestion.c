#include "hosted/suggestion.h"

#include "engine/bits.h"

#include <stdio.h>

enum { LONGEST = 40, INSERT = 2, REPLACE = 3 };

/* Levenshtein distance over the first characters of each. */
static uint32_t edit_distance(const char *a, const char *b)
{
    uint32_t row[LONGEST + 1] = {0};
    size_t length = 0;
    for (; length < LONGEST && b[length] != '\0'; length++) {
        row[length + 1] = row[length] + INSERT;
    }
    for (size_t i = 0; i < LONGEST && a[i] != '\0'; i++) {
        uint32_t diagonal = row[0];
        row[0] += INSERT;
        for (size_t j = 0; j < length; j++) {
            const uint32_t replaced = diagonal + (bm_lower(a[i]) == bm_lower(b[j]) ? 0 : REPLACE);
            diagonal = row[j + 1];
            row[j + 1] = bm_min(replaced, bm_min(row[j], diagonal) + INSERT);
        }
    }
    return row[length];
}

void bm_offer(bm_suggestion *suggestion, const char *name)
{
    const size_t length = strlen(suggestion->unknown);
    const uint32_t edits = edit_distance(suggestion->unknown, name);
    /* One slip in a short name, two in a longer one, or a name that was only begun. */
    const uint32_t most =
        length < 3 ? INSERT : bm_min(bm_max((uint32_t)length - 1, REPLACE), 2 * REPLACE);
    bool is_start = length >= 3;
    for (size_t i = 0; is_start && i < length; i++) {
        is_start = bm_lower(name[i]) == bm_lower(suggestion->unknown[i]);
    }
    /* In a tie, a character was more likely left out than added. */
    const size_t distance = 2 * (size_t)edits + (strlen(name) < length);
    if ((edits <= most || is_start) &&
        (suggestion->text[0] == '\0' || distance < suggestion->distance)) {
        suggestion->distance = distance;
        snprintf(suggestion->text, sizeof suggestion->text, "; did you mean '%s%.40s'?",
                 suggestion->prefix ? suggestion->prefix : "", name);
    }
}
