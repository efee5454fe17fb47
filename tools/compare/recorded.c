/* Runs recorded software on both mappers, in one pass. */
#include "compare/compare.h"
#include "compare/words.h"
#include "engine/instance.h"
#include "files/guard.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct event {
    step step;
    uint32_t line; /* 0 for power-on */
} event;

typedef struct run {
    playback a;
    const bankmap_spec *spec_b;
    rig b;
    /* For each block, whether both show the same place, and the step that last parted them. */
    bool agrees[BM_ADDRESSES / BM_BLOCK_SIZE];
    event parted[BM_ADDRESSES / BM_BLOCK_SIZE];
    bool is_stale[BM_ADDRESSES / BM_BLOCK_SIZE];
    event last_write_to[BM_ADDRESSES];
    event last_write;
} run;

static void note_change(void *context, uint16_t first, uint16_t last)
{
    run *r = context;
    memset(&r->is_stale[first >> 8], true, (size_t)(last >> 8) - (first >> 8) + 1);
}

static bool same_place(const bankmap_location *a, const bankmap_location *b)
{
    return (a->memory == BANKMAP_NONE) == (b->memory == BANKMAP_NONE) && a->offset == b->offset;
}

static bool is_image(const rig *r, const bankmap_location *at)
{
    return at->memory == bm_image_memory(r->mapper->spec);
}

/* Remembers the step that took each block from agreeing to differing. */
static void follow_blocks(run *r, event now)
{
    for (size_t block = 0; block < BM_COUNT(r->agrees); block++) {
        if (r->is_stale[block]) {
            const uint16_t address = (uint16_t)(block * BM_BLOCK_SIZE);
            const bankmap_location a = bankmap_locate(r->a.rig.mapper, BANKMAP_READ, address);
            const bankmap_location b = bankmap_locate(r->b.mapper, BANKMAP_READ, address);
            r->parted[block] = r->agrees[block] ? now : r->parted[block];
            r->agrees[block] = same_place(&a, &b) && is_image(&r->a.rig, &a) == is_image(&r->b, &b);
            r->is_stale[block] = false;
        }
    }
}

/* Where both show the same place, a write changed its contents, or woke a flash chip. */
static event cause_of(const run *r, const step *read)
{
    if (read->kind == STEP_READ && !r->agrees[read->address >> 8]) {
        return r->parted[read->address >> 8];
    }
    return read->kind == STEP_READ && r->last_write_to[read->address].line != 0
               ? r->last_write_to[read->address]
               : r->last_write;
}

static json_t *difference(const run *r, const names *n, event read, const uint8_t values[SIDES])
{
    const char *file = r->a.trace.lines.at.file;
    const event origin = cause_of(r, &read.step);
    read.step.expects = false;
    const text summary =
        text_of("%s:%" PRIu32
                ": the first read that differs: %s gives %02Xh on %s (%s) and %02Xh on %s (%s).",
                file, read.line, step_text(&read.step).s, values[SIDE_A], n->of[SIDE_A].s,
                read_source(r->a.rig.mapper, &read.step).s, values[SIDE_B], n->of[SIDE_B].s,
                read_source(r->b.mapper, &read.step).s);
    const text blame = origin.line == 0
                           ? text_of("No write caused it: the two differ there from power-on.")
                           : text_of("%s:%" PRIu32 ": caused by: %s", file, origin.line,
                                     step_text(&origin.step).s);
    return json_pack("{ss so sI so sI}", "verdict", "differs", "summary", string_of(summary.s),
                     "line", (json_int_t)read.line, "cause", string_of(blame.s), "cause_line",
                     (json_int_t)origin.line);
}

static json_t *play_both(run *r)
{
    const names n = names_of(r->a.spec, r->spec_b);
    uint64_t reads = 0;
    bankmap_on_change(r->a.rig.mapper, note_change, r);
    bankmap_on_change(r->b.mapper, note_change, r);
    follow_blocks(r, (event){.line = 0});
    for (event now; trace_next(&r->a.trace, &now.step);) {
        const uint8_t values[SIDES] = {rig_step(&r->a.rig, &now.step), rig_step(&r->b, &now.step)};
        now.line = r->a.trace.lines.at.line;
        if (values[SIDE_A] != values[SIDE_B]) {
            return difference(r, &n, now, values);
        }
        reads += step_reads(&now.step);
        if (!step_reads(&now.step) && now.step.kind != STEP_WAIT) {
            r->last_write = now;
            r->last_write_to[now.step.address] =
                now.step.kind == STEP_WRITE ? now : r->last_write_to[now.step.address];
            follow_blocks(r, now);
        }
    }
    const text summary = text_of("%s: all %" PRIu64 " reads give the same on %s and %s.",
                                 r->a.trace.lines.at.file, reads, n.of[SIDE_A].s, n.of[SIDE_B].s);
    return r->a.trace.failed
               ? NULL
               : json_pack("{ss so}", "verdict", "same", "summary", string_of(summary.s));
}

json_t *compare_on_trace(const char *file, const char *a, const char *b, playback_options options,
                         bankmap_error *error)
{
    run *r = must(calloc(1, sizeof *r));
    json_t *result = NULL;
    options.mapper = a;
    r->spec_b = load_mapper(b, error);
    if (r->spec_b && playback_open(&r->a, file, &options, error)) {
        const bankmap_setup *own = &r->a.rig.mapper->setup;
        const bankmap_setup setup = {.image = r->a.rom.bytes,
                                     .image_size = own->image_size,
                                     .seed = own->seed,
                                     .seed_is_value = own->seed_is_value};
        result = rig_start(&r->b, r->spec_b, setup, options.timing, error) ? play_both(r) : NULL;
    }
    rig_stop(&r->b);
    playback_close(&r->a);
    free(r);
    return result;
}
