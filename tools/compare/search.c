#include "compare/search.h"

#include "compare/novelty.h"

#include <stdlib.h>

/* Work is counted, not timed, so that every machine gives the same answer. */
enum {
    WORK_LIMIT = 8000000,
    OVERTIME = 3,
    STATE_LIMIT = 500000,
    NOVELTY_WORK = 3,
    FAVOURED_RESETS = 4
};

typedef struct walk {
    search *search;
    cone *cone;
    table verdicts;
    judgement *judgements;
    uint64_t (*last_blamed)[2]; /* by trigger: a repeat of the same change needs no new blame */
    novelty novelty;
    table favoured[NOTHING_NEW]; /* state numbers */
    uint64_t work;
    uint32_t state_limit, resets;
    bool dropped_states;
} walk;

static uint32_t judge_state(walk *w, const bm_registers registers[SIDES])
{
    const cone *c = w->cone;
    for (size_t i = 0; i < c->site_count; i++) {
        w->work += judge(c->pair, &c->sites[i], registers, c->sizes, &w->judgements[i]);
    }
    return table_add(&w->verdicts, w->judgements);
}

static void suspect_of(walk *w, suspect found)
{
    table *suspects = &w->search->suspects;
    const size_set sizes = found.sizes;
    found.key.cone = (uint32_t)(w->cone - w->search->cones);
    found.size = (uint32_t)example_size(w->cone->pair, sizes, &found.rank);
    /* Small values make the best examples, except 0. */
    found.rank = found.rank << 8 |
                 (found.move != NO_MOVE ? (uint8_t)(w->cone->moves[found.move].data - 1) : 0);
    suspect *known = table_at(suspects, table_add(suspects, &found.key));
    found.sizes |= known->sizes;
    if (known->sizes == 0 || found.depth < known->depth ||
        (found.depth == known->depth && found.rank < known->rank)) {
        *known = found;
    }
    known->sizes = found.sizes;
}

/* The sizes at which a site already shows an effect, or one that would explain it. */
static size_set already(const judgement *before, effect e)
{
    size_set sizes = before->sizes[e];
    for (effect other = 0; other < EFFECTS; other++) {
        sizes |= only_adds(other) ? 0 : before->sizes[other];
    }
    return sizes;
}

static bool is_known(const walk *w, suspect_key key, uint32_t trigger)
{
    key.cone = (uint32_t)(w->cone - w->search->cones);
    key.cause = BY_WRITE;
    key.trigger = trigger;
    return table_find(&w->search->suspects, &key) != TABLE_MISSING;
}

/* A write that A decodes takes the blame unless a detour came before it. Then the detour does,
 * unless the write is known to do the same alone. */
static void blame(walk *w, uint32_t from, uint32_t move_index, uint32_t verdict)
{
    const cone *c = w->cone;
    const state *parent = state_at(c, from);
    const bool is_latent = move_index < c->decoded_count && parent->detour != NO_MOVE;
    const uint32_t made = c->moves[move_index].trigger;
    const uint32_t trigger = is_latent ? c->moves[parent->detour].trigger : made;
    uint64_t *last = w->last_blamed[made == RESET_LINE ? c->triggers.classes.count : made];
    const uint64_t change[2] = {(uint64_t)parent->verdict << 32 | verdict,
                                (uint64_t)trigger << 32 | parent->depth};
    if (parent->verdict == verdict || memcmp(last, change, sizeof change) == 0) {
        return;
    }
    memcpy(last, change, sizeof change);
    const judgement *before = table_at(&w->verdicts, parent->verdict);
    const judgement *after = table_at(&w->verdicts, verdict);
    suspect found = {
        .key = {.cause = trigger == RESET_LINE ? BY_RESET : BY_WRITE, .trigger = trigger},
        .needs_detour = is_latent,
        .state = from,
        .move = move_index,
        .depth = parent->depth + 1};
    for (uint32_t i = 0; i < c->site_count; i++, w->work++) {
        for (effect e = 0; e < EFFECTS; e++) {
            found.sizes = after[i].sizes[e] != 0 ? after[i].sizes[e] & ~already(&before[i], e) : 0;
            found.key.site = i;
            found.key.effect = e;
            if (found.sizes != 0 && !(is_latent && is_known(w, found.key, made))) {
                suspect_of(w, found);
                w->work++;
            }
        }
    }
}

