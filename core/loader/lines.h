/* Lines of text as people save them: UTF-8 or UTF-16, with or without a byte-order mark, and with
 * any line ending. Bytes of legacy code pages pass through. Memory use is constant. */
#ifndef BM_LINES_H
#define BM_LINES_H

#include <bankmap/bankmap.h>

#include <stdio.h>

enum { BM_MAX_LINE = 4096 };

typedef enum bm_encoding { BM_UNKNOWN, BM_BYTES, BM_UTF16_LE, BM_UTF16_BE } bm_encoding;

typedef struct bm_lines {
    bankmap_origin at; /* of the last line read */
    bool failed;
    FILE *file;                             /* for `fill` */
    size_t (*fill)(struct bm_lines *lines); /* puts more into `chunk`; NULL for text in memory */
    const uint8_t *next;
    size_t left;
    bm_encoding encoding;
    bool is_pipe, is_unreadable, after_return, ended;
    char text[BM_MAX_LINE + 4];
    uint8_t chunk[BM_MAX_LINE];
} bm_lines;

void bm_lines_from_memory(bm_lines *lines, const char *name, const void *text, size_t size);
/* The next line without its ending, in a buffer that the caller may edit. NULL at the end, or with
 * `failed` set. */
char *bm_next_line(bm_lines *lines, bankmap_error *error);

#endif
