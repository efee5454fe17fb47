/* A difference in ROM needs only the way there. One in RAM needs a byte stored as well, and one in
 * flash a command. */
#include "compare/evidence.h"

#include "compare/flash_probes.h"

enum { FIRST_MARKER = 0x5A, SECOND_MARKER = 0xA5 };

/* Goes to the finding, through a state that is still sound if an input is its cause. */
static bool approach(hunt *h)
{
    const pair *p = h->p;
    const finding *f = h->f;
    EACH_SITE (p) {
        const bdd goal = bdd_and(f->goals[at - p->sites], at->differs);
        h->goals[at - p->sites] = f->key.has_input && goal != NEVER
                                      ? bdd_without(step_back(p->m, at->cone, &f->allowed, goal),
                                                    at->effects[OTHER_BYTES])
                                      : goal;
    }
    if (!steer(&h->s, h->goals, &f->allowed)) {
        return false;
    }
    const size_t index = (size_t)(h->s.at - p->sites);
    memset(h->goals, 0, p->site_count * sizeof *h->goals);
    h->goals[index] = bdd_and(bdd_and(f->goals[index], h->s.at->differs), h->s.rest);
    return steer(&h->s, h->goals, &f->allowed);
}

static void note_target(hunt *h)
{
    const model *m = h->p->m;
    /* A second try keeps clear of the addresses that the writes on the way use. */
    const bdd aside = bdd_and(h->s.rest, m->v.place.bit[4]);
    h->s.rest = h->marker != FIRST_MARKER && aside != NEVER ? aside : h->s.rest;
    bdd here = h->s.rest;
    h->at = h->s.at;
    h->address = usual_address(&m->v.place, h->at->space, &here);
    for (side s = SIDE_A; s < SIDES; s++) {
        const sight *seen = &h->at->seen[s];
        h->cells[s] = seen->is[IS_RAM] == NEVER
                          ? NEVER
                          : bdd_some_with(bdd_and(m->looks, m->buses), here,
                                          as_it_stands(&h->s, h->at,
                                                       bdd_and(seen->is[IS_RAM],
                                                               names_cell(m, s, seen, RAM_CELL))));
    }
}

static bdd reaches_cell(const hunt *h, const site *at, side s)
{
    return bdd_and(at->seen[s].is[IS_RAM], bdd_compose(h->cells[s], &at->cells));
}

/* Goes to where an access reaches the target's cell on one side only, or `on_either`. */
static bool go_to_cell(hunt *h, bankmap_direction direction, bool on_either)
{
    const bdd low_byte = word_matches(&h->p->m->v.place, UINT8_MAX, h->address);
    EACH_SITE (h->p) {
        const bdd on_a = at->direction == direction ? reaches_cell(h, at, SIDE_A) : NEVER;
        const bdd on_b = at->direction == direction ? reaches_cell(h, at, SIDE_B) : NEVER;
        const bdd goal = on_either ? bdd_or(on_a, on_b) : bdd_xor(on_a, on_b);
        h->goals[at - h->p->sites] = bdd_and(
            bdd_and(at->where, low_byte),
            direction == BANKMAP_READ ? bdd_without(goal, at->seen[SIDE_A].is[IS_OPEN]) : goal);
    }
    return go_to_goals(h);
}

/* From the finding to the cell and back, or with `stores_first` from power-on. */
static bool store_then_read(hunt *h, bool stores_first)
{
    const size_t index = (size_t)(h->at - h->p->sites);
    bdd condition = word_matches(&h->p->m->v.place, UINT32_MAX, h->address);
    for (side s = SIDE_A; s < SIDES; s++) {
        condition = bdd_and(condition, h->cells[s] != NEVER ? reaches_cell(h, h->at, s) : ALWAYS);
    }
    h->s = stores_first ? begin_script(h->p, h->s.w, h->s.sizes) : h->s;
    if (!go_to_cell(h, BANKMAP_WRITE, false)) {
        return false;
    }
    write_there(h, h->marker);
    memset(h->goals, 0, h->p->site_count * sizeof *h->goals);
    h->goals[index] = bdd_and(h->f->goals[index], condition);
    return go_to_goals(h) && read_at(h, h->at->space, h->s.rest);
}

