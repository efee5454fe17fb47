#include "loader/builder.h"

static bool is_usable_name(const char *name)
{
    static const char *const reserved[] = {"a", "d", "if", "and", "not", "above", "open", "none"};
    bm_scanner as_word = bm_scanner_of(name, bm_in_file(NULL), NULL);
    bm_scanner as_number = as_word;
    bm_scanner as_reserved = as_word;
    bm_name word;
    bm_number number;
    size_t choice = 0;
    return bm_scan_name(&as_word, word, "") && *as_word.next == '\0' &&
           !bm_accept_number(&as_number, &number) &&
           !bm_scan_choice(&as_reserved, reserved, BM_COUNT(reserved), &choice);
}

bool bm_admit(const bm_builder *builder, const bm_section *section, uint8_t *count, size_t limit)
{
    const bm_scanner header = bm_scanner_of("", section->at, builder->document->error);
    if (*count == limit) {
        return bm_reject(&header, "too many [%s] sections: the limit is %zu", section->kind->name,
                         limit);
    }
    /* No value names a window, so it may be called anything. */
    if (strcmp(section->kind->name, "window") != 0 && !is_usable_name(section->name)) {
        return bm_reject(&header,
                         "'%s' cannot name a %s; use one word that is not a number, A, D or a "
                         "keyword",
                         section->name, section->kind->name);
    }
    ++*count;
    return true;
}
