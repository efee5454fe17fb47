/* One INI file, through inih. Builds of inih differ in line length, continuation lines, comments
 * and line numbers, and some read process-wide options. So it is fed only trimmed `key = value`
 * lines that are known to fit, and the reader keeps the sections and the line count itself. */
#include "loader/ini_file.h"

#include "engine/bits.h"
#include "hosted/suggestion.h"
#include "hosted/utf8.h"
#include "loader/rows.h"

#include <ini.h>

enum { MAX_SETTING_LENGTH = 196 };

typedef struct reading {
    bm_document *document;
    size_t depth;
    const bm_section *section; /* the first, in a row */
    bm_row row;
    const bm_section *members[BM_MAX_ROW];
    size_t entered;
    bm_scanner *extends;
    bm_scanner here;
    bool failed;
    bm_lines lines;
} reading;

/* inih would take a ';' in quotes for a comment, so it is shown this, which no line can hold. */
enum { QUOTED_SEMICOLON = '\r' };

/* Double quotes may open any word, and single ones the value. NULL if they do not close. */
static char *closing_quote(const char *line, const char *value, char *at)
{
    const bool opens =
        *at == '"' ? at == value || bm_follows_blank(line, at) : *at == '\'' && at == value;
    return opens ? strchr(at + 1, *at) : NULL;
}

/* A '#' that white space does not follow may start a number, so it is left to the scanner. */
static char *without_comment(char *line)
{
    line = bm_trim(line);
    const char *value = line + strcspn(line, "=:");
    value += *value != '\0' ? 1 + bm_leading_blanks(value + 1) : 0;
    const char *after_quoted_value = NULL;
    for (char *c = line; *c != '\0'; c++) {
        const char *close = closing_quote(line, value, c);
        if (close) {
            after_quoted_value = c == value ? close + 1 + bm_leading_blanks(close + 1) : NULL;
            for (; c != close; c++) {
                *c = (char)(*c == ';' ? QUOTED_SEMICOLON : *c);
            }
        } else if ((*c == ';' || *c == '#') &&
                   (c == line || c == after_quoted_value ||
                    (bm_follows_blank(line, c) &&
                     (*c == ';' || c[1] == '\0' || bm_leading_blanks(c + 1) != 0)))) {
            *c = '\0';
            break;
        }
    }
    return bm_trim(line);
}

static char *with_semicolons(char *text)
{
    for (char *c = text; (c = strchr(c, QUOTED_SEMICOLON));) {
        *c = ';';
    }
    return text;
}

static const bm_section_kind *find_kind(const reading *r, const char *name)
{
    bm_suggestion nearest = {.unknown = name};
    const bm_section_kind *kind = r->document->kinds;
    while (kind->name && !bm_same_name(kind->name, name)) {
        kind++;
    }
    if (kind->name) {
        return kind;
    }
    for (kind = r->document->kinds; kind->name; kind++) {
        bm_offer(&nearest, kind->name);
    }
    bm_reject(&r->here, "unknown section '%.40s'%s", name, nearest.text);
    return NULL;
}

/* A member of a row may have another header in the same file, for what only it has. */
static bool enter_section(reading *r, const bm_section_kind *kind, const char *name, size_t index)
{
    bm_document *document = r->document;
    bm_section *section = document->sections;
    const bm_section *end = section + document->section_count;
    if (strlen(name) > BANKMAP_MAX_NAME || !bm_is_utf8(name)) {
        return bm_reject(&r->here, "a name must be UTF-8 and at most %d bytes", BANKMAP_MAX_NAME);
    }
    while (section != end && !(section->kind == kind && bm_same_name(section->name, name))) {
        section++;
    }
    const bool is_again = section != end && section->depth == r->depth;
    if (is_again && !section->is_in_row && r->row.count == 0) {
        return bm_reject(&r->here, "duplicate section: the first is on line %lu",
                         (unsigned long)section->at.line);
    }
    if (section == end) {
        if (document->section_count == BM_MAX_SECTIONS) {
            return bm_reject(&r->here, "too many sections: the limit is %d", BM_MAX_SECTIONS);
        }
        section->kind = kind;
        section->name = bm_intern(document->pool, name, strlen(name));
        section->id = document->section_count++;
    }
    if (!is_again) {
        section->at = r->here.at;
        section->depth = r->depth;
        section->order = r->entered++;
    }
    section->is_in_row = r->row.count != 0;
    r->members[index] = section;
    r->section = r->members[0];
    return section->name || bm_reject(&r->here, BM_TOO_MUCH_TEXT);
}

