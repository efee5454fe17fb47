#include "compare/effects.h"

#include "engine/geometry.h"

/* Each part of a sight is judged alone, so that one undefined bit excuses no other. */
typedef struct contrast {
    bdd actual;        /* a part differs, with the undefined bits as they happen to be */
    bdd relied[SIDES]; /* and is defined on this side */
    bdd sure;          /* and on both */
} contrast;

static void weigh(contrast *total, bdd when, const sight seen[SIDES], size_t first, size_t count)
{
    contrast c = {0};
    for (size_t part = first + count; when != NEVER && part-- > first;) {
        const bdd differs = bdd_xor(seen[SIDE_A].is[part], seen[SIDE_B].is[part]);
        c.actual = bdd_or(c.actual, differs);
        c.sure = bdd_or(c.sure, bdd_without(differs, bdd_or(seen[SIDE_A].doubt[part],
                                                            seen[SIDE_B].doubt[part])));
        for (side s = SIDE_A; s < SIDES; s++) {
            c.relied[s] = bdd_or(c.relied[s], bdd_without(differs, seen[s].doubt[part]));
        }
    }
    total->actual = bdd_or(total->actual, bdd_and(when, c.actual));
    total->sure = bdd_or(total->sure, bdd_and(when, c.sure));
    for (side s = SIDE_A; s < SIDES; s++) {
        total->relied[s] = bdd_or(total->relied[s], bdd_and(when, c.relied[s]));
    }
}

static bdd on_both(const sight seen[SIDES], sight_part part)
{
    return bdd_and(seen[SIDE_A].is[part], seen[SIDE_B].is[part]);
}

static bdd on_neither(const sight seen[SIDES], sight_part part)
{
    return bdd_not(bdd_or(seen[SIDE_A].is[part], seen[SIDE_B].is[part]));
}

/* What reads give before anything is stored. */
static contrast contrast_contents(const sight seen[SIDES])
{
    contrast c = {0};
    weigh(&c, ALWAYS, seen, IS_IMAGE, 1);
    weigh(&c, on_both(seen, IS_IMAGE), seen, OFFSET, WORD_BITS);
    weigh(&c, on_neither(seen, IS_IMAGE), seen, BYTE, 8);
    return c;
}

static void weigh_cells(contrast *c, bdd clashing, const site *at, bdd when)
{
    const bdd clashes = when != NEVER ? bdd_and(when, bdd_compose(clashing, &at->cells)) : NEVER;
    weigh(c, clashes, at->seen, OFFSET, WORD_BITS);
    weigh(c, clashes, at->seen, RANK, 2);
}

/* Where a side reaches a cell of RAM that is in a set. */
static bdd reaches(const site *at, side s, bdd cells)
{
    return at->seen[s].is[IS_RAM] != NEVER
               ? bdd_and(at->seen[s].is[IS_RAM], bdd_compose(cells, &at->cells))
               : NEVER;
}

static void judge_read(const pair *p, site *at)
{
    sight live[SIDES] = {at->seen[SIDE_A], at->seen[SIDE_B]};
    const sight *a = &at->seen[SIDE_A];
    for (side s = SIDE_A; s < SIDES; s++) {
        live[s].is[IS_RAM] = reaches(at, s, p->reached[BANKMAP_WRITE][s]); /* else it is constant */
    }
    contrast c = contrast_contents(at->seen);
    /* RAM that holds the image differs from ROM only by the writes that reach it. */
    weigh(&c, on_neither(live, IS_IMAGE), live, IS_RAM, 1);
    weigh_cells(&c, p->clashing[BANKMAP_READ], at, on_both(live, IS_RAM));
    const bdd is_empty =
        bdd_without(a->is[IS_OPEN], bdd_or(a->is[IS_PAST_END], at->seen[SIDE_B].is[IS_OPEN]));
    const bdd is_wrong = bdd_without(c.sure, is_empty);
    /* A state that is wrong with a larger image too is no matter of size. */
    const bdd is_wrong_inside = bdd_some_with(
        word_variables(&p->m->v.size), bdd_without(is_wrong, a->is[IS_PAST_END]), p->addressable);
    at->differs = c.actual;
    at->effects[FILLS_OPEN_BUS] = bdd_and(c.relied[SIDE_A], is_empty);
    at->effects[PAST_END] = bdd_without(bdd_and(is_wrong, a->is[IS_PAST_END]), is_wrong_inside);
    at->effects[OTHER_BYTES] = bdd_without(is_wrong, at->effects[PAST_END]);
    at->effects[UNDEFINED_ON_B] = bdd_without(c.relied[SIDE_A], bdd_or(is_empty, c.sure));
    at->effects[UNDEFINED_ON_A] = bdd_without(c.relied[SIDE_B], c.relied[SIDE_A]);
}