static bool write_then_read(hunt *h, bool cuts_power)
{
    write_there(h, h->marker);
    if (cuts_power) {
        add_step(&h->s, (step){.kind = STEP_POWER});
    }
    return go_to_cell(h, BANKMAP_READ, cuts_power) && read_at(h, BANKMAP_MEMORY_SPACE, h->s.rest);
}

static bool try_once(hunt *h, bool cuts_power)
{
    h->s = begin_script(h->p, h->s.w, ALWAYS);
    if (!approach(h)) {
        return false;
    }
    note_target(h);
    const bool has_cell = h->cells[SIDE_A] != NEVER || h->cells[SIDE_B] != NEVER;
    if (h->at->direction == BANKMAP_READ) {
        return !cuts_power &&
               (read_at(h, h->at->space, h->s.rest) ||
                (has_cell && (store_then_read(h, false) || store_then_read(h, true))));
    }
    return (has_cell && write_then_read(h, cuts_power)) || (!cuts_power && command_the_chip(h));
}

/* The starts in which all undefined registers have the same value, and that value. */
static bdd uniform_starts(const model *m, word *common)
{
    bdd starts = m->start;
    *common = word_of(0);
    for (side s = SIDE_A; s < SIDES; s++) {
        for (size_t reg = 0; reg < m->specs[s]->register_count; reg++) {
            const bankmap_register *described = &m->specs[s]->registers[reg];
            for (size_t i = 0; described->undefined_at_power && i < WORD_BITS; i++) {
                const bdd own = m->v.of[s].registers[reg].bit[i];
                common->bit[i] = common->bit[i] != NEVER ? common->bit[i] : own;
                starts = own != NEVER ? bdd_without(starts, bdd_xor(own, common->bit[i])) : starts;
            }
        }
    }
    return starts;
}

static bool has_doubts(const model *m, side s)
{
    bool has = false;
    for (size_t reg = 0; reg < m->specs[s]->register_count; reg++) {
        has = has || m->v.of[s].doubts[reg].bit[0] != NEVER;
    }
    return has;
}

static bool try_markers(hunt *h)
{
    static const uint8_t markers[] = {FIRST_MARKER, SECOND_MARKER};
    for (size_t i = 0; i < BM_COUNT(markers); i++) {
        h->marker = markers[i];
        if (try_once(h, false) || try_once(h, true)) {
            return true;
        }
    }
    return false;
}

bool find_telling_value(const pair *p, const finding *f, uint32_t *value)
{
    model *m = p->m;
    word common;
    const bdd starts = uniform_starts(m, &common);
    EACH_SITE (p) {
        bdd ring = bdd_some_with(bdd_and(m->looks, m->buses), f->goals[at - p->sites], at->differs);
        for (bdd seen = ring; ring != NEVER && !bdd_meets(ring, starts);
             seen = bdd_or(seen, ring)) {
            ring = bdd_without(
                bdd_and(step_back(m, at->cone, &f->allowed, ring), reach(m, at->cone, &f->allowed)),
                seen);
        }
        ring = bdd_and(ring, starts);
        if (ring != NEVER) {
            *value = word_least(&common, &ring);
            return true;
        }
    }
    return false;
}

bool find_evidence(const pair *p, const finding *f, const json_t *taken, witness *w)
{
    hunt h = {.p = p,
              .f = f,
              .taken = taken,
              .s.w = w,
              .goals = bdd_allocate(p->site_count, sizeof(bdd))};
    w->has_undefined = false;
    w->undefined = 0;
    if (try_markers(&h)) {
        return true;
    }
    w->has_undefined = has_doubts(p->m, SIDE_A) || has_doubts(p->m, SIDE_B);
    return w->has_undefined && find_telling_value(p, f, &w->undefined) && try_markers(&h);
}
