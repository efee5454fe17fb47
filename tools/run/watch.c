#include "run/watch.h"

#include "trial/search.h"

static void find_bank(watch *w)
{
    w->now.bank =
        w->now.is_in_cartridge ? bankmap_locate(w->cartridge, BANKMAP_READ, w->now.pc).bank : 0;
}

bool watch_prepare(watch *w, const step *s)
{
    if (s->kind == STEP_READ || s->kind == STEP_FETCH) {
        return w->recorder && read_has_effect(w->cartridge, s->address);
    }
    if (w->trial_count != 0) {
        find_bank(w); /* a write may switch its own instruction away */
    }
    return true;
}

void watch_step(watch *w, const step *s, bool has_effect)
{
    const bool reads = s->kind == STEP_READ || s->kind == STEP_FETCH;
    bool has_origin = false;
    for (size_t i = 0; i < w->trial_count; i++) {
        if (reads && w->is_running && trial_takes(w->trials[i], s->address, s->value)) {
            continue;
        }
        if (!has_origin) {
            w->now.is_search = !w->is_running && !(reads && !w->has_started &&
                                                   is_in_header(w->cartridge, s->address));
            has_origin = true;
            if (reads) {
                find_bank(w);
            }
        }
        trial_step(w->trials[i], s, &w->now);
    }
    if (w->recorder) {
        step kept = *s;
        if (s->kind == STEP_FETCH &&
            (bankmap_interest_in(bankmap_spec_of(w->cartridge), s->address, 1) &
             BANKMAP_WANTS_FETCHES) == 0) {
            kept.kind = STEP_READ;
        }
        record_step(w->recorder, &kept, has_effect);
    }
}
