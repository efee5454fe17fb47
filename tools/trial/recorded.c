/* A trial on a trace. */
#include "files/mapper_file.h"
#include "trial/search.h"
#include "trial/verdict.h"

static json_t *play(playback *p, trial *t)
{
    search bios = {0};
    for (step s; trace_next(&p->trace, &s);) {
        const origin from = {.line = p->trace.lines.at.line,
                             .is_search = search_includes(&bios, p->rig.mapper, &s)};
        const uint8_t value = rig_step(&p->rig, &s);
        s.value = step_gets_a_byte(&s) ? value : s.value;
        trial_step(t, &s, &from);
    }
    return p->trace.failed ? NULL : verdict_of(t, p->trace.lines.at.file);
}

json_t *try_trace(const char *file, const char *a, const char *b, playback_options options,
                  bankmap_error *error)
{
    playback p = {0};
    const bankmap_spec *other = load_mapper(b, error);
    options.mapper = a;
    trial *t = other && playback_open(&p, file, &options, error)
                   ? trial_start(p.rig.mapper, other, p.rom.bytes, options.timing, error)
                   : NULL;
    json_t *verdict = t ? play(&p, t) : NULL;
    trial_stop(t);
    playback_close(&p);
    return verdict;
}
