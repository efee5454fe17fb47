#include "check/flash_hazards.h"

#include "check/finding.h"
#include "model/sight.h"

typedef struct hazard {
    bdd places[2]; /* in the windows themselves, and in their mirrors */
    bankmap_origin at;
} hazard;

/* The places at which some reachable state is in the set. */
static bdd places_of(model *m, bdd set)
{
    const bdd dropped = bdd_and(bdd_and(m->state, m->buses), word_variables(&m->v.size));
    return bdd_some_with(dropped, reach(m, cone_of(m, &set, 1), &m->all), set);
}

static void note(hazard *h, bool is_mirror, bdd places, const bankmap_decoder *decoder)
{
    h->places[is_mirror] = bdd_or(h->places[is_mirror], places);
    h->at = h->at.file || places == NEVER ? h->at : decoder->origin;
}

static void search_place(model *m, const bankmap_window *window, size_t place, hazard *switches,
                         hazard *blocked)
{
    const bankmap_spec *spec = m->specs[SIDE_A];
    const wires w = wires_of(m, SIDE_A, &m->v.place, false);
    const uint32_t start = window->places[place].start;
    const bdd mapped =
        bdd_and(in_place(m, window, place),
                look(m, SIDE_A, (spot){BANKMAP_WRITE, window, start, 0}).is[IS_FLASH]);
    const bdd passing = bdd_without(mapped, is_blocked(&w, mapped));
    const bdd never_passing = bdd_without(places_of(m, mapped), places_of(m, passing));
    for (const bankmap_decoder *d = spec->decoders; d != spec->decoders + spec->decoder_count;
         d++) {
        const bdd decoded =
            bm_serves(d, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE) ? decoded_by(d, &m->v.place) : NEVER;
        if (!d->through) {
            note(blocked, place != 0, bdd_and(never_passing, decoded), d);
        } else if (d->action == BANKMAP_SET &&
                   (bm_window_signals(window, BANKMAP_WRITE) >> d->target & 1) != 0) {
            note(switches, place != 0,
                 places_of(m, bdd_and(bdd_and(passing, decoded), wires_hold(&w, &d->condition))),
                 d);
        }
    }
}

static void report(json_t *findings, const model *m, const hazard *h, const char *problem)
{
    address_set sets[2] = {{{0}}};
    list_values(m, &m->v.place, h->places[false], &sets[false]);
    list_values(m, &m->v.place, h->places[true], &sets[true]);
    const text mirrors = address_set_text(&sets[true], BANKMAP_MEMORY_SPACE);
    text message = address_set_text(&sets[false], BANKMAP_MEMORY_SPACE);
    if (mirrors.s[0] != '\0') {
        text_join(&message, " ", text_of("(in mirrors: %s)", mirrors.s).s);
    }
    if (message.s[0] != '\0') {
        add_finding(findings, "unsafe-to-program", h->at, text_of("%s: %s", message.s, problem).s,
                    "Program those bytes through another window, or keep save data out of that "
                    "part of the bank.");
    }
}

void find_flash_hazards(json_t *findings, model *m)
{
    const bankmap_spec *spec = m->specs[SIDE_A];
    hazard switches = {.places = {NEVER}};
    hazard blocked = switches;
    for (const bankmap_window *w = spec->windows; w != spec->windows + spec->window_count; w++) {
        for (size_t i = 0; i < w->place_count; i++) {
            if (w->places[i].answers[BANKMAP_WRITE]) {
                search_place(m, w, i, &switches, &blocked);
            }
        }
    }
    report(findings, m, &switches,
           "unsafe to program. The write also switches its own window, so polling reads another "
           "bank.");
    report(findings, m, &blocked, "cannot be programmed. The write never reaches the flash.");
}
