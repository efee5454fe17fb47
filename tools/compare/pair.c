#include "compare/pair.h"

#include "analysis/profile.h"

#include <stdlib.h>

static spot spot_at(const bankmap_spec *spec, bankmap_direction direction, uint32_t address)
{
    spot found = {.direction = direction};
    found.window = window_at(spec, direction, address, &found.start);
    return found;
}

static bool keeps_windows(const bankmap_spec *spec, uint32_t first, uint32_t later)
{
    bool keeps = true;
    for (bankmap_direction way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
        const spot here = spot_at(spec, way, first);
        const spot there = spot_at(spec, way, later);
        keeps = keeps && here.window == there.window && here.start == there.start;
    }
    return keeps;
}

uint32_t stretch_end(const pair *p, uint32_t first)
{
    uint32_t end = first + BM_BLOCK_SIZE;
    while (end % 0x4000 != 0 && keeps_windows(p->m->specs[SIDE_A], first, end) &&
           keeps_windows(p->m->specs[SIDE_B], first, end)) {
        end += BM_BLOCK_SIZE;
    }
    return end;
}

static site outline(const pair *p, bankmap_direction direction, uint32_t first, uint32_t end)
{
    const bankmap_decoder stretch = {.first = (uint16_t)first, .last = (uint16_t)(end - 1)};
    return (site){.direction = direction,
                  .where = decoded_by(&stretch, &p->m->v.place),
                  .spots = {spot_at(p->m->specs[SIDE_A], direction, first),
                            spot_at(p->m->specs[SIDE_B], direction, first)}};
}

static void keep_only(sight *seen, bdd modes)
{
    for (size_t part = 0; part < SIGHT_PARTS; part++) {
        seen->is[part] = bdd_and(seen->is[part], modes);
        seen->doubt[part] = bdd_and(seen->doubt[part], modes);
    }
}

static void look_at(model *m, site *at, uint32_t first)
{
    at->cells = bdd_substitution(m->v.count);
    for (side s = SIDE_A; s < SIDES; s++) {
        at->seen[s] = look(m, s, at->spots[s]);
        at->shapes[s] = shape_of(m->specs[s], at->spots[s]);
        if (at->direction == BANKMAP_WRITE) {
            at->under[s] = look(m, s, spot_at(m->specs[s], BANKMAP_READ, first));
        }
        const word cell = cell_of(&at->seen[s], RAM_CELL);
        for (size_t bit = 0; bit < WORD_BITS; bit++) {
            bdd_put(&at->cells, m->v.of[s].cells[RAM_CELL].bit[bit], cell.bit[bit]);
        }
    }
    const sight all[] = {at->seen[SIDE_A], at->seen[SIDE_B], at->under[SIDE_A], at->under[SIDE_B]};
    at->cone = cone_of_sights(m, all, BM_COUNT(all));
    /* Leaving out the modes that never occur keeps all that is made from these small. */
    const bdd modes = reachable_modes(m, at->cone);
    for (side s = SIDE_A; s < SIDES; s++) {
        keep_only(&at->seen[s], modes);
        keep_only(&at->under[s], modes);
    }
}

site bare_site(const pair *p, bankmap_direction direction, uint32_t first, uint32_t end)
{
    site made = outline(p, direction, first, end);
    look_at(p->m, &made, first);
    return made;
}

static void add_sites(pair *p, const site *whole, uint32_t first)
{
    address_class classes[MOST_MOVES] = {{.where = whole->where}};
    const uint64_t decoders[] = {covering(p->m->specs[SIDE_A], whole->space, whole->direction),
                                 covering(p->m->specs[SIDE_B], whole->space, whole->direction)};
    const size_t count = split_by_decoders(p->m, &p->m->v.place, decoders, classes);
    p->sites = must(realloc(p->sites, (p->site_count + count) * sizeof *p->sites));
    for (size_t i = count; i-- > 0;) {
        site *at = &p->sites[p->site_count++];
        *at = *whole;
        at->where = classes[i].where;
        at->spots[SIDE_A].decoders = classes[i].decoders[SIDE_A];
        at->spots[SIDE_B].decoders = classes[i].decoders[SIDE_B];
        look_at(p->m, at, first);
    }
}

void find_sites(pair *p)
{
    for (bankmap_direction direction = BANKMAP_READ; direction <= BANKMAP_WRITE; direction++) {
        uint32_t first = 0x4000;
        do {
            const uint32_t end = stretch_end(p, first);
            const site whole = outline(p, direction, first, end);
            if (direction == BANKMAP_READ || whole.spots[SIDE_A].window ||
                whole.spots[SIDE_B].window) {
                add_sites(p, &whole, first);
            }
            first = end % BM_ADDRESSES;
        } while (first != 0x4000);
    }
    add_sites(p, &(site){.space = BANKMAP_PORT_SPACE, .where = ALWAYS}, 0);
}
