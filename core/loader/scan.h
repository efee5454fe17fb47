/* Reads the words and numbers of one value. `accept` functions consume what matches and never fail;
 * `scan` and `expect` functions fail with a message. */
#ifndef BM_SCAN_H
#define BM_SCAN_H

#include "hosted/error.h"
#include "loader/characters.h"

typedef struct bm_scanner {
    const char *start, *next;
    bankmap_origin at;
    bankmap_error *error;
    const char *wiring; /* the whole value, if errors should hint at the forms of wiring */
} bm_scanner;

static inline bm_scanner bm_scanner_of(const char *value, bankmap_origin at, bankmap_error *error)
{
    return (bm_scanner){.start = value, .next = value, .at = at, .error = error};
}

typedef char bm_name[BANKMAP_MAX_NAME + 1];

typedef struct bm_number {
    uint32_t value;
    uint32_t radix;
    uint32_t digits;
} bm_number;

bool bm_reject(const bm_scanner *scan, const char *format, ...) BM_PRINTF(2, 3);
/* Fails with "expected WHAT, found ...". */
bool bm_expected(bm_scanner *scan, const char *what);

/* Skips white space and returns the next character. */
char bm_peek_char(bm_scanner *scan);
/* Punctuation, or a whole word in any letter case. */
bool bm_accept(bm_scanner *scan, const char *token);
bool bm_expect(bm_scanner *scan, const char *token);
/* Whether only a comment follows, and not more of the line that merely starts like one. */
bool bm_at_end(bm_scanner *scan);
bool bm_expect_end(bm_scanner *scan);

bool bm_accept_number(bm_scanner *scan, bm_number *number);
/* Refuses the likes of 0011. */
bool bm_check_base(const bm_scanner *scan, const bm_number *number);
bool bm_scan_name(bm_scanner *scan, bm_name name, const char *what);
/* One of `count` words; gives its index. */
bool bm_scan_choice(bm_scanner *scan, const char *const *words, size_t count, size_t *choice);
bool bm_scan_number(bm_scanner *scan, uint32_t most, uint32_t *value);
/* As a number, but refuses bare digits, which could be meant as hexadecimal. */
bool bm_scan_address(bm_scanner *scan, uint32_t most, uint32_t *address);
bool bm_scan_range(bm_scanner *scan, uint32_t most, uint32_t *first, uint32_t *last);
/* Bare digits are hexadecimal. */
bool bm_scan_hex(bm_scanner *scan, uint32_t most, uint32_t *value);
bool bm_scan_size(bm_scanner *scan, uint32_t most, uint32_t *size);
bool bm_scan_duration(bm_scanner *scan, uint64_t *nanoseconds);

#endif
