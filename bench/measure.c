#include "measure.h"

#include "path.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Short samples, so that every path meets the same disturbances. */
enum { SAMPLE_NS = 150000 };

static const decode_path *paths[MOST_PATHS];
static size_t path_count;

void register_path(const decode_path *path)
{
    size_t i = path_count++;
    for (; i != 0 &&
           (paths[i - 1]->role > path->role ||
            (paths[i - 1]->role == path->role && strcmp(paths[i - 1]->name, path->name) > 0));
         i--) {
        paths[i] = paths[i - 1];
    }
    paths[i] = path;
}

typedef struct contender {
    const decode_path *path;
    void *state;
    uint32_t checksum;
    size_t passes;
    double samples[MOST_REPEATS]; /* ns per access */
} contender;

double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double quartile(const double *samples, size_t count, size_t which)
{
    double sorted[MOST_REPEATS];
    memcpy(sorted, samples, count * sizeof *samples);
    qsort(sorted, count, sizeof *sorted, ascending);
    return sorted[(count - 1) * which / 4];
}

static double time_passes(const contender *c, const workload *w)
{
    const double start = now();
    for (size_t i = 0; i < c->passes; i++) {
        c->path->run(c->state, &w->timed, w->loop);
    }
    return (now() - start) / (double)c->passes;
}

/* The checksum covers two passes, then a read of every fifth address, which shows what writes did.
 */
static void prepare(contender *c, const workload *w)
{
    bus_access everywhere[UINT16_MAX / 5];
    const stream sweep = {everywhere, BM_COUNT(everywhere)};
    for (size_t i = 0; i < sweep.count; i++) {
        everywhere[i] = (bus_access){.address = (uint16_t)(5 * i), .kind = STEP_READ};
    }
    c->path->run(c->state, &w->setup, MIXED);
    for (size_t pass = 0; pass < 2; pass++) {
        c->checksum = c->checksum * 31 + c->path->run(c->state, &w->timed, w->loop);
    }
    c->checksum = c->checksum * 31 + c->path->run(c->state, &sweep, READS);
    c->passes = 1;
    c->passes += (size_t)(SAMPLE_NS / (time_passes(c, w) + 1));
}

static const contender *with_role(const contender *all, size_t count, path_role role)
{
    for (size_t i = 0; i < count; i++) {
        if (all[i].path->role == role) {
            return &all[i];
        }
    }
    return NULL;
}

static const contender *baseline_of(const contender *all, size_t count, const workload *w,
                                    path_role role)
{
    const contender *hand =
        with_role(all, count,
                  role == LIBRARY_BRANCH_FREE || role == HAND_BRANCH_FREE || role == EXPORTED
                      ? HAND_BRANCH_FREE
                      : HAND_CHECKED);
    if (role == THROUGH_SLOTS && w->loop <= DEPENDENT_READS) {
        return with_role(all, count, LIBRARY_GENERAL);
    }
    const contender *conventional = with_role(all, count, CONVENTIONAL);
    if ((role == THROUGH_SLOTS || role == HOST_TABLE || role == FINE_HOST_TABLE) && conventional) {
        return conventional;
    }
    return hand ? hand : with_role(all, count, FLAT_ARRAY);
}

static double limit_of(const workload *w, path_role role, const contender *baseline)
{
    const path_role against = baseline->path->role;
    switch (role) {
    case EXPORTED:
        return w->limits.exported;
    case LIBRARY_BRANCH_FREE:
    case LIBRARY_GENERAL:
        return against != FLAT_ARRAY ? w->limits.library : 0;
    case THROUGH_SLOTS:
        if (against == LIBRARY_GENERAL) {
            return w->limits.library != 0 ? 1.30 : 0;
        }
        return against == CONVENTIONAL ? w->limits.slots : 0;
    case HOST_TABLE:
        return against == CONVENTIONAL ? w->limits.host_table : 0;
    default:
        return 0;
    }
}

static json_t *row_of(const contender *all, size_t count, const contender *c, const workload *w,
                      size_t repeats)
{
    const contender *baseline = baseline_of(all, count, w, c->path->role);
    baseline = baseline ? baseline : c;
    double ratios[MOST_REPEATS] = {0};
    for (size_t i = 0; i < repeats; i++) {
        ratios[i] = c->samples[i] / baseline->samples[i];
    }
    const double median = quartile(c->samples, repeats, 2);
    const double limit = baseline != c ? limit_of(w, c->path->role, baseline) : 0;
    const bool agrees = c->path->role == FLAT_ARRAY || c->checksum == all[count - 1].checksum;
    return json_pack("{ss so sI ss sf sf sf ss sf so? sb}", "mapper", w->spec->name, "workload",
                     string_of(w->name), "image_size", (json_int_t)w->image_size, "path",
                     c->path->name, "ns", median, "spread",
                     (quartile(c->samples, repeats, 3) - quartile(c->samples, repeats, 1)) / median,
                     "per_second", 1e9 / median, "baseline", baseline->path->name, "ratio",
                     quartile(ratios, repeats, 2), "limit", limit != 0 ? json_real(limit) : NULL,
                     "checksum_agrees", agrees);
}

void measure(const workload *w, size_t repeats, json_t *rows)
{
    const double accesses = (double)w->timed.count * (w->loop == BLOCKS ? BLOCK_BYTES : 1);
    contender *all = must(calloc(MOST_PATHS, sizeof *all));
    size_t count = 0;
    for (size_t i = 0; i < path_count; i++) {
        all[count].path = paths[i];
        const bool has_slots = paths[i]->role == CONVENTIONAL || paths[i]->role == THROUGH_SLOTS;
        all[count].state = has_slots || !w->needs_slots ? paths[i]->open(w) : NULL;
        if (all[count].state) {
            prepare(&all[count++], w);
        }
    }
    for (size_t round = 0; round < repeats; round++) {
        for (size_t i = 0; i < count; i++) {
            contender *c = &all[(i + round) % count];
            if (c->passes > 1) {
                c->path->run(c->state, &w->timed,
                             w->loop); /* the last path's data is in the cache */
            }
            c->samples[round] = time_passes(c, w) / accesses;
        }
    }
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(rows, row_of(all, count, &all[i], w, repeats));
        all[i].path->close(all[i].state);
    }
    free(all);
}

double measure_loading(const char *mapper, const workload *w, size_t repeats)
{
    double samples[MOST_REPEATS] = {0};
    workload fresh = *w;
    for (size_t i = 0; i < repeats; i++) {
        const double start = now();
        bankmap_spec *spec = must(bankmap_spec_load(mapper, NULL, NULL));
        fresh.spec = spec;
        bankmap *instance = create_mapper(&fresh);
        samples[i] = (now() - start) / 1000;
        bankmap_destroy(instance);
        bankmap_spec_free(spec);
    }
    return quartile(samples, repeats, 2);
}
