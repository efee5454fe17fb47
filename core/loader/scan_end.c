/* Where a value ends. A '#' may start a comment or a number, and a ';' a comment or a second
 * setting that its writer expects to count. What could be either is refused. */
#include "loader/scan.h"

static bool is_among(const char *word, size_t length, const char *const *words)
{
    while (*words && !(strlen(*words) == length && bm_starts_with(word, *words))) {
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
        for (length = 0; bm_is_word_char(text[length]);) {
            length++;
        }
        if ((uint8_t)*text >= 0x80) {
            return true;
        }
        if (length == 0) {
            continue;
        }
        const char *after = text + length;
        const bool is_number = bm_digit_value(*text) < 10 || strspn(text, "01xX_") >= length ||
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
    if (length == 0 || bm_is_word_char(text[length])) {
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
