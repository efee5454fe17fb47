#include "loader/scan.h"

#include "loader/hints.h"
#include "loader/lines.h"
#include "logic/bits.h"

bool bm_reject(const bm_scanner *scan, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    bm_vfail(scan->error, BANKMAP_BAD_DESCRIPTION, scan->at, format, arguments);
    va_end(arguments);
    const char *hint = scan->error && scan->wiring ? bm_hint_for(scan->wiring) : NULL;
    if (hint) {
        char *message = scan->error->message;
        const size_t used = strlen(message);
        snprintf(message + used, sizeof scan->error->message - used, "; %s", hint);
    }
    return false;
}

char bm_peek_char(bm_scanner *scan)
{
    scan->next += bm_leading_blanks(scan->next);
    return *scan->next;
}

bool bm_expected(bm_scanner *scan, const char *what)
{
    if (bm_peek_char(scan) == '\0') {
        return bm_reject(scan, "expected %s, found the end of the line", what);
    }
    return bm_reject(scan, "expected %s, found '%.40s'", what, scan->next);
}

/* 36 and up for what is neither a digit nor a letter. */
static uint32_t digit_value(char c)
{
    if (c >= '0' && c <= '9') {
        return (uint32_t)(c - '0');
    }
    const char letter = bm_lower(c);
    return letter >= 'a' && letter <= 'z' ? (uint32_t)(letter - 'a' + 10) : UINT8_MAX;
}

static bool is_word_char(char c)
{
    return digit_value(c) < 36 || c == '_';
}

/* A hyphen between two word characters is part of the word. */
static size_t word_length(const char *text)
{
    size_t length = 0;
    while (is_word_char(text[length]) ||
           (length != 0 && text[length] == '-' && is_word_char(text[length + 1]))) {
        length++;
    }
    return length;
}

static bool starts_with(const char *text, const char *prefix)
{
    while (*prefix != '\0' && bm_lower(*text) == bm_lower(*prefix)) {
        text++;
        prefix++;
    }
    return *prefix == '\0';
}

bool bm_accept(bm_scanner *scan, const char *token)
{
    bm_peek_char(scan);
    if (!starts_with(scan->next, token) ||
        (is_word_char(token[0]) && word_length(scan->next) != strlen(token))) {
        return false;
    }
    scan->next += strlen(token);
    return true;
}

bool bm_expect(bm_scanner *scan, const char *token)
{
    if (bm_accept(scan, token)) {
        return true;
    }
    char quoted[16];
    snprintf(quoted, sizeof quoted, "'%s'", token);
    return bm_expected(scan, quoted);
}

static bool is_among(const char *word, size_t length, const char *const *words)
{
    while (*words && !(strlen(*words) == length && starts_with(word, *words))) {
        words++;
    }
    return *words != NULL;
}

/* Whether some word has no place in a setting or a trace line. */
static bool is_prose(const char *text)
{
    static const char *const before_names[] = {"if", "and", "not", NULL};
    static const char *const keywords[] = {"a",    "d",    "r",     "w",     "in",   "out", "odd",
                                           "even", "port", "reset", "power", "wait", NULL};
    bool may_be_name = false;
    for (size_t length = 0; *text != '\0'; text += length != 0 ? length : 1) {
        for (length = 0; is_word_char(text[length]);) {
            length++;
        }
        if ((uint8_t)*text >= 0x80) {
            return true;
        }
        if (length == 0) {
            continue;
        }
        const char *after = text + length;
        const bool is_number = digit_value(*text) < 10 || strspn(text, "01xX_") >= length ||
                               strspn(text, "0123456789ABCDEFh") >= length;
        const bool is_operand = *after == '[' || after[bm_leading_blanks(after)] == '=';
        const bool is_before_name = is_among(text, length, before_names);
        if (!may_be_name && !is_number && !is_operand && !is_before_name &&
            !is_among(text, length, keywords)) {
            return true;
        }
        may_be_name = is_before_name;
    }
    return false;
}

/* After its '#': "00" and "5000-#57FF" are numbers, while "1 bank" and "add one" are comments. */
static bool is_hash_number(const char *text)
{
    const size_t length = strspn(text, "0123456789ABCDEFabcdef");
    const bool has_digit = strcspn(text, "0123456789") < length;
    if (length == 0 || is_word_char(text[length])) {
        return false;
    }
    if (has_digit && (length == 2 || length == 4)) {
        return true;
    }
    return (has_digit || length == 2 || strspn(text, "ABCDEF") == length) &&
           !is_prose(text + length);
}

bool bm_at_end(bm_scanner *scan)
{
    const char next = bm_peek_char(scan);
    if (next == '#') {
        return !is_hash_number(scan->next + 1);
    }
    if (next == ';') {
        const char *rest = scan->next + 1;
        return scan->next == scan->start || bm_follows_blank(scan->start, scan->next) ||
               !strpbrk(rest, "0123456789=[") || is_prose(rest);
    }
    return next == '\0';
}

bool bm_expect_end(bm_scanner *scan)
{
    if (bm_at_end(scan)) {
        return true;
    }
    if (*scan->next == '#') {
        return bm_reject(scan,
                         "'%.40s' could be a number or a comment; put a comma before a number "
                         "in a list, or a space after a comment's '#'",
                         scan->next);
    }
    if (*scan->next == ';') {
        return bm_reject(scan,
                         "'%.40s' would be dropped as a comment; use a comma or a new line, or "
                         "put a space before a comment's ';'",
                         scan->next);
    }
    return bm_expected(scan, "the end of the line");
}

/* Returns the end of the digits, or NULL if there are none or they overflow. */
static const char *read_digits(const char *text, uint32_t radix, bm_number *number)
{
    uint64_t value = 0;
    uint32_t digits = 0;
    for (; digit_value(*text) < radix || (*text == '_' && digits != 0); text++) {
        if (*text != '_') {
            value = value * radix + digit_value(*text);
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
    if (!starts_with(scan->next, form->prefix)) {
        return false;
    }
    const char *end = read_digits(scan->next + strlen(form->prefix), form->radix, number);
    if (!end || !starts_with(end, form->suffix) || is_word_char(end[strlen(form->suffix)])) {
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

bool bm_scan_name(bm_scanner *scan, bm_name name, const char *what)
{
    bm_peek_char(scan);
    const size_t length = word_length(scan->next);
    if (length == 0) {
        return bm_expected(scan, what);
    }
    if (length > BANKMAP_MAX_NAME) {
        return bm_reject(scan, "the name is too long: the limit is %d characters",
                         BANKMAP_MAX_NAME);
    }
    memcpy(name, scan->next, length);
    name[length] = '\0';
    scan->next += length;
    return true;
}

bool bm_scan_choice(bm_scanner *scan, const char *const *words, size_t count, size_t *choice)
{
    for (*choice = 0; *choice < count; ++*choice) {
        if (bm_accept(scan, words[*choice])) {
            return true;
        }
    }
    char list[200] = "one of";
    for (size_t i = 0; i < count; i++) {
        const size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s %s", i == 0 ? "" : ",", words[i]);
    }
    return bm_expected(scan, list);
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
