#include "compare/compare.h"
#include "analysis/profile.h"
#include "check/check.h"
#include "cli/commands.h"
#include "files/guard.h"
#include "trial/verdict.h"
#include "views/html.h"
#include "views/terminal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct request {
    operands mappers;
    const char *size, *trace, *rom, *witness, *html, *json;
    uint32_t bytes;
} request;

static bool add_mapper(json_t *report, const request *r, size_t index, const bankmap_spec *first,
                       const bankmap_spec *spec, bankmap_error *error)
{
    json_t *profile = profile_of(spec);
    json_object_set_new(profile, "findings", findings_of(spec));
    json_array_append_new(json_object_get(report, "mappers"), profile);
    if (index != 0 && r->trace) {
        const playback_options options = {
            .rom = r->rom, .pattern_size = r->bytes, .again = r->mappers.count > 2};
        json_t *run =
            try_trace(r->trace, r->mappers.values[0], r->mappers.values[index], options, error);
        if (!run) {
            return false;
        }
        json_array_append_new(json_object_get(report, "runs"), run);
    }
    if (index != 0 && (!r->trace || r->witness || r->html)) {
        json_array_append_new(json_object_get(report, "comparisons"),
                              compare_specs(first, spec, r->bytes));
    }
    return true;
}

/* Every ordered pair, in rows of what the software was written for. */
static json_t *matrix_of(const bankmap_spec *const *specs, size_t count, uint32_t size)
{
    static const char *const details[] = {"recipe", "differences", "notes", "coverage"};
    json_t *matrix = must(json_array());
    for (size_t i = 0; i < count * count; i++) {
        json_t *cell =
            i / count != i % count ? compare_specs(specs[i / count], specs[i % count], size) : NULL;
        for (size_t d = 0; d < sizeof details / sizeof *details; d++) {
            json_object_del(cell, details[d]);
        }
        json_array_append_new(matrix, cell);
    }
    return matrix;
}

static bool build_report(json_t *report, const request *r, bankmap_error *error)
{
    const bankmap_spec **specs = must(calloc(r->mappers.count, sizeof(void *)));
    bool done = true;
    for (size_t i = 0; done && i < r->mappers.count; i++) {
        specs[i] = load_mapper(r->mappers.values[i], error);
        done = specs[i] && add_mapper(report, r, i, specs[0], specs[i], error);
    }
    if (done && r->html && r->mappers.count > 2) {
        json_object_set_new(report, "matrix", matrix_of(specs, r->mappers.count, r->bytes));
    }
    free(specs);
    return done;
}

typedef void writer(FILE *to, const json_t *what);

static bool write_file(const char *path, const char *role, writer *write, const json_t *what,
                       bankmap_error *error)
{
    FILE *file = open_output(path, role, error);
    if (file) {
        write(file, what);
    }
    return file && close_output(file, path, error);
}

static void write_witness(FILE *to, const json_t *difference)
{
    const json_t *lines = json_object_get(difference, "witness");
    print_line(to, "# %s", string_at(difference, "text"));
    print_line(to, "# %s", string_at(difference, "example"));
    for (size_t i = 0; i < json_array_size(lines); i++) {
        print_line(to, "%s", json_string_value(json_array_get(lines, i)));
    }
}

static bool make_folders(const char *path, bankmap_error *error)
{
    text folder = text_of("%s/", path);
    for (char *slash = strchr(folder.s + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(folder.s, 0777) != 0 && errno != EEXIST) {
            return bm_fail_file(error, folder.s, "create");
        }
        *slash = '/';
    }
    return true;
}

/* Files are numbered as the differences are, after the mapper's position if there are several. */
static bool write_witnesses(const request *r, const json_t *comparisons, bankmap_error *error)
{
    bool done = make_folders(r->witness, error);
    for (size_t c = 0; c < json_array_size(comparisons); c++) {
        const json_t *differences = json_object_get(json_array_get(comparisons, c), "differences");
        const text prefix =
            json_array_size(comparisons) > 1 ? text_of("%zu-", c + 2) : text_of("%s", "");
        for (size_t i = 0; done && i < json_array_size(differences); i++) {
            const json_t *difference = json_array_get(differences, i);
            const text path = text_of("%s/%s%02zu-%s.trace", r->witness, prefix.s, i + 1,
                                      string_at(difference, "group"));
            done = write_file(path.s, "--witness", write_witness, difference, error);
        }
    }
    return done;
}

static void print_report(const json_t *report)
{
    const json_t *comparisons = json_object_get(report, "comparisons");
    size_t i = 0;
    const json_t *item = NULL;
    json_array_foreach (json_object_get(report, "runs"), i, item) {
        fputs(i != 0 ? "\n" : "", stdout);
        print_verdict(item);
    }
    json_array_foreach (comparisons, i, item) {
        fputs(i != 0 ? "\n\n" : "", stdout);
        print_comparison(item);
    }
    if (json_array_size(comparisons) != 0) {
        print_table(json_object_get(report, "mappers"));
    }
}

static bool all_are(const json_t *results, const char *verdict)
{
    bool all = true;
    for (size_t i = 0; i < json_array_size(results); i++) {
        all = all && strcmp(string_at(json_array_get(results, i), "verdict"), verdict) == 0;
    }
    return all;
}

exit_status run_compare(int argc, char **argv)
{
    request r = {0};
    const option_entry options[] = {
        {"size", "N", "for this ROM size only, such as 512K", &r.size},
        {"trace", "FILE", "run this trace on both, and list the causes of the reads that differ",
         &r.trace},
        {"rom", "FILE", "in place of that trace's image", &r.rom},
        {"witness", "DIR", "write each difference as a trace that passes on A and fails on B",
         &r.witness},
        {"html", "FILE", "write the report as one web page", &r.html},
        {"json", NULL, "print JSON", &r.json},
        {0},
    };
    const char *summary =
        "Tells whether software written for A runs on B, and on each further mapper. Exits 0 "
        "only if they are identical, or agree on the whole --trace.";
    r.mappers = parse_options(
        &(usage){"bankmap compare", "A B [C...]", summary, 2, SIZE_MAX, options}, argc, argv);
    r.bytes = r.size ? size_option("--size", r.size) : 0;

    bankmap_error error;
    if (r.rom && !r.trace) {
        print_line(stderr,
                   "bankmap compare: --rom goes with --trace; for a ROM's size, give --size");
        return EXIT_BAD_INPUT;
    }
    json_t *report = must(json_pack("{s[] s[] s[]}", "runs", "comparisons", "mappers"));
    const json_t *comparisons = json_object_get(report, "comparisons");
    exit_status status = EXIT_BAD_INPUT;
    if (build_report(report, &r, &error) && claim_output(r.html, "--html", &error) &&
        (!r.witness || write_witnesses(&r, comparisons, &error)) &&
        (!r.html || write_file(r.html, "--html", write_html, report, &error))) {
        (r.json ? print_json : print_report)(report);
        const bool same = r.trace ? all_are(json_object_get(report, "runs"), "same")
                                  : all_are(comparisons, "identical");
        status = same ? EXIT_OK : EXIT_DIFFERENT;
    } else {
        print_error(&error);
    }
    json_decref(report);
    return status;
}