static bool read_header(reading *r, char *line)
{
    bm_plain_spaces(with_semicolons(line));
    char *close = strchr(line, ']');
    if (!close) {
        return bm_reject(&r->here, "the section header lacks its ']'");
    }
    *close = '\0';
    char *word = bm_trim(line + 1);
    char *name = word + strcspn(word, " \t");
    if (*name != '\0') {
        *name = '\0';
        name = bm_trim(name + 1);
    }
    r->here.start = r->here.next = close + 1;
    const bm_section_kind *kind = find_kind(r, word);
    if (!kind || !bm_expect_end(&r->here)) {
        return false;
    }
    if (kind->is_named != (*name != '\0')) {
        return bm_reject(&r->here, kind->is_named ? "write [%s NAME]" : "write [%s] with no name",
                         kind->name);
    }
    bool done = bm_parse_row(&r->here, name, &r->row) &&
                (r->row.count != 0 || enter_section(r, kind, name, 0));
    for (size_t i = 0; done && i < r->row.count; i++) {
        char member[2 * sizeof(bm_name)];
        bm_row_name(&r->row, i, member);
        done = enter_section(r, kind, member, i);
    }
    return done;
}

static bool check_setting(const reading *r, const char *line, int buffer_size)
{
    const size_t length = strlen(line);
    if (!strpbrk(line, "=:")) {
        return bm_reject(&r->here, "expected 'key = value' or a [section], found '%.40s'", line);
    }
    if (!r->section) {
        return bm_reject(&r->here, "the setting is outside any section; start with [%s]",
                         r->document->kinds[0].name);
    }
    /* inih wants room for a line ending and a NUL. */
    const size_t limit = bm_min(MAX_SETTING_LENGTH, (uint32_t)buffer_size - 3);
    return length <= limit ||
           bm_reject(&r->here,
                     "the setting is too long: the limit is %zu bytes without its comment", limit);
}

static char *feed_line(char *buffer, int size, void *stream)
{
    reading *r = stream;
    while (!r->failed) {
        char *line = bm_next_line(&r->lines, r->document->error);
        r->here.at = r->lines.at;
        if (!line) {
            r->failed = r->lines.failed;
            break;
        }
        line = without_comment(line);
        if (*line == '[') {
            r->failed = !read_header(r, line);
        } else if (*line != '\0') {
            r->failed = !check_setting(r, line, size);
            if (!r->failed) {
                snprintf(buffer, (size_t)size, "%s\n", line);
                return buffer;
            }
        }
    }
    return NULL;
}

static const bm_key *find_key(const reading *r, const char *name)
{
    const bm_section_kind *kind = r->section->kind;
    bm_suggestion nearest = {.unknown = name};
    for (const bm_key *key = kind->keys; key->name; key++) {
        if (bm_same_name(key->name, name)) {
            return key;
        }
    }
    for (const bm_key *key = kind->keys; key->name; key++) {
        bm_offer(&nearest, key->name);
    }
    bm_reject(&r->here, "unknown key '%.40s' in [%s]%s", name, kind->name, nearest.text);
    return NULL;
}

