#include "views/terminal.h"

#include "analysis/facts.h"
#include "engine/bits.h"

#include <string.h>

enum { BOX_WIDTH = 62, LABEL_WIDTH = 25, TABLE_WIDTH = 100, NARROWEST_COLUMN = 22 };

static void print_each(const char *label, const json_t *lines)
{
    for (size_t i = 0; i < json_array_size(lines); i++) {
        print_folded(text_of("    %-5s ", label).s, json_string_value(json_array_get(lines, i)));
    }
}

static void print_box_line(const char *line)
{
    const int padding = BOX_WIDTH - (int)text_width(line);
    print_line(stdout, "       | %s%*s |", line, padding > 0 ? padding : 0, "");
}

static void print_box_edge(uint32_t address)
{
    char dashes[BOX_WIDTH + 3] = {0};
    memset(dashes, '-', sizeof dashes - 1);
    print_line(stdout, "%5.4Xh +%s+", address, dashes);
}

/* The registers or devices that answer inside a region. */
static void print_overlays(const json_t *parts, const char *noun, const json_t *region)
{
    for (size_t i = 0; i < json_array_size(parts); i++) {
        const json_t *ranges = json_object_get(json_array_get(parts, i), "ranges");
        text where = no_text;
        size_t count = 0;
        for (size_t r = 0; r < json_array_size(ranges); r++) {
            const json_t *range = json_array_get(ranges, r);
            const uint32_t first = bm_max(number_at(range, "first"), number_at(region, "first"));
            const uint32_t last = bm_min(number_at(range, "last"), number_at(region, "last"));
            if (first <= last && count++ < 3) {
                text_join(&where, ", ", count == 3 ? "..." : range_text(first, last).s);
            }
        }
        if (count != 0) {
            print_box_line(
                text_of("  %s %s at %s", noun, string_at(json_array_get(parts, i), "name"), where.s)
                    .s);
        }
    }
}

static void print_map(const json_t *profile)
{
    static const char *const directions[] = {"read", "write"};
    const json_t *map = json_object_get(profile, "map");
    for (size_t i = 0; i < json_array_size(map); i++) {
        const json_t *region = json_array_get(map, i);
        const char *reset = string_at(region, "reset");
        print_box_edge(number_at(region, "first"));
        print_box_line(text_of("%s%s%s", string_at(region, "label"),
                               *reset != '\0' ? "; after reset: " : "", reset)
                           .s);
        for (size_t way = 0; way < BM_COUNT(directions); way++) {
            const json_t *rules = json_object_get(region, directions[way]);
            for (size_t r = 0; r < json_array_size(rules); r++) {
                print_box_line(text_of("  %-6s%s", directions[way],
                                       json_string_value(json_array_get(rules, r)))
                                   .s);
            }
        }
        print_overlays(json_object_get(profile, "registers"), "register", region);
        print_overlays(json_object_get(profile, "devices"), "device", region);
    }
    print_box_edge(BM_ADDRESSES);
}

static void print_parts(const json_t *profile)
{
    size_t i = 0;
    const json_t *part = NULL;
    json_array_foreach (json_object_get(profile, "memories"), i, part) {
        print_line(stdout, "  memory %s: %s", string_at(part, "name"), string_at(part, "text"));
    }
    json_array_foreach (json_object_get(profile, "registers"), i, part) {
        print_line(
            stdout, "  register %s: %u bits, reset %s, power-on %s%s", string_at(part, "name"),
            number_at(part, "bits"), string_at(part, "reset"), string_at(part, "power"),
            json_is_true(json_object_get(part, "through")) ? ", writes also reach memory" : "");
        print_each("write", json_object_get(part, "write"));
        print_each("read", json_object_get(part, "read"));
        print_each("on-read", json_object_get(part, "on_read"));
    }
    json_array_foreach (json_object_get(profile, "devices"), i, part) {
        print_line(stdout, "  device %s, supplied by the host", string_at(part, "name"));
        print_each("range", json_object_get(part, "range"));
    }
    if (*string_at(profile, "hook") != '\0') {
        print_line(stdout, "  hook %s", string_at(profile, "hook"));
        print_each("sees", json_object_get(profile, "hooked"));
    }
}

void print_profile(const json_t *profile)
{
    print_line(stdout, "%s: %s", string_at(profile, "name"), string_at(profile, "title"));
    putchar('\n');
    print_map(profile);
    print_heading("Parts");
    print_parts(profile);
    print_heading("Capacity and costs");
    for (const fact_row *row = fact_rows; row->key; row++) {
        if (*fact_text(profile, row) != '\0') {
            print_folded(text_of("  %-*s", LABEL_WIDTH, row->label).s, fact_text(profile, row));
        }
    }
}