/* Returns the state's verdict, and keeps the state if it is new. */
static uint32_t reach(walk *w, const bm_registers registers[SIDES], state how)
{
    cone *c = w->cone;
    uint32_t key[MOST_STATE_WORDS];
    pack_state(c, registers, key);
    uint32_t index = table_find(&c->states, key);
    if (index != TABLE_MISSING) {
        return state_at(c, index)->verdict;
    }
    novelty_tier tier = note_state(&w->novelty, registers);
    /* What a reset leaves behind may show only after a further write. */
    if (how.depth != 0 && c->moves[how.move].trigger == RESET_LINE &&
        w->resets++ < FAVOURED_RESETS) {
        tier = NEW_FEATURE;
    }
    how.verdict = judge_state(w, registers);
    w->work += NOVELTY_WORK;
    if (tier == NOTHING_NEW && c->states.count >= w->state_limit) {
        w->dropped_states = true;
        return how.verdict;
    }
    index = table_add(&c->states, key);
    *state_at(c, index) = how;
    if (tier != NOTHING_NEW) {
        table_add(&w->favoured[tier], &index);
    }
    return how.verdict;
}

static void expand(walk *w, uint32_t index, uint32_t move_count)
{
    const cone *c = w->cone;
    const state from = *state_at(c, index);
    bm_registers before[SIDES];
    bm_registers after[SIDES];
    if (from.moves_tried >= move_count) {
        return;
    }
    unpack_state(c, index, before);
    for (uint32_t m = from.moves_tried; m < move_count; m++, w->work++) {
        make_move(c, &c->moves[m], before, after);
        const state how = {index, m, from.depth + 1, m < c->decoded_count ? from.detour : m, 0, 0};
        blame(w, index, m, reach(w, after, how));
    }
    state_at(c, index)->moves_tried = move_count;
}

static uint32_t favoured_state(const walk *w, novelty_tier tier, uint32_t position)
{
    return *(const uint32_t *)table_at(&w->favoured[tier], position);
}

/* Breadth first for a third of the work, which finishes a small mapper and keeps the examples
 * shortest. After that the novel states go first. */
static void explore(walk *w, uint32_t move_count, uint64_t allowance)
{
    const uint64_t start = w->work;
    uint32_t next[NOTHING_NEW + 1] = {0};
    while (next[NOTHING_NEW] < w->cone->states.count) {
        const uint64_t used = w->work - start;
        const bool is_picky = used > allowance / 3;
        if (is_picky && next[NEW_FEATURE] < w->favoured[NEW_FEATURE].count &&
            used <= OVERTIME * allowance) {
            expand(w, favoured_state(w, NEW_FEATURE, next[NEW_FEATURE]++), move_count);
        } else if (used > allowance) {
            return;
        } else if (is_picky && next[NEW_PAIR] < w->favoured[NEW_PAIR].count) {
            expand(w, favoured_state(w, NEW_PAIR, next[NEW_PAIR]++), move_count);
        } else {
            expand(w, next[NOTHING_NEW]++, move_count);
        }
    }
}

static void power_on(walk *w)
{
    const cone *c = w->cone;
    const uint32_t verdict = reach(w, c->power_on, (state){.detour = NO_MOVE});
    for (uint32_t i = 0; i < c->site_count; i++) {
        for (effect e = 0; e < EFFECTS; e++) {
            const size_set sizes = ((const judgement *)table_at(&w->verdicts, verdict))[i].sizes[e];
            if (sizes != 0) {
                suspect_of(
                    w, (suspect){.key = {.site = i, .effect = e}, .sizes = sizes, .move = NO_MOVE});
            }
        }
    }
}