static bool add_setting(reading *r, const bm_section *section, const bm_key *key, const char *value)
{
    bm_document *document = r->document;
    if (*value == '\0') {
        return bm_reject(&r->here, "'%s' has no value", key->name);
    }
    bool hidden = r->depth != 0 && (key->traits & BM_NOT_INHERITED) != 0;
    for (size_t i = 0; i < document->setting_count; i++) {
        const bm_setting *old = &document->settings[i];
        if (old->key != key || old->section_id != section->id) {
            continue;
        }
        if (old->depth == r->depth && ((key->traits & BM_REPEATED) == 0 ||
                                       (bm_same_name(old->value, value) &&
                                        !(r->row.count != 0 && bm_same_name(value, "none"))))) {
            return bm_reject(&r->here, "duplicate key '%s': the first is on line %lu", key->name,
                             (unsigned long)old->at.line);
        }
        hidden = hidden || old->depth != r->depth;
    }
    if (document->setting_count == BM_MAX_SETTINGS) {
        return bm_reject(&r->here, "too many settings: the limit is %d", BM_MAX_SETTINGS);
    }
    const char *copy = bm_intern(document->pool, value, strlen(value));
    if (!copy) {
        return bm_reject(&r->here, BM_TOO_MUCH_TEXT);
    }
    if (strcmp(key->name, "extends") == 0) {
        *r->extends = bm_scanner_of(copy, r->here.at, document->error);
    }
    document->settings[document->setting_count++] =
        (bm_setting){section->id, key, copy, r->here.at, r->depth, hidden};
    return true;
}

static bool add_to_section(reading *r, const bm_section *section, const bm_key *key,
                           const char *value)
{
    if ((key->traits & BM_BOTH_WAYS) == 0) {
        return add_setting(r, section, key, value);
    }
    return add_setting(r, section, find_key(r, "read"), value) &&
           add_setting(r, section, find_key(r, "write"), value);
}

static char *unquoted(char *value)
{
    const size_t length = strlen(value);
    if (length > 2 && strchr("\"'", *value) && strchr(value + 1, *value) == value + length - 1) {
        value[length - 1] = '\0';
        return value + 1;
    }
    return value;
}

static bool add_line(reading *r, char *name, char *value)
{
    bm_plain_spaces(name);
    const bm_key *key = find_key(r, bm_trim(name));
    if (!key) {
        return false;
    }
    if ((key->traits & BM_TEXT) == 0) {
        bm_plain_spaces(value);
    }
    value = unquoted(bm_trim(with_semicolons(value)));
    bool done = r->row.count != 0 || add_to_section(r, r->section, key, value);
    for (size_t i = 0; done && i < r->row.count; i++) {
        char own[BM_MAX_ROW_VALUE];
        done = bm_row_value(&r->here, &r->row, i, value, own) &&
               add_to_section(r, r->members[i], key, own);
    }
    return done;
}

static int take_setting(void *user, const char *section, const char *name, const char *value)
{
    reading *r = user;
    char copies[2][MAX_SETTING_LENGTH + 1];
    (void)section;
    snprintf(copies[0], sizeof copies[0], "%s", name ? name : "");
    snprintf(copies[1], sizeof copies[1], "%s", value ? value : "");
    r->failed = !add_line(r, copies[0], copies[1]);
    return !r->failed;
}

bool bm_read_ini(bm_document *document, const bm_source *source, size_t depth, bm_scanner *extends)
{
    const char *path = bm_intern(document->pool, source->path, strlen(source->path));
    reading r = {.document = document, .depth = depth, .extends = extends};
    r.here = bm_scanner_of("", bm_in_file(source->path), document->error);
    if (!path) {
        return bm_reject(&r.here, BM_TOO_MUCH_TEXT);
    }
    document->path = depth == 0 ? path : document->path;
    extends->next = NULL;
    bm_lines_from_memory(&r.lines, path, source->text, source->size);
    const int bad_line = ini_parse_stream(feed_line, &r, take_setting, &r);
    r.here.at = bm_in_file(path);
    if (r.failed) {
        return false;
    }
    if (bad_line != 0) {
        return bm_reject(&r.here, "inih could not read the file");
    }
    return r.section || bm_reject(&r.here, "the file is empty: it has no sections");
}
