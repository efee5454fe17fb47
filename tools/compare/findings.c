#include "compare/findings.h"

#include "analysis/notation.h"
#include "compare/blame.h"

static finding *finding_for(const pair *p, finding **list, const finding_key *key)
{
    while (*list && memcmp(&(*list)->key, key, sizeof *key) != 0) {
        list = &(*list)->next;
    }
    if (!*list) {
        *list = bdd_allocate(1, sizeof **list);
        (*list)->key = *key;
        (*list)->goals = bdd_allocate(p->site_count, sizeof(bdd));
    }
    return *list;
}

static finding_key key_of(const model *m, const move *made)
{
    finding_key key = {.group = RESET_STATE, .has_input = true, .kind = made->kind};
    for (side s = SIDE_A; s < SIDES; s++) {
        text latched = no_text;
        for (uint64_t rest = made->decoders[s]; rest != 0;) {
            const bankmap_decoder *d = &m->specs[s]->decoders[bm_take_lowest(&rest)];
            const text transfer = transfer_text(m->specs[s], d);
            if ((bm_value_signals(&d->value) & BM_BUS_SIGNALS) != 0 &&
                !strstr(latched.s, transfer.s)) {
                text_join(&latched, " or ", transfer.s);
            }
            key.decoded |= 1U << s;
        }
        if (made->decoders[1 - s] != 0) {
            snprintf(key.transfers[s], sizeof key.transfers[s], "%.127s", latched.s);
        }
    }
    if (made->kind != STEP_RESET) {
        key.group = made->decoders[SIDE_A] != 0 ? DECODED_WRITES : IGNORED_WRITES;
    }
    return key;
}

/* The inputs of a move after which, from power-on, a side's window takes a rule. */
static bdd picking_rule(const model *m, const site *at, side s, size_t rule, const move *made)
{
    const bankmap_window *window = at->spots[s].window;
    if (!window || rule >= window->rule_count[BANKMAP_READ]) {
        return ALWAYS;
    }
    const wires w = wires_of(m, s, &m->v.place, false);
    return bdd_some_with(bdd_and(m->state, m->looks), m->start,
                         bdd_compose(rule_applies(&w, window, BANKMAP_READ, rule), &made->next));
}

/* Values that make a window take another rule have another cause, such as a 0 that counts as 1. */
static void add_blamed(const pair *p, finding **list, size_t index, bdd blamed)
{
    enum { RULES = 4 };
    const move *made = &p->m->moves[index];
    finding_key key = key_of(p->m, made);
    const site *first = NULL;
    EACH_SITE (p) {
        if (!first && blamed != NEVER && is_switched(at) && key.group == DECODED_WRITES &&
            is_moved_by(at->cone, index)) {
            const bdd harm = at->effects[OTHER_BYTES];
            const bdd sound = bdd_without(within(at->cone, p->m->start), harm);
            first = inputs_between(p->m, at->cone, index, blamed, sound, harm) != NEVER ? at : NULL;
        }
    }
    bdd rest = blamed;
    for (uint32_t rules = 0; rest != NEVER && !bdd_is_full(); rules++) {
        const bdd part =
            !first || rules == RULES * RULES
                ? rest
                : bdd_and(rest, bdd_and(picking_rule(p->m, first, SIDE_A, rules / RULES, made),
                                        picking_rule(p->m, first, SIDE_B, rules % RULES, made)));
        key.rules = part != blamed ? rules + 1 : 0;
        if (part != NEVER) {
            finding_for(p, list, &key)->cause.of[index] = part;
        }
        rest = bdd_without(rest, part);
    }
}

/* Each finding is tried alone among the safe inputs. One that does no harm there joins them. */
static finding *find_by_input(const pair *p, bdd sizes, inputs *safe)
{
    model *m = p->m;
    const inputs before = *safe;
    finding *list = NULL;
    take_out_blamed(p, sizes, safe);
    for (size_t i = 0; i < m->move_count; i++) {
        add_blamed(p, &list, i, bdd_without(before.of[i], safe->of[i]));
    }
    for (finding *f = list; f; f = f->next) {
        bool does_harm = false;
        for (size_t i = 0; i < m->move_count; i++) {
            f->allowed.of[i] = bdd_or(safe->of[i], f->cause.of[i]);
            f->accesses = bdd_or(f->accesses, f->cause.of[i]);
        }
        EACH_SITE (p) {
            const bdd harm = is_switched(at) ? bdd_and(at->effects[OTHER_BYTES], sizes) : NEVER;
            const bdd reached = harm != NEVER ? reach(m, at->cone, &f->allowed) : NEVER;
            if (bdd_meets(reached, harm)) {
                f->goals[at - p->sites] =
                    bdd_and(step_on(m, at->cone, &f->allowed, bdd_without(reached, harm)), harm);
                does_harm = does_harm || f->goals[at - p->sites] != NEVER;
            }
        }
        *safe = does_harm ? *safe : f->allowed;
    }
    return list;
}

static void add_goal(const pair *p, finding **list, const site *at, finding_key key, bdd goal,
                     const inputs *allowed)
{
    key.space = at->space;
    if (key.group == WINDOWS && at->direction == BANKMAP_READ) {
        memcpy(key.shapes, at->shapes, sizeof key.shapes);
    }
    if (goal != NEVER) {
        finding *f = finding_for(p, list, &key);
        f->goals[at - p->sites] = goal;
        f->allowed = *allowed;
    }
}