static void measure_coverage(const walk *w)
{
    search *s = w->search;
    const cone *c = w->cone;
    s->states_seen += c->states.count;
    s->is_complete = s->is_complete && !w->dropped_states;
    for (uint32_t i = 0; i < c->states.count; i++) {
        if (state_at(c, i)->moves_tried == c->move_count) {
            s->states_expanded++;
        } else {
            s->is_complete = false;
        }
    }
    for (uint32_t i = 0; i < w->favoured[NEW_FEATURE].count; i++) {
        const state *novel = state_at(c, favoured_state(w, NEW_FEATURE, i));
        s->has_every_bit = s->has_every_bit && novel->moves_tried == c->move_count;
    }
}

static uint64_t search_cone(search *s, cone *c, uint64_t allowance)
{
    const size_t verdict_size = c->site_count * sizeof(judgement);
    walk *w = must(calloc(1, sizeof *w));
    w->search = s;
    w->cone = c;
    w->novelty.cone = c;
    w->state_limit = (uint32_t)(allowance * STATE_LIMIT / WORK_LIMIT);
    w->verdicts = (table){.key_size = verdict_size, .item_size = verdict_size};
    w->judgements = must(malloc(verdict_size));
    w->last_blamed = must(calloc(c->triggers.classes.count + 1U, sizeof *w->last_blamed));
    w->favoured[NEW_FEATURE] = w->favoured[NEW_PAIR] =
        (table){.key_size = sizeof(uint32_t), .item_size = sizeof(uint32_t)};
    power_on(w);
    explore(w, c->decoded_count, allowance / 2);
    explore(w, c->move_count, allowance - bm_min((uint32_t)w->work, (uint32_t)allowance / 2));
    measure_coverage(w);
    const uint64_t work = w->work;
    table_free(&w->verdicts);
    table_free(&w->favoured[NEW_FEATURE]);
    table_free(&w->favoured[NEW_PAIR]);
    free(w->judgements);
    free(w->last_blamed);
    free(w);
    return work;
}

/* Small cones go first, and leave the work that they do not need to the large. */
static int fewest_moves_first(const void *left, const void *right)
{
    const cone *a = left;
    const cone *b = right;
    const uint64_t x[] = {a->move_count, a->sites->first, a->sites->direction, a->sizes};
    const uint64_t y[] = {b->move_count, b->sites->first, b->sites->direction, b->sizes};
    size_t i = 0;
    while (i + 1 < BM_COUNT(x) && x[i] == y[i]) {
        i++;
    }
    return (x[i] > y[i]) - (x[i] < y[i]);
}

void run_search(search *s, const bankmap_spec *a, const bankmap_spec *b, uint32_t size)
{
    *s = (search){.pair = pair_up(a, b, size),
                  .suspects = {.key_size = sizeof(suspect_key), .item_size = sizeof(suspect)},
                  .is_complete = true,
                  .has_every_bit = true};
    s->sites[BANKMAP_READ] = find_sites(s->pair, BANKMAP_READ);
    s->sites[BANKMAP_WRITE] = find_sites(s->pair, BANKMAP_WRITE);
    s->cones = find_cones(s->pair, s->sites, &s->cone_count);
    qsort(s->cones, s->cone_count, sizeof *s->cones, fewest_moves_first);
    uint64_t left = WORK_LIMIT;
    for (size_t i = 0; i < s->cone_count; i++) {
        const uint64_t share = left / (s->cone_count - i);
        const uint64_t work = search_cone(s, &s->cones[i], share);
        left -= work < share ? work : share;
    }
}

void search_free(search *s)
{
    for (size_t i = 0; i < s->cone_count; i++) {
        cone_free(&s->cones[i]);
    }
    partition_free(&s->sites[BANKMAP_READ]);
    partition_free(&s->sites[BANKMAP_WRITE]);
    table_free(&s->suspects);
    free(s->cones);
    free(s->pair);
}
