#include "compare/script.h"

#include <stdlib.h>

enum { USUAL_SIZE = 128 << 10, USUAL_START = 0x4000 };

static void set_values(script *s, const word *w, uint32_t value)
{
    for (uint32_t i = 0; i < WORD_BITS; i++) {
        if (w->bit[i] > ALWAYS) {
            s->values[bdd_number(w->bit[i])] = (value >> i & 1) != 0;
        }
    }
}

static void power_on(script *s)
{
    static uint8_t start[0x8000]; /* all of the image that a built-in hook looks at */
    const model *m = s->p->m;
    bankmap_setup setup = setup_of(s->w);
    fill_pattern(start, 0, sizeof start);
    setup.image = start;
    setup.image_size = sizeof start;
    for (side of = SIDE_A; of < SIDES; of++) {
        bm_registers registers;
        bm_power_registers(m->specs[of], &setup, &registers);
        for (size_t i = 0; i < m->specs[of]->register_count; i++) {
            const bool is_picked = m->v.of[of].picks[i].bit[0] != NEVER;
            set_values(s, &m->v.of[of].registers[i], registers.value[i]);
            set_values(s, &m->v.of[of].picks[i], registers.value[i]);
            set_values(s, &m->v.of[of].doubts[i], is_picked ? 0 : registers.undefined[i]);
        }
    }
}

script begin_script(const pair *p, witness *w, bdd sizes)
{
    script s = {.p = p,
                .w = w,
                .values = bdd_allocate(2 * (size_t)p->m->v.count, sizeof(bool)),
                .sizes = sizes};
    w->count = 0;
    power_on(&s);
    return s;
}

void add_step(script *s, step made)
{
    const model *m = s->p->m;
    bool *before = s->values + m->v.count;
    s->w->steps[s->w->count] = made;
    s->w->count += s->w->count + 1 < MOST_STEPS;
    set_values(s, &m->v.address, made.address);
    set_values(s, &m->v.data, made.value);
    memcpy(before, s->values, m->v.count * sizeof *before);
    for (size_t i = 0; i < m->move_count; i++) {
        for (uint32_t v = 0;
             m->moves[i].kind == made.kind && v < m->v.count && bdd_holds(m->all.of[i], before);
             v++) {
            s->values[v] = bdd_holds(m->moves[i].next.by[v], before);
        }
    }
    if (made.kind == STEP_POWER) {
        power_on(s);
    }
}

static bdd present_state(const script *s, const cone *in)
{
    bdd state = ALWAYS;
    for (uint32_t v = s->p->m->v.count; v-- > 0;) {
        state = is_in_cone(in, v) ? bdd_and(bdd_variable(v) ^ !s->values[v], state) : state;
    }
    return state;
}

bdd as_it_stands(const script *s, const site *at, bdd f)
{
    const model *m = s->p->m;
    return bdd_some_with(bdd_and(m->state, word_variables(&m->v.size)),
                         bdd_and(present_state(s, at->cone), s->sizes), f);
}

uint16_t usual_address(const word *address, bankmap_space space, bdd *set)
{
    const uint32_t first = space == BANKMAP_PORT_SPACE ? 0 : USUAL_START;
    const word rank = word_and(word_subtract(*address, word_of(first)), word_of(UINT16_MAX));
    return (uint16_t)(word_least(&rank, set) + first);
}

/* Of the inputs that lead into a set, the one with the most usual address and the least value. */
static void step_into(script *s, bdd states, const inputs *allowed)
{
    const model *m = s->p->m;
    step best = {.kind = STEP_RESET};
    uint32_t best_rank = UINT32_MAX;
    for (size_t i = 0; i < m->move_count; i++) {
        const step_kind kind = m->moves[i].kind;
        const bankmap_space space = step_space(kind);
        if (kind == STEP_RESET || !is_moved_by(s->at->cone, i) || allowed->of[i] == NEVER) {
            continue;
        }
        bdd options =
            bdd_and(allowed->of[i], as_it_stands(s, s->at, bdd_compose(states, &m->moves[i].next)));
        if (options != NEVER) {
            const uint8_t value = (uint8_t)word_least(&m->v.data, &options);
            const uint16_t address = usual_address(&m->v.address, space, &options);
            const uint32_t rank =
                (uint32_t)kind << 24 | (uint32_t)value << 16 | (uint16_t)(address - USUAL_START);
            best =
                rank < best_rank ? (step){.kind = kind, .address = address, .value = value} : best;
            best_rank = bm_min(rank, best_rank);
        }
    }
    add_step(s, best);
}

/* The usual size if it will do, else the next larger, else the largest. */
static void choose_size(script *s, bdd hit)
{
    const model *m = s->p->m;
    const word shortfall = word_subtract(word_of(USUAL_SIZE), m->image_size);
    const bdd larger = bdd_without(hit, sizes_up_to(m, USUAL_SIZE - 1));
    hit = larger != NEVER ? larger : hit;
    word_least(larger != NEVER ? &m->image_size : &shortfall, &hit);
    const uint32_t index = word_least(&m->v.size, &hit);
    s->sizes = word_matches(&m->v.size, UINT32_MAX, index);
    s->w->size = m->sizes.at[bm_min(index, (uint32_t)m->sizes.count - 1)];
}

/* `rings` has the states that are first reached after each number of steps, `stride` apart. */
static void follow_rings(script *s, bdd *rings, size_t stride, size_t depth, bdd goal,
                         const inputs *allowed)
{
    const model *m = s->p->m;
    choose_size(s, bdd_and(rings[depth * stride], goal));
    rings[depth * stride] =
        bdd_some_with(bdd_and(m->looks, m->buses), bdd_and(rings[depth * stride], s->sizes), goal);
    for (size_t i = depth; i-- > 1;) {
        rings[i * stride] =
            bdd_and(rings[i * stride], step_back(m, s->at->cone, allowed, rings[(i + 1) * stride]));
    }
    for (size_t i = 1; i <= depth; i++) {
        step_into(s, rings[i * stride], allowed);
    }
    s->rest = as_it_stands(s, s->at, goal);
}

bool steer(script *s, const bdd *goals, const inputs *allowed)
{
    const pair *p = s->p;
    const size_t count = p->site_count;
    bdd *seen = must(calloc(count * (MOST_STEPS + 2), sizeof *seen));
    bdd *rings = seen + count;
    bool grows = true;
    s->rest = NEVER;
    for (size_t depth = 0; grows && s->rest == NEVER && s->w->count + depth < MOST_STEPS; depth++) {
        grows = false;
        for (size_t i = 0; i < count && s->rest == NEVER; i++) {
            const bdd goal = bdd_and(goals[i], s->sizes);
            bdd *ring = &rings[depth * count + i];
            s->at = &p->sites[i];
            if (goal != NEVER) {
                *ring = depth == 0
                            ? present_state(s, s->at->cone)
                            : bdd_without(step_on(p->m, s->at->cone, allowed, *(ring - count)),
                                          seen[i]);
                seen[i] = bdd_or(seen[i], *ring);
                grows = grows || *ring != NEVER;
            }
            if (bdd_meets(*ring, goal)) {
                follow_rings(s, rings + i, count, depth, goal, allowed);
            }
        }
    }
    free(seen);
    return s->rest != NEVER && !bdd_is_full();
}