void print_findings(const char *mapper, const json_t *findings)
{
    const size_t count = json_array_size(findings);
    print_line(stdout, "%s: %zu finding%s", mapper, count, count == 1 ? "" : "s");
    for (size_t i = 0; i < count; i++) {
        const json_t *finding = json_array_get(findings, i);
        const char *where = string_at(finding, "where");
        print_heading(
            text_of("%s: %s", *where != '\0' ? where : mapper, string_at(finding, "kind")).s);
        print_folded("  ", string_at(finding, "message"));
        print_folded("  What to do: ", string_at(finding, "advice"));
    }
}

void print_comparison(const json_t *comparison)
{
    enum { MOST_IF_INCOMPATIBLE = 3 };
    const bool is_short = json_is_true(json_object_get(comparison, "incompatible"));
    const char *heading = "";
    size_t left_out = 0;
    size_t i = 0;
    const json_t *item = NULL;
    print_line(stdout, "%s", string_at(comparison, "summary"));
    json_array_foreach (json_object_get(comparison, "recipe"), i, item) {
        if (i == 0) {
            print_heading("To run on both");
        }
        print_folded("  - ", json_string_value(item));
    }
    json_array_foreach (json_object_get(comparison, "differences"), i, item) {
        if (is_short &&
            (i >= MOST_IF_INCOMPATIBLE || json_is_true(json_object_get(item, "addition")))) {
            left_out++;
            continue;
        }
        if (strcmp(heading, string_at(item, "heading")) != 0) {
            heading = string_at(item, "heading");
            print_heading(heading);
        }
        print_folded(text_of("%3zu. ", i + 1).s, string_at(item, "text"));
        print_folded("     ", string_at(item, "example"));
    }
    if (left_out != 0) {
        print_line(stdout, "     And %zu more, which --json and --html list.", left_out);
    }
    json_array_foreach (is_short ? NULL : json_object_get(comparison, "notes"), i, item) {
        if (i == 0) {
            print_heading("Notes");
        }
        print_folded("  - ", json_string_value(item));
    }
    putchar('\n');
    print_line(stdout, "%s", string_at(comparison, "coverage"));
}

/* Takes what fits on one line of a cell: up to a semicolon, or whole words. */
static text take_cell_line(const char **cell, size_t width)
{
    size_t length = strcspn(*cell, ";");
    if (length > width) {
        size_t space = width;
        while (space != 0 && (*cell)[space] != ' ') {
            space--;
        }
        length = space != 0 ? space : strcspn(*cell, " ;");
    }
    const text line = text_of("%.*s", (int)length, *cell);
    *cell += length + strspn(*cell + length, "; ");
    return line;
}

static void print_row(const char *label, const char **cells, size_t count, size_t width)
{
    for (bool more = true; more; label = "") {
        text line = text_of("  %-*s", LABEL_WIDTH, label);
        more = false;
        for (size_t i = 0; i < count; i++) {
            const text part = take_cell_line(&cells[i], width - 2);
            const size_t used = text_width(part.s);
            text_add(&line, "%s%*s", part.s, used < width ? (int)(width - used) : 1, "");
            more = more || *cells[i] != '\0';
        }
        print_line(stdout, "%s", line.s);
    }
}

void print_table(const json_t *profiles)
{
    enum { ROOM = TABLE_WIDTH - LABEL_WIDTH - 2, MOST_COLUMNS = ROOM / NARROWEST_COLUMN };
    for (size_t first = 0; first < json_array_size(profiles); first += MOST_COLUMNS) {
        const size_t left = json_array_size(profiles) - first;
        const size_t count = left < MOST_COLUMNS ? left : MOST_COLUMNS;
        const size_t width = count > 2 ? ROOM / MOST_COLUMNS : ROOM / 2;
        const char *cells[MOST_COLUMNS];
        print_heading("Side by side");
        for (size_t i = 0; i < count; i++) {
            cells[i] = string_at(json_array_get(profiles, first + i), "name");
        }
        print_row("", cells, count, width);
        for (const fact_row *row = fact_rows; row->key; row++) {
            bool any = false;
            for (size_t i = 0; i < count; i++) {
                cells[i] = fact_text(json_array_get(profiles, first + i), row);
                any = any || *cells[i] != '\0';
            }
            if (any) {
                print_row(row->label, cells, count, width);
            }
        }
    }
}
