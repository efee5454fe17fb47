/* An INI file and those that it extends, as checked sections and keys. A key in a file replaces
 * every line with that key in the same section of the files under it. */
#ifndef BM_DOCUMENT_H
#define BM_DOCUMENT_H

#include "loader/scan.h"

enum { BM_MAX_SECTIONS = 48, BM_MAX_SETTINGS = 512, BM_MAX_FILES = 8, BM_POOL_SIZE = 48 * 1024 };

#define BM_TOO_MUCH_TEXT "the description is too large: the limit is 48 KB without comments"

typedef enum bm_key_trait {
    BM_ONCE = 0,
    BM_REPEATED = 1 << 0,
    BM_NOT_INHERITED = 1 << 1,
    BM_TEXT = 1 << 2, /* a path or a title, which stays as it is written */
    BM_WIRING = 1 << 3,
    BM_BOTH_WAYS = 1 << 4 /* stands for a `read` and a `write` */
} bm_key_trait;

typedef struct bm_key {
    const char *name;
    uint32_t traits;
} bm_key;

/* Both lists end with a NULL name. */
typedef struct bm_section_kind {
    const char *name;
    bool is_named;
    const bm_key *keys;
} bm_section_kind;

typedef struct bm_section {
    const bm_section_kind *kind;
    const char *name;
    bankmap_origin at; /* in the deepest file that has it */
    size_t depth;
    size_t order; /* within that file */
    size_t id;
    bool is_in_row;
} bm_section;

typedef struct bm_setting {
    size_t section_id;
    const bm_key *key;
    const char *value;
    bankmap_origin at;
    size_t depth;
    bool hidden; /* replaced, or not inherited */
} bm_setting;

/* Holds the strings, which outlive the document. */
typedef struct bm_pool {
    size_t used, file_count;
    const char *files[2 * BM_MAX_FILES]; /* the real paths of all that was read, the chip's too */
    char text[BM_POOL_SIZE];
} bm_pool;

typedef struct bm_document {
    const bm_section_kind *kinds;
    bm_pool *pool;
    bankmap_error *error;
    const char *path;
    size_t section_count, setting_count;
    bm_section sections[BM_MAX_SECTIONS]; /* those of the deepest file first */
    bm_setting settings[BM_MAX_SETTINGS];
} bm_document;

/* NULL when the pool is full. */
const char *bm_intern(bm_pool *pool, const char *text, size_t length);

/* Steps through the lines with a key. Start with *cursor 0. */
bool bm_next_value(const bm_document *document, const bm_section *section, const char *key,
                   size_t *cursor, bm_scanner *scan);
bool bm_find_value(const bm_document *document, const bm_section *section, const char *key,
                   bm_scanner *scan);
bool bm_require_value(const bm_document *document, const bm_section *section, const char *key,
                      bm_scanner *scan);
/* These two leave the result alone if the key is missing. */
bool bm_read_choice(const bm_document *document, const bm_section *section, const char *key,
                    const char *const *words, size_t count, size_t *choice);
bool bm_read_flag(const bm_document *document, const bm_section *section, const char *key,
                  bool *flag);
/* Takes the rest of a value as UTF-8 text. */
bool bm_scan_text(const bm_document *document, bm_scanner *scan, const char **text);

#endif
