/* The arrangement that is wanted is one of A's states, held in the variables for next values. */
#include "compare/arrangement.h"

#include "compare/effects.h"
#include "engine/geometry.h"

typedef struct shown_window {
    const bankmap_window *window;
    sight wanted;   /* at its first address. IS_KEPT says that it is RAM and can be written. */
    bdd is_wanted;  /* it has ROM or RAM, and nothing undefined */
    bdd is_met;     /* both mappers show that, or nothing is wanted */
    bdd agrees;     /* A shows something there, and B the same at every size */
    bdd own, joint; /* stand for the cones of A alone, and of both */
} shown_window;

typedef struct question {
    const pair *p;
    substitution to_next;
    inputs decoded, safe;
    bdd sizes;
    shown_window windows[BANKMAP_MAX_WINDOWS];
    size_t count;
} question;

static bdd mismatch_in(const pair *p, uint32_t first, uint32_t end)
{
    bdd found = NEVER;
    for (uint32_t next = 0; first < end; first = next) {
        next = stretch_end(p, first);
        site read = bare_site(p, BANKMAP_READ, first, next);
        const site write = bare_site(p, BANKMAP_WRITE, first, next);
        judge(p, &read);
        const bdd lacks_ram =
            bdd_without(bdd_and(write.seen[SIDE_A].is[IS_RAM], read.seen[SIDE_A].is[IS_RAM]),
                        write.seen[SIDE_B].is[IS_RAM]);
        const bdd is_luck =
            bdd_without(bdd_without(read.where, is_certain(&read.seen[SIDE_B])),
                        bdd_or(read.seen[SIDE_A].is[IS_OPEN], read.seen[SIDE_A].is[IS_PAST_END]));
        found = bdd_or(
            found, bdd_or(bdd_without(read.effects[OTHER_BYTES], read.seen[SIDE_A].is[IS_PAST_END]),
                          is_luck));
        found = bdd_or(found, bdd_and(lacks_ram, write.where));
    }
    return bdd_some(word_variables(&p->m->v.place), found);
}

static shown_window describe(question *q, const bankmap_window *window)
{
    model *m = q->p->m;
    const uint32_t start = window->places[0].start;
    const bdd places = word_variables(&m->v.place);
    const bdd at_start = word_matches(&m->v.place, UINT32_MAX, start);
    sight seen = look(m, SIDE_A, (spot){BANKMAP_READ, window, start, 0});
    seen.is[IS_KEPT] = bdd_and(seen.is[IS_RAM],
                               look(m, SIDE_A, (spot){BANKMAP_WRITE, window, start, 0}).is[IS_RAM]);
    bdd shows = bdd_or(bdd_without(seen.is[IS_IMAGE], seen.is[IS_PAST_END]), seen.is[IS_RAM]);
    shows = bdd_and(bdd_some_with(places, at_start, bdd_and(shows, is_certain(&seen))), q->sizes);
    shown_window made = {.window = window, .is_wanted = bdd_compose(shows, &q->to_next)};
    const bdd mismatch = mismatch_in(q->p, start, start + window->size);
    bdd equal = bdd_without(shows, mismatch);
    made.agrees = bdd_without(bdd_some(word_variables(&m->v.size), shows),
                              bdd_some_with(word_variables(&m->v.size), mismatch, q->sizes));
    made.own = cone_variables(cone_of_sights(m, &seen, 1));
    made.joint = bdd_and(made.own, cone_variables(cone_of(m, &mismatch, 1)));
    for (size_t part = SIGHT_PARTS; part-- > 0;) {
        if (part >= OFFSET || part == IS_IMAGE || part == IS_RAM ||
            (part >= IS_KEPT && part < BYTE)) {
            const bdd now = bdd_some_with(places, at_start, seen.is[part]);
            made.wanted.is[part] = bdd_compose(now, &q->to_next);
            equal = bdd_without(equal, bdd_xor(now, made.wanted.is[part]));
        }
    }
    made.is_met = bdd_or(bdd_not(made.is_wanted), equal);
    return made;
}

/* Whether a move changes something that this window has, and not every other. */
static bool moves_alone(const question *q, size_t window, const cone *own, size_t index)
{
    const model *m = q->p->m;
    bool found = false;
    for (uint32_t v = 0; v < m->v.count && !found; v++) {
        for (size_t other = 0; is_in_cone(own, v) &&
                               m->moves[index].next.by[v] != bdd_variable(v) && other < q->count;
             other++) {
            found = found || (other != window &&
                              bdd_meets(q->windows[other].joint, bdd_not(bdd_variable(v))));
        }
    }
    return found;
}

/* Some of the reachable states: the windows are set in turn by writes that change no mode, and each
 * time only the states are kept where that window agrees. That is enough for most pairs, and far
 * less work than all states. */
static bdd set_in_turn(const question *q, uint32_t windows, cone *all)
{
    model *m = q->p->m;
    bdd states = within(all, m->start);
    for (size_t i = 0; i < q->count; i++) {
        const cone *own = cone_of(m, &q->windows[i].joint, 1);
        inputs plain = {{NEVER}};
        for (size_t k = 0; k < m->move_count; k++) {
            plain.of[k] =
                !m->moves[k].sets_a_mode && moves_alone(q, i, own, k) ? q->decoded.of[k] : NEVER;
        }
        if ((windows >> i & 1) != 0) {
            states = reach_from(m, all, &plain, states);
            states = bdd_meets(states, q->windows[i].agrees) ? bdd_and(states, q->windows[i].agrees)
                                                             : states;
        }
    }
    return states;
}

