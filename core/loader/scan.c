#include "loader/scan.h"

#include "loader/hints.h"

#include <stdio.h>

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

/* A hyphen between two word characters is part of the word. */
static size_t word_length(const char *text)
{
    size_t length = 0;
    while (bm_is_word_char(text[length]) ||
           (length != 0 && text[length] == '-' && bm_is_word_char(text[length + 1]))) {
        length++;
    }
    return length;
}

bool bm_accept(bm_scanner *scan, const char *token)
{
    bm_peek_char(scan);
    if (!bm_starts_with(scan->next, token) ||
        (bm_is_word_char(token[0]) && word_length(scan->next) != strlen(token))) {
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
