#include "loader/document.h"

#include "engine/bits.h"
#include "hosted/utf8.h"

const char *bm_intern(bm_pool *pool, const char *text, size_t length)
{
    if (length >= sizeof pool->text - pool->used) {
        return NULL;
    }
    char *copy = memcpy(pool->text + pool->used, text, length);
    copy[length] = '\0';
    pool->used += length + 1;
    return copy;
}

bool bm_next_value(const bm_document *document, const bm_section *section, const char *key,
                   size_t *cursor, bm_scanner *scan)
{
    while (*cursor < document->setting_count) {
        const bm_setting *setting = &document->settings[(*cursor)++];
        if (setting->section_id == section->id && !setting->hidden &&
            strcmp(setting->key->name, key) == 0) {
            *scan = bm_scanner_of(setting->value, setting->at, document->error);
            scan->wiring = (setting->key->traits & BM_WIRING) != 0 ? setting->value : NULL;
            return true;
        }
    }
    return false;
}

bool bm_find_value(const bm_document *document, const bm_section *section, const char *key,
                   bm_scanner *scan)
{
    size_t cursor = 0;
    return bm_next_value(document, section, key, &cursor, scan);
}

bool bm_require_value(const bm_document *document, const bm_section *section, const char *key,
                      bm_scanner *scan)
{
    *scan = bm_scanner_of("", section->at, document->error);
    return bm_find_value(document, section, key, scan) ||
           bm_reject(scan, "[%s%s%s] needs '%s'", section->kind->name,
                     section->kind->is_named ? " " : "", section->name, key);
}

bool bm_read_choice(const bm_document *document, const bm_section *section, const char *key,
                    const char *const *words, size_t count, size_t *choice)
{
    bm_scanner scan;
    return !bm_find_value(document, section, key, &scan) ||
           (bm_scan_choice(&scan, words, count, choice) && bm_expect_end(&scan));
}

bool bm_read_flag(const bm_document *document, const bm_section *section, const char *key,
                  bool *flag)
{
    static const char *const answers[] = {"no", "yes"};
    size_t answer = *flag;
    const bool done = bm_read_choice(document, section, key, answers, BM_COUNT(answers), &answer);
    *flag = answer != 0;
    return done;
}

bool bm_scan_text(const bm_document *document, bm_scanner *scan, const char **text)
{
    if (!bm_is_utf8(scan->next)) {
        return bm_reject(scan, "the text is in an unknown encoding; save the file as UTF-8");
    }
    *text = bm_intern(document->pool, scan->next, strlen(scan->next));
    return *text || bm_reject(scan, BM_TOO_MUCH_TEXT);
}