/* The arrangements that some states have on both. Each variable goes once no window needs it. */
static bdd arrangements_in(const question *q, uint32_t windows, bdd states)
{
    while (windows != 0) {
        const shown_window *w = &q->windows[bm_take_lowest32(&windows)];
        bdd dropped = q->p->m->state;
        for (uint32_t later = windows; later != 0;) {
            dropped = bdd_some(q->windows[bm_take_lowest32(&later)].joint, dropped);
        }
        states = bdd_some_with(dropped, states, w->is_met);
    }
    return states;
}

/* The arrangements of some windows that can never be on both. The quick ways are tried first. */
static bdd missing_among(const question *q, uint32_t windows)
{
    model *m = q->p->m;
    bdd own = ALWAYS;
    bdd joint = ALWAYS;
    for (size_t i = 0; i < q->count; i++) {
        if ((windows >> i & 1) != 0) {
            own = bdd_and(own, q->windows[i].own);
            joint = bdd_and(joint, q->windows[i].joint);
        }
    }
    cone *both = cone_of(m, &joint, 1);
    bdd missing =
        bdd_and(q->sizes, bdd_compose(reach(m, cone_of(m, &own, 1), &q->decoded), &q->to_next));
    for (size_t way = bm_is_power_of_two(windows) ? 2 : 0; missing != NEVER && way < 3; way++) {
        const bdd states = way == 0 ? set_in_turn(q, windows, both)
                                    : reach(m, both, way == 1 ? &q->safe : &q->decoded);
        missing = bdd_without(missing, arrangements_in(q, windows, bdd_and(states, q->sizes)));
    }
    return missing;
}

static arrangement name_one(const question *q, uint32_t windows, bdd missing)
{
    const model *m = q->p->m;
    const bankmap_spec *spec = m->specs[SIDE_A];
    arrangement found = {.from_size = word_least(&m->image_size, &missing)};
    found.from_size =
        bdd_meets(q->sizes, sizes_up_to(m, found.from_size - 1)) ? found.from_size : 0;
    for (const shown_window *w = q->windows; w != q->windows + q->count; w++) {
        if ((windows >> (w - q->windows) & 1) == 0 || !bdd_meets(missing, w->is_wanted)) {
            continue;
        }
        const word offset = offset_of(&w->wanted);
        const word kind = {{w->wanted.is[IS_KEPT], bdd_not(w->wanted.is[IS_IMAGE])}};
        missing = bdd_and(missing, w->is_wanted);
        const bool is_ram = word_least(&kind, &missing) != 0;
        const uint32_t first = word_least(&offset, &missing);
        uint8_t bank_bits = 0;
        for (size_t i = w->window->rule_count[BANKMAP_READ]; i-- > 0;) {
            const bankmap_rule *rule = &w->window->rules[BANKMAP_READ][i];
            const bool is_of_kind =
                rule->memory != BANKMAP_NONE && (is_ram ? bm_is_ram(&spec->memories[rule->memory])
                                                        : rule->memory == bm_image_memory(spec));
            bank_bits = is_of_kind ? rule->bank_bits : bank_bits;
        }
        const uint32_t start = w->window->places[0].start;
        text_join(&found.banks, " together with ",
                  text_of("%sbank %s at %s", is_ram ? "RAM " : "",
                          number_text(first >> bank_bits).s,
                          range_text(start, start + w->window->size - 1).s)
                      .s);
    }
    return found;
}

/* Few windows are tried before all, which is quicker and names a shorter arrangement. */
arrangement find_missing_arrangement(const pair *p, const inputs *safe)
{
    model *m = p->m;
    question *q = bdd_allocate(1, sizeof *q);
    const uint32_t most = bm_min(largest_size(m->specs[SIDE_A]), largest_size(m->specs[SIDE_B]));
    q->p = p;
    q->to_next = bdd_substitution(m->v.count);
    for (uint32_t v = 0; v < m->v.count; v++) {
        bdd_put(&q->to_next, bdd_variable(v),
                m->is_state[v] ? bdd_next(bdd_variable(v)) : bdd_variable(v));
    }
    for (uint32_t i = 0; i < m->sizes.count; i++) {
        const uint32_t size = m->sizes.at[i];
        const bool counts =
            size <= most && (bm_is_power_of_two(size) || size == most || m->sizes.count == 1);
        q->sizes = bdd_or(q->sizes, counts ? word_matches(&m->v.size, UINT32_MAX, i) : NEVER);
    }
    for (size_t i = 0; i < m->move_count; i++) {
        q->decoded.of[i] = m->moves[i].decoders[SIDE_A] != 0 && m->moves[i].kind != STEP_SNOOP
                               ? m->all.of[i]
                               : NEVER;
        q->safe.of[i] = bdd_and(q->decoded.of[i], safe->of[i]);
    }
    uint32_t pairs[BANKMAP_MAX_WINDOWS * BANKMAP_MAX_WINDOWS];
    size_t pair_count = 0;
    for (size_t i = 0; i < m->specs[SIDE_A]->window_count; i++) {
        q->windows[q->count++] = describe(q, &m->specs[SIDE_A]->windows[i]);
        const bdd missing = missing_among(q, 1U << i);
        if (missing != NEVER) {
            return name_one(q, 1U << i, missing);
        }
        for (size_t other = 0; other < i; other++) {
            pairs[pair_count++] = 1U << i | 1U << other;
        }
    }
    const uint32_t all = bm_ones((uint32_t)q->count);
    for (size_t i = 0; i <= pair_count; i++) {
        const bdd missing = missing_among(q, i < pair_count ? pairs[i] : all);
        if (missing != NEVER) {
            return name_one(q, i < pair_count ? pairs[i] : all, missing);
        }
    }
    return (arrangement){{""}, 0};
}
