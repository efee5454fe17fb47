#include "analysis/profile.h"
#include "cli/commands.h"
#include "export/c_data.h"
#include "files/mapper_file.h"
#include "loader/lines.h"
#include "views/terminal.h"

#include <string.h>

static bool print_description(const bm_source *source, bankmap_error *error)
{
    bm_lines lines;
    bm_lines_from_memory(&lines, source->path, source->text, source->size);
    for (char *line; (line = bm_next_line(&lines, error));) {
        for (char *tab; (tab = strchr(line, '\t'));) {
            *tab = ' ';
        }
        print_line(stdout, "%s", line);
    }
    return !lines.failed;
}

exit_status run_show(int argc, char **argv)
{
    const char *ini = NULL;
    const char *c_data = NULL;
    const char *json = NULL;
    const option_entry options[] = {
        {"ini", NULL, "print the description, to start a proposal from", &ini},
        {"c", NULL, "print it as constant C data, for a host with no loader", &c_data},
        {"json", NULL, "print JSON", &json},
        {0},
    };
    const char *summary = "Draws a mapper's address map, with its registers, capacity and costs.";
    const operands mappers =
        parse_options(&(usage){"bankmap show", "MAPPER", summary, 1, 1, options}, argc, argv);

    bankmap_error error;
    const bankmap_spec *spec = load_mapper(mappers.values[0], &error);
    if (!spec) {
        return print_error(&error);
    }
    if (ini) {
        return print_description(source_of(spec), &error) ? EXIT_OK : print_error(&error);
    }
    if (c_data) {
        print_c_data(spec);
        return EXIT_OK;
    }
    json_t *profile = profile_of(spec);
    if (json) {
        print_json(profile);
    } else {
        print_profile(profile);
    }
    json_decref(profile);
    return EXIT_OK;
}
