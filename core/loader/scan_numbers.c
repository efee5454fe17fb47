/* Numbers in every assembler's notation, addresses, sizes and times. */
#include "loader/scan.h"

#include <stdio.h>

/* Returns the end of the digits, or NULL if there are none or they overflow. */
static const char *read_digits(const char *text, uint32_t radix, bm_number *number)
{
    uint64_t value = 0;
    uint32_t digits = 0;
    for (; bm_digit_value(*text) < radix || (*text == '_' && digits != 0); text++) {
        if (*text != '_') {
            value = value * radix + bm_digit_value(*text);
            digits++;
        }
        if (value > UINT32_MAX) {
            return NULL;
        }
    }
    *number = (bm_number){(uint32_t)value, radix, digits};
    return digits != 0 ? text : NULL;
}

typedef struct notation {
    const char *prefix, *suffix;
    uint32_t radix;
} notation;

static bool accept_notation(bm_scanner *scan, const notation *form, bm_number *number)
{
    if (!bm_starts_with(scan->next, form->prefix)) {
        return false;
    }
    const char *end = read_digits(scan->next + strlen(form->prefix), form->radix, number);
    if (!end || !bm_starts_with(end, form->suffix) || bm_is_word_char(end[strlen(form->suffix)])) {
        return false;
    }
    scan->next = end + strlen(form->suffix);
    return true;
}

bool bm_accept_number(bm_scanner *scan, bm_number *number)
{
    static const notation forms[] = {
        {"", "h", 16},  {"", "", 10},  {"0x", "", 16}, {"$", "", 16}, {"#", "", 16},
        {"&h", "", 16}, {"0b", "", 2}, {"%", "", 2},   {"&b", "", 2},
    };
    bm_peek_char(scan);
    for (size_t i = 0; i < BM_COUNT(forms); i++) {
        if (accept_notation(scan, &forms[i], number)) {
            return true;
        }
    }
    return false;
}

static bool check_most(const bm_scanner *scan, const bm_number *number, uint32_t most,
                       uint32_t *value)
{
    *value = number->value;
    if (number->value <= most) {
        return true;
    }
    return bm_reject(scan,
                     number->radix == 10 ? "%lu is out of range: the most is %lu"
                                         : "%lXh is out of range: the most is %lXh",
                     (unsigned long)number->value, (unsigned long)most);
}

bool bm_check_base(const bm_scanner *scan, const bm_number *number)
{
    char digits[16];
    const int length = snprintf(digits, sizeof digits, "%lu", (unsigned long)number->value);
    if (number->radix != 10 || number->value < 2 || number->digits <= (uint32_t)length ||
        digits[strspn(digits, "01")] != '\0') {
        return true;
    }
    return bm_reject(scan, "'%0*lu' could be decimal or binary; write %s or 0b%0*lu",
                     (int)number->digits, (unsigned long)number->value, digits, (int)number->digits,
                     (unsigned long)number->value);
}

bool bm_scan_number(bm_scanner *scan, uint32_t most, uint32_t *value)
{
    bm_number number;
    return bm_accept_number(scan, &number)
               ? bm_check_base(scan, &number) && check_most(scan, &number, most, value)
               : bm_expected(scan, "a number of up to 32 bits");
}

bool bm_scan_address(bm_scanner *scan, uint32_t most, uint32_t *address)
{
    bm_number number;
    if (!bm_accept_number(scan, &number)) {
        return bm_expected(scan, "an address such as 6000h");
    }
    if (number.radix == 10 && number.value > 9) {
        return bm_reject(scan, "'%lu' could be decimal or hexadecimal; write addresses like 6000h",
                         (unsigned long)number.value);
    }
    return check_most(scan, &number, most, address);
}

bool bm_scan_range(bm_scanner *scan, uint32_t most, uint32_t *first, uint32_t *last)
{
    static const char en_dash[] = "\xE2\x80\x93";
    if (!bm_scan_address(scan, most, first)) {
        return false;
    }
    *last = *first;
    const bool is_arrow = bm_peek_char(scan) == '-' && scan->next[1] == '>';
    if (!is_arrow && (bm_accept(scan, "-") || bm_accept(scan, "~") || bm_accept(scan, en_dash)) &&
        !bm_scan_address(scan, most, last)) {
        return false;
    }
    return *first <= *last || bm_reject(scan, "the range ends before it starts");
}

bool bm_scan_hex(bm_scanner *scan, uint32_t most, uint32_t *value)
{
    static const notation bare = {"", "", 16};
    bm_number number;
    bm_peek_char(scan);
    return accept_notation(scan, &bare, &number) || bm_accept_number(scan, &number)
               ? check_most(scan, &number, most, value)
               : bm_expected(scan, "a hexadecimal number");
}

typedef struct unit {
    const char *name;
    uint32_t scale;
} unit;

#define INEXACT UINT64_MAX

/* A decimal number, perhaps with a fraction, and a unit. */
static bool accept_quantity(bm_scanner *scan, const unit *units, size_t count, uint64_t *quantity)
{
    bm_number whole;
    bm_number fraction = {0};
    bm_scanner rest = *scan;
    bm_peek_char(&rest);
    rest.next = read_digits(rest.next, 10, &whole);
    if (rest.next && *rest.next == '.') {
        rest.next = read_digits(rest.next + 1, 10, &fraction);
    }
    for (size_t i = 0; rest.next && i < count; i++) {
        if (bm_accept(&rest, units[i].name)) {
            bool is_exact = true;
            *quantity = (uint64_t)fraction.value * units[i].scale;
            for (uint32_t digit = 0; digit < fraction.digits; digit++) {
                is_exact = is_exact && *quantity % 10 == 0;
                *quantity /= 10;
            }
            *quantity = is_exact ? *quantity + (uint64_t)whole.value * units[i].scale : INEXACT;
            *scan = rest;
            return true;
        }
    }
    return false;
}

bool bm_scan_size(bm_scanner *scan, uint32_t most, uint32_t *size)
{
    enum { K = 1 << 10, M = 1 << 20, G = 1 << 30 };
    static const unit units[] = {{"b", 1},  {"bytes", 1}, {"k", K}, {"kb", K}, {"kib", K}, {"m", M},
                                 {"mb", M}, {"mib", M},   {"g", G}, {"gb", G}, {"gib", G}};
    uint64_t bytes = 0;
    if (!accept_quantity(scan, units, BM_COUNT(units), &bytes)) {
        bm_number number;
        if (!bm_accept_number(scan, &number)) {
            return bm_expected(scan, "a size such as 16K");
        }
        bytes = number.value;
    }
    if (bytes == INEXACT) {
        return bm_reject(scan, "the size is not a whole number of bytes");
    }
    *size = (uint32_t)bytes;
    return (bytes != 0 && bytes <= most) ||
           bm_reject(scan, "the size must be from 1 byte to %lu %s",
                     (unsigned long)(most < M ? most / K : most / M), most < M ? "KB" : "MB");
}

bool bm_scan_duration(bm_scanner *scan, uint64_t *nanoseconds)
{
    static const unit units[] = {
        {"ns", 1}, {"us", 1000}, {"\xC2\xB5s", 1000}, {"ms", 1000000}, {"s", 1000000000}};
    if (!accept_quantity(scan, units, BM_COUNT(units), nanoseconds)) {
        return bm_expected(scan, "a time such as 50us, 300ms or 1s");
    }
    return *nanoseconds != INEXACT || bm_reject(scan, "the time is finer than a nanosecond");
}
