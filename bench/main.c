/* bankmap-bench: every workload on every path that can run it. docs/benchmarks.md gives the method.
 */
#include "files/mapper_file.h"
#include "loader/source.h"
#include "measure.h"
#include "options/options.h"
#include "output.h"
#include "snapshots.h"
#include "trace/playback.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { USUAL_SIZE = 128 << 10, SWEEP_REPEATS = 7, QUICK_REPEATS = 3, DEFAULT_REPEATS = 61 };

static const uint32_t sweep_sizes[] = {USUAL_SIZE, 2 << 20, 32 << 20, 256 << 20, 1 << 30};

typedef struct plan {
    const char *trace, *only;
    size_t repeats;
    uint32_t size, largest;
    uint8_t *pattern;
    size_t pattern_size;
    json_t *report;
} plan;

/* Made in full, since untouched pages would all be the same page to the cache. */
static const uint8_t *pattern_of(plan *p, size_t size)
{
    if (size > p->pattern_size) {
        free(p->pattern);
        p->pattern_size = (size + USUAL_SIZE - 1) / USUAL_SIZE * USUAL_SIZE;
        p->pattern = must(aligned_alloc(BLOCK_BYTES, p->pattern_size));
        fill_pattern(p->pattern, 0, p->pattern_size);
    }
    return p->pattern;
}

static void run_workload(plan *p, workload *w, size_t repeats)
{
    if (p->only && !strstr(w->name, p->only)) {
        return;
    }
    if (isatty(STDERR_FILENO)) {
        fprintf(stderr, "\r\033[K%.31s: %s", w->spec->name, w->name);
    }
    w->image = w->image ? w->image : pattern_of(p, w->image_size);
    try_workload(w);
    measure(w, repeats, json_object_get(p->report, "rows"));
}

static void run_standard(plan *p, const workload *base)
{
    for (workload_builder *const *build = standard_workloads; *build; build++) {
        workload w = *base;
        w.image = pattern_of(p, w.image_size);
        if ((*build)(&w)) {
            run_workload(p, &w, p->repeats);
        }
        workload_free(&w);
    }
    for (size_t i = 0; i < BM_COUNT(sweep_sizes); i++) {
        workload w = *base;
        w.image_size = sweep_sizes[i];
        if (w.image_size <= p->largest && w.image_size <= bankmap_capacity(w.spec) &&
            build_size_sweep(&w)) {
            run_workload(p, &w, p->repeats < SWEEP_REPEATS ? p->repeats : SWEEP_REPEATS);
        }
        workload_free(&w);
    }
}

static const char *builtin_name(const char *mapper)
{
    const bm_builtin *builtin = bm_find_builtin(&bm_mappers, mapper);
    return builtin ? builtin->name : NULL;
}

static bool run_trace(plan *p, const char *mapper, bankmap_error *error)
{
    playback played;
    workload w = {0};
    const playback_options options = {.mapper = mapper, .pattern_size = p->size, .again = true};
    bool done = playback_open(&played, p->trace, &options, error);
    if (done) {
        w = (workload){.builtin = builtin_name(mapper ? mapper : played.trace.mapper),
                       .spec = played.spec,
                       .image = played.rom.bytes,
                       .image_size = played.rom_path ? played.rom.size : played.rig.pattern.size};
        done = build_from_trace(&w, &played.trace);
    }
    if (done) {
        run_workload(p, &w,
                     w.timed.count > 1 << 20 && p->repeats > SWEEP_REPEATS ? SWEEP_REPEATS
                                                                           : p->repeats);
    }
    workload_free(&w);
    playback_close(&played);
    return done;
}

static bool run_mapper(plan *p, const char *mapper, bankmap_error *error)
{
    if (p->trace) {
        return run_trace(p, mapper, error);
    }
    workload base = {.builtin = builtin_name(mapper),
                     .spec = load_mapper(mapper, error),
                     .image_size = p->size != 0 ? p->size : USUAL_SIZE};
    if (!base.spec) {
        return false;
    }
    if (!isatty(STDERR_FILENO)) {
        print_line(stderr, "measuring %s", base.spec->name);
    }
    run_standard(p, &base);
    base.image = pattern_of(p, base.image_size);
    if (base.builtin || bm_look_at(mapper).kind == BM_REGULAR) { /* a pipe loads only once */
        json_array_append_new(json_object_get(p->report, "loading"),
                              json_pack("{ss sf}", "mapper", base.spec->name, "us",
                                        measure_loading(mapper, &base, p->repeats)));
    }
    measure_snapshots(&base, p->repeats, json_object_get(p->report, "snapshots"));
    return true;
}

static bool run_plan(plan *p, operands mappers, bankmap_error *error)
{
    static const char *const usual[] = {"ascii8",     "ascii16-x", "ascii-ex8",
                                        "ascii-ex16", "74x670",    NULL};
    bool done = true;
    for (size_t i = 0; done && i < mappers.count; i++) {
        done = run_mapper(p, mappers.values[i], error);
    }
    if (mappers.count == 0 && p->trace) {
        done = run_trace(p, NULL, error);
    }
    for (size_t i = 0; done && mappers.count == 0 && !p->trace && usual[i]; i++) {
        done = run_mapper(p, usual[i], error);
    }
    if (isatty(STDERR_FILENO)) {
        fputs("\r\033[K", stderr);
    }
    return done && (json_array_size(json_object_get(p->report, "rows")) != 0 ||
                    bm_fail(error, BANKMAP_BAD_ARGUMENT, bm_in_file("--only"),
                            "no workload has that in its name"));
}

int main(int argc, char **argv)
{
    begin();
    plan p = {0};
    const char *size = NULL;
    const char *quick = NULL;
    const char *check = NULL;
    const char *json = NULL;
    const char *csv = NULL;
    const option_entry options[] = {
        {"trace", "FILE", "measure this trace, in place of the built-in workloads", &p.trace},
        {"only", "TEXT", "only the workloads with this in their name", &p.only},
        {"size", "N", "the image's size; 128K by default", &size},
        {"quick", NULL, "few repeats and small images: enough to compare checksums", &quick},
        {"check", NULL, "exit 1 if a path misses its target, as a ratio to conventional code",
         &check},
        {"json", NULL, "print JSON", &json},
        {"csv", NULL, "print CSV", &csv},
        {0},
    };
    const char *summary =
        "Measures decode paths, in ns per access. With no mapper it takes the five that have "
        "hand-written C to compare with.";
    const operands mappers = parse_options(
        &(usage){"bankmap-bench", "[MAPPER...]", summary, 0, SIZE_MAX, options}, argc, argv);
    p.size = size ? size_option("--size", size) : 0;
    p.repeats = quick ? QUICK_REPEATS : DEFAULT_REPEATS;
    p.largest = quick ? USUAL_SIZE : UINT32_MAX;
    p.report = new_report(p.repeats);

    bankmap_error error;
    exit_status status = EXIT_OK;
    if (run_plan(&p, mappers, &error)) {
        if (json) {
            print_json(p.report);
        } else if (csv) {
            print_csv(p.report);
        } else {
            print_bars(p.report);
        }
        const bool agree = checksums_agree(p.report);
        status = (!check || limits_are_met(p.report, json || csv ? stderr : stdout)) && agree
                     ? EXIT_OK
                     : EXIT_DIFFERENT;
    } else {
        status = print_error(&error);
    }
    json_decref(p.report);
    free(p.pattern);
    return finish(status);
}
