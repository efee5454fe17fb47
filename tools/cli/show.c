#include "analysis/profile.h"
#include "cli/commands.h"
#include "export/c_data.h"
#include "loader/builder.h"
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
    bm_source source; /* read once, since it may be a pipe */
    bankmap_spec *spec =
        bm_open_source(&source, &bm_mappers, mappers.values[0], bm_in_file(NULL), &error)
            ? bm_load_source(&source, NULL, &error)
            : NULL;
    if (!spec) {
        bm_close_source(&source);
        return print_error(&error);
    }
    exit_status status = EXIT_OK;
    if (ini) {
        status = print_description(&source, &error) ? EXIT_OK : print_error(&error);
    } else if (c_data) {
        print_c_data(spec);
    } else {
        json_t *profile = profile_of(spec);
        (json ? print_json : print_profile)(profile);
        json_decref(profile);
    }
    bm_close_source(&source);
    bankmap_spec_free(spec);
    return status;
}
