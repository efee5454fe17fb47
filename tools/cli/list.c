#include "cli/commands.h"
#include "common/report.h"

exit_status run_list(int argc, char **argv)
{
    const char *json = NULL;
    const option_entry options[] = {{"json", NULL, "print JSON", &json}, {0}};
    parse_options(&(usage){"bankmap list", "", "Lists the built-in mappers.", 0, 0, options}, argc,
                  argv);

    json_t *list = must(json_array());
    for (size_t i = 0; bankmap_builtin_name(i); i++) {
        bankmap_spec *spec = must(bankmap_spec_load(bankmap_builtin_name(i), NULL, NULL));
        const uint64_t capacity = bankmap_capacity(spec);
        if (!json) {
            print_line(stdout, "%-17s%7s  %s%s", spec->name,
                       capacity != 0 ? size_text(capacity).s : "-", spec->title,
                       spec->alias[0] != '\0' ? text_of(" [%s]", spec->alias).s : "");
        }
        json_array_append_new(list, json_pack("{ss ss ss ss sI}", "name", spec->name, "title",
                                              spec->title, "alias", spec->alias, "machine",
                                              spec->machine, "capacity", (json_int_t)capacity));
        bankmap_spec_free(spec);
    }
    if (json) {
        print_json(list);
    }
    json_decref(list);
    return EXIT_OK;
}
