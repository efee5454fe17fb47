#include "loader/lines.h"

#include "engine/bits.h"
#include "hosted/error.h"
#include "hosted/file.h"
#include "loader/characters.h"

enum { END = -1, DOS_END_OF_FILE = 0x1A };

void bm_lines_from_memory(bm_lines *lines, const char *name, const void *text, size_t size)
{
    memset(lines, 0, offsetof(bm_lines, text));
    lines->at.file = name;
    lines->next = text;
    lines->left = size;
}

static bool refill(bm_lines *lines)
{
    if (lines->left == 0 && lines->fill) {
        lines->next = lines->chunk;
        lines->left = lines->fill(lines);
    }
    return lines->left != 0;
}

/* With no mark, UTF-16 shows in the zero half of its first character. */
static bm_encoding detect_encoding(bm_lines *lines)
{
    if (!refill(lines) || lines->left < 2) {
        return BM_BYTES;
    }
    const uint8_t *start = lines->next;
    if ((start[0] == 0xFF && start[1] == 0xFE) || (start[0] != 0 && start[1] == 0)) {
        return BM_UTF16_LE;
    }
    if ((start[0] == 0xFE && start[1] == 0xFF) || (start[0] == 0 && start[1] != 0)) {
        return BM_UTF16_BE;
    }
    return BM_BYTES;
}

static int32_t next_byte(bm_lines *lines)
{
    if (lines->left == 0 && !refill(lines)) {
        return END;
    }
    lines->left--;
    return *lines->next++;
}

static int32_t next_unit(bm_lines *lines)
{
    const int32_t first = next_byte(lines);
    if (first == END || lines->encoding == BM_BYTES) {
        return first;
    }
    const int32_t second = next_byte(lines);
    if (second == END) {
        return 0; /* half a character is not text */
    }
    return lines->encoding == BM_UTF16_LE ? second << 8 | first : first << 8 | second;
}

static size_t put_utf8(bm_lines *lines, uint32_t code, char *out)
{
    if (code >= 0xD800 && code < 0xDC00) {
        code = 0x10000 + ((code & 0x3FF) << 10 | ((uint32_t)next_unit(lines) & 0x3FF));
    }
    const size_t length = code < 0x800 ? 2 : 3 + (code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code >>= 6) {
        out[i] = (char)(0x80 | (code & 0x3F));
    }
    out[0] = (char)(0xF00U >> length | code);
    return length;
}

static char *fail(bm_lines *lines, bankmap_error *error, const char *reason)
{
    lines->failed = true;
    bm_fail(error, BANKMAP_FILE_ERROR, lines->at, "%s", reason);
    return NULL;
}

char *bm_next_line(bm_lines *lines, bankmap_error *error)
{
    if (lines->failed || lines->ended) {
        return NULL;
    }
    if (lines->encoding == BM_UNKNOWN) {
        lines->encoding = detect_encoding(lines);
    }
    int32_t unit = next_unit(lines);
    if (unit == '\n' && lines->after_return) {
        unit = next_unit(lines);
    }
    lines->at.line++;
    size_t length = 0;
    for (; unit != END && unit != '\n' && unit != '\r'; unit = next_unit(lines)) {
        if (unit == 0) {
            return fail(lines, error, "has a NUL byte, so it is not a text file");
        }
        if (length >= BM_MAX_LINE) {
            return fail(lines, error, "the line is too long: the limit is 4096 bytes");
        }
        if (unit >= 0x80 && lines->encoding != BM_BYTES) {
            length += put_utf8(lines, (uint32_t)unit, lines->text + length);
        } else if (unit != DOS_END_OF_FILE) {
            lines->text[length++] = (char)unit;
        }
    }
    if (unit == END && lines->is_unreadable) {
        return fail(lines, error, "cannot read the file");
    }
    lines->after_return = unit == '\r';
    lines->ended = unit == END;
    lines->text[length] = '\0';
    if (lines->ended && length == 0) {
        return NULL;
    }
    /* Files that were joined have one on a later line too. */
    const size_t mark = sizeof BM_BYTE_ORDER_MARK - 1;
    return lines->text + (strncmp(lines->text, BM_BYTE_ORDER_MARK, mark) == 0 ? mark : 0);
}