static bool chips_differ(const model *m)
{
    bankmap_chip chips[SIDES];
    for (side s = SIDE_A; s < SIDES; s++) {
        memcpy(&chips[s], m->specs[s]->chip, sizeof *chips);
        chips[s].title = NULL;
    }
    const uint8_t *bytes = (const uint8_t *)chips;
    return memcmp(bytes, bytes + sizeof *chips, sizeof *chips) != 0 ||
           m->specs[SIDE_A]->memories[bm_image_memory(m->specs[SIDE_A])].ignores_reset !=
               m->specs[SIDE_B]->memories[bm_image_memory(m->specs[SIDE_B])].ignores_reset;
}

static void judge_write(const pair *p, site *at)
{
    const sight *a = &at->seen[SIDE_A];
    const sight *b = &at->seen[SIDE_B];
    const bdd flash_a = p->takes_commands[SIDE_A] ? a->is[IS_FLASH] : NEVER;
    const bdd flash_b = p->takes_commands[SIDE_B] ? b->is[IS_FLASH] : NEVER;
    const bdd both_flash = bdd_and(flash_a, flash_b);
    const bdd is_read_on_a = reaches(at, SIDE_A, p->reached[BANKMAP_READ][SIDE_A]);
    contrast moved = {0};
    weigh_cells(&moved, p->clashing[BANKMAP_WRITE], at, on_both(at->seen, IS_RAM));
    weigh(&moved, bdd_or(bdd_and(is_read_on_a, b->is[IS_RAM]), both_flash), at->seen, IS_KEPT, 1);
    weigh(&moved, both_flash, at->seen, OFFSET, WORD_BITS);
    at->differs = ALWAYS;
    at->effects[STORE_LOST] =
        bdd_or(bdd_without(is_read_on_a, b->is[IS_RAM]), bdd_without(flash_a, flash_b));
    at->effects[STORE_ADDED] = bdd_without(reaches(at, SIDE_B, p->shared), a->is[IS_RAM]);
    at->effects[STORE_MOVED] = moved.relied[SIDE_A];
    at->effects[OTHER_CHIP] = both_flash != NEVER && chips_differ(p->m) ? both_flash : NEVER;
    at->effects[FLASH_ADDED] = bdd_without(flash_b, flash_a);
    /* Where the windows already show different things, the same fault would be told twice. */
    contrast shown = contrast_contents(at->under);
    bdd is_read_back = bdd_and(on_both(at->seen, IS_RAM), on_both(at->under, IS_RAM));
    for (side s = SIDE_A; s < SIDES && is_read_back != NEVER; s++) {
        is_read_back = bdd_and(is_read_back, word_equals(cell_of(&at->seen[s], RAM_CELL),
                                                         cell_of(&at->under[s], RAM_CELL)));
    }
    weigh_cells(&shown, p->clashing[BANKMAP_READ], at, is_read_back);
    const bdd is_told = bdd_without(shown.relied[SIDE_A], at->under[SIDE_A].is[IS_OPEN]);
    const bdd is_excused = bdd_or(is_told, bdd_or(a->doubt[IS_RAM], a->doubt[IS_FLASH]));
    for (effect e = STORE_LOST; e < EFFECTS; e++) {
        at->effects[e] = bdd_without(at->effects[e], is_excused);
    }
}

void judge(const pair *p, site *at)
{
    (at->direction == BANKMAP_READ ? judge_read : judge_write)(p, at);
    for (effect e = 0; e < EFFECTS; e++) {
        at->effects[e] = bdd_and(at->effects[e], at->where);
    }
}
