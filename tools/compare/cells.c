#include "compare/cells.h"

#include "engine/flash.h"

/* The cells that are named where `when` holds, at each size. */
static bdd gather(const pair *p, const site *at, bdd when, bdd naming)
{
    model *m = p->m;
    if (when == NEVER) {
        return NEVER;
    }
    const bdd dropped = bdd_and(bdd_and(m->state, m->buses), word_variables(&m->v.place));
    return bdd_some_with(dropped, bdd_and(reach(m, at->cone, &m->all), bdd_and(when, at->where)),
                         naming);
}

/* The pairs of cells that share one with a pair in `matched`, but not both. */
static bdd clashing_with(const model *m, bdd matched)
{
    bdd clashing = NEVER;
    for (side s = SIDE_A; s < SIDES; s++) {
        const word *others = &m->v.of[1 - s].cells[RAM_CELL];
        const bdd dropped = word_variables(others);
        for (size_t bit = FIRST_CELL_BIT; bit < WORD_BITS; bit++) {
            clashing =
                bdd_or(clashing, bdd_if(others->bit[bit],
                                        bdd_some_with(dropped, matched, bdd_not(others->bit[bit])),
                                        bdd_some_with(dropped, matched, others->bit[bit])));
        }
    }
    return clashing;
}

static bool reaches_flash(const pair *p, side s, uint32_t lines, uint32_t offset)
{
    bool found = false;
    EACH_SITE (p) {
        const word reached = offset_of(&at->seen[s]);
        found = found || (at->direction == BANKMAP_WRITE &&
                          bdd_meets(reach(p->m, at->cone, &p->m->all),
                                    bdd_and(bdd_and(at->where, at->seen[s].is[IS_FLASH]),
                                            word_matches(&reached, lines, offset))));
    }
    return found;
}

static bool takes_commands(const pair *p, side s)
{
    const bankmap_chip *chip = p->m->specs[s]->chip;
    return chip && ((reaches_flash(p, s, chip->unlock_lines, chip->unlock[0]) &&
                     ((chip->features & BANKMAP_CHIP_STATUS_REGISTER) != 0 ||
                      reaches_flash(p, s, chip->unlock_lines, chip->unlock[1]))) ||
                    ((chip->features & BANKMAP_CHIP_CFI) != 0 &&
                     reaches_flash(p, s, 0xFF * bm_cfi_step(chip), bm_cfi_address(chip))));
}

void match_cells(pair *p)
{
    bdd matched[2] = {NEVER, NEVER};
    EACH_SITE (p) {
        const sight *a = &at->seen[SIDE_A];
        const sight *b = &at->seen[SIDE_B];
        bdd naming[SIDES] = {NEVER, NEVER};
        for (side s = SIDE_A; s < SIDES; s++) {
            if (at->seen[s].is[IS_RAM] != NEVER) {
                naming[s] = names_cell(p->m, s, &at->seen[s], RAM_CELL);
                p->reached[at->direction][s] = bdd_or(
                    p->reached[at->direction][s], gather(p, at, at->seen[s].is[IS_RAM], naming[s]));
            }
        }
        const bdd both = bdd_and(a->is[IS_RAM], b->is[IS_RAM]);
        if (both != NEVER) {
            matched[at->direction] =
                bdd_or(matched[at->direction],
                       gather(p, at, bdd_and(bdd_and(both, is_certain(a)), naming[SIDE_A]),
                              naming[SIDE_B]));
        }
        if (at->direction == BANKMAP_READ && b->is[IS_RAM] != NEVER) {
            const bdd same_rom = bdd_and(bdd_and(a->is[IS_IMAGE], b->is[IS_IMAGE]),
                                         word_equals(offset_of(a), offset_of(b)));
            p->shared = bdd_or(
                p->shared, gather(p, at, bdd_and(b->is[IS_RAM], bdd_or(a->is[IS_RAM], same_rom)),
                                  naming[SIDE_B]));
        }
    }
    p->clashing[BANKMAP_READ] = clashing_with(p->m, matched[BANKMAP_WRITE]);
    p->clashing[BANKMAP_WRITE] = clashing_with(p->m, matched[BANKMAP_READ]);
    p->takes_commands[SIDE_A] = takes_commands(p, SIDE_A);
    p->takes_commands[SIDE_B] = takes_commands(p, SIDE_B);
}