/* The differences that no input is blamed for. */
static void find_by_state(const pair *p, finding **list, const site *at, const inputs *safe)
{
    model *m = p->m;
    const inputs *allowed = at->direction == BANKMAP_READ ? safe : &m->all;
    for (effect e = 0; e < EFFECTS; e++) {
        const bdd reached = at->effects[e] != NEVER ? reach(m, at->cone, allowed) : NEVER;
        const bool is_undefined = e == UNDEFINED_ON_A || e == UNDEFINED_ON_B;
        finding_key key = {.group = is_undefined ? RESET_STATE : WINDOWS, .effect = e};
        bdd goal = bdd_and(reached, at->effects[e]);
        if (e == OTHER_BYTES && is_switched(at)) {
            const bdd can_be_mended = bdd_some_with(m->state, reached, bdd_not(at->differs));
            goal = bdd_and(within(at->cone, m->start), at->effects[e]);
            add_goal(p, list, at, (finding_key){.group = RESET_STATE}, bdd_and(goal, can_be_mended),
                     allowed);
            goal = bdd_without(goal, can_be_mended);
        }
        key.group = e == PAST_END ? IMAGE_SIZE : key.group;
        add_goal(p, list, at, key, goal, allowed);
    }
}

/* A difference that first shows at the top of a stretch of sizes shows as soon as the image holds
 * the byte that is read. */
static uint32_t smallest_size(const pair *p, const finding *f)
{
    bdd sizes = f->sizes;
    const uint32_t index =
        bm_min(word_least(&p->m->v.size, &sizes), (uint32_t)p->m->sizes.count - 1);
    uint32_t smallest = p->m->sizes.at[index];
    const uint32_t before = index != 0 ? p->m->sizes.at[index - 1] : smallest;
    EACH_SITE (p) {
        for (side s = SIDE_A; s < SIDES && before + SIZE_STEP < smallest; s++) {
            const sight *seen = &at->seen[s];
            const word offset = offset_of(seen);
            bdd goal = bdd_and(bdd_and(f->goals[at - p->sites], sizes), seen->is[IS_IMAGE]);
            const uint32_t least = goal != NEVER ? word_least(&offset, &goal) : smallest - 1;
            smallest = bm_min(smallest, bm_max(before, least - least % SIZE_STEP) + SIZE_STEP);
        }
    }
    return smallest;
}

/* What shows only with an image that A cannot address is an addition. */
static void sum_up(const pair *p, finding *f)
{
    const model *m = p->m;
    bool fits = false;
    for (size_t i = 0; i < p->site_count; i++) {
        fits = fits || bdd_meets(f->goals[i], p->addressable);
    }
    f->is_addition = !fits || f->key.effect >= FILLS_OPEN_BUS;
    for (size_t i = 0; i < p->site_count; i++) {
        f->goals[i] = bdd_and(f->goals[i], fits ? p->addressable : ALWAYS);
        const bdd looks = bdd_some(bdd_and(m->state, m->buses), f->goals[i]);
        f->places = bdd_or(f->places, bdd_some(word_variables(&m->v.size), looks));
        f->sizes = bdd_or(f->sizes, bdd_some(word_variables(&m->v.place), looks));
        f->key.space = looks != NEVER ? bm_min(f->key.space, p->sites[i].space) : f->key.space;
    }
    f->from_size = f->sizes != NEVER ? smallest_size(p, f) : 0;
}

static uint64_t weight_of(const pair *p, const finding *f)
{
    bdd accesses = f->accesses;
    const uint64_t address = f->key.has_input ? word_least(&p->m->v.address, &accesses) : 0;
    return (uint64_t)f->is_addition << 60 | (uint64_t)f->key.group << 56 |
           (f->key.has_input ? (uint64_t)f->from_size << 16 | address : f->key.effect);
}

/* A reset that only brings back what was wrong at power-on is no further difference. */
static bool is_told(const finding *list, const finding *f)
{
    bool told = f->sizes == NEVER;
    for (; list && f->key.has_input && f->key.kind == STEP_RESET; list = list->next) {
        told = told || (list->key.group == RESET_STATE && list->key.effect == OTHER_BYTES &&
                        !list->key.has_input && !bdd_meets(f->places, bdd_not(list->places)));
    }
    return told;
}

static void merge(const pair *p, finding **sorted, finding *more)
{
    while (more) {
        finding *f = more;
        finding **at = sorted;
        more = more->next;
        f->key.space = f->key.has_input ? BANKMAP_PORT_SPACE : f->key.space;
        sum_up(p, f);
        if (is_told(*sorted, f)) {
            continue;
        }
        while (*at && weight_of(p, *at) <= weight_of(p, f)) {
            at = &(*at)->next;
        }
        f->next = *at;
        *at = f;
    }
}

finding *find_differences(const pair *p, inputs *safe)
{
    finding *sorted = NULL;
    finding *by_state = NULL;
    *safe = p->m->all;
    finding *by_input = find_by_input(p, p->addressable, safe);
    EACH_SITE (p) {
        find_by_state(p, &by_state, at, safe);
    }
    inputs safe_at_any_size = *safe;
    merge(p, &sorted, by_state);
    merge(p, &sorted, by_input);
    merge(p, &sorted, find_by_input(p, bdd_not(p->addressable), &safe_at_any_size));
    return sorted;
}
