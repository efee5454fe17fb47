#include "cli/commands.h"
#include "engine/bits.h"
#include "loader/source.h"
#include "text/report.h"

#include <stdlib.h>

/* A kind is its folder in configs/, less the number that gives its place: `3-battery-ram`. */
static const char *kind_of(const bm_builtin *builtin)
{
    return builtin->folder + strlen("1-");
}

static bool mentions(const char *whole, const char *word)
{
    for (; *whole != '\0'; whole++) {
        if (bm_same_name(text_of("%.*s", (int)strlen(word), whole).s, word)) {
            return true;
        }
    }
    return false;
}

static json_t *list_of(const char *word)
{
    json_t *list = must(json_array());
    for (const bm_builtin *b = bm_mappers.entries; b != bm_mappers.entries + bm_mappers.count;
         b++) {
        bankmap_spec *spec = must(bankmap_spec_load(b->name, NULL, NULL));
        const text all = text_of("%s\n%s\n%s\n%s\n%s", spec->name, spec->title, spec->alias,
                                 spec->machine, kind_of(b));
        if (mentions(all.s, word)) {
            json_array_append_new(
                list, json_pack("{ss ss ss ss sI ss}", "name", spec->name, "title", spec->title,
                                "alias", spec->alias, "machine", spec->machine, "capacity",
                                (json_int_t)bankmap_capacity(spec), "kind", kind_of(b)));
        }
        bankmap_spec_free(spec);
    }
    return list;
}

/* Only a mapper's name starts a line, so that a script can cut the first column. */
static void print_kind(const json_t *list, char place, bool *is_first)
{
    bool has_heading = false;
    size_t i = 0;
    const json_t *row = NULL;
    json_array_foreach (list, i, row) {
        const char *name = string_at(row, "name");
        const char *alias = string_at(row, "alias");
        const uint64_t capacity = (uint64_t)json_integer_value(json_object_get(row, "capacity"));
        if (bm_find_builtin(&bm_mappers, name)->folder[0] != place) {
            continue;
        }
        if (!has_heading) {
            printf("%s -- %s --\n", *is_first ? "" : "\n", string_at(row, "kind"));
            has_heading = true;
            *is_first = false;
        }
        print_line(stdout, "%-26s %7s  %s%s", name, capacity != 0 ? size_text(capacity).s : "-",
                   string_at(row, "title"),
                   *alias != '\0' && !bm_same_name(alias, name) ? text_of(" [%s]", alias).s : "");
    }
}

exit_status run_list(int argc, char **argv)
{
    const char *json = NULL;
    const option_entry options[] = {{"json", NULL, "print JSON", &json}, {0}};
    const char *summary = "Lists the built-in mappers by kind: all of them, or those with WORD in "
                          "their name, title, openMSX name, machine or kind.";
    const operands words =
        parse_options(&(usage){"bankmap list", "[WORD]", summary, 0, 1, options}, argc, argv);
    json_t *list = list_of(words.count != 0 ? words.values[0] : "");
    const bool is_empty = json_array_size(list) == 0;
    bool is_first = true;
    for (char place = '0'; !json && place <= '9'; place++) {
        print_kind(list, place, &is_first);
    }
    if (json) {
        print_json(list);
    }
    if (is_empty) {
        print_line(stderr, "no built-in mapper matches '%s'", words.values[0]);
    }
    json_decref(list);
    return is_empty ? EXIT_DIFFERENT : EXIT_OK;
}
