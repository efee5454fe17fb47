#include "compare/cone.h"

#include <stdlib.h>

static uint32_t inputs_of(const bankmap_decoder *decoder)
{
    return bm_value_signals(&decoder->value) | bm_condition_signals(&decoder->condition);
}

static uint64_t setters_of(const pair_side *of, uint32_t registers)
{
    uint64_t found = 0;
    for (uint64_t rest = of->setters; rest != 0;) {
        const size_t i = bm_take_lowest(&rest);
        found |= (uint64_t)(registers >> of->spec->decoders[i].target & 1) << i;
    }
    return found;
}

/* A gate makes its registers depend on the first; any other hook ties them all together. */
static uint32_t tied_by_hook(const bankmap_spec *spec, uint32_t registers)
{
    const bankmap_hook *hook = bm_hook_of(spec);
    uint32_t listed = 0;
    for (size_t i = 0; i < spec->hook_register_count; i++) {
        listed |= 1U << spec->hook_registers[i];
    }
    if (!hook || (listed & registers) == 0) {
        return 0;
    }
    return hook->write || hook->reset ? listed : 1U << spec->hook_registers[0];
}

static uint32_t registers_behind(const pair *p, side s, const site *at)
{
    const pair_side *of = &p->sides[s];
    uint32_t found = 0;
    for (bankmap_direction way = BANKMAP_READ; way <= at->direction; way++) {
        found |= at->windows[s][way] ? bm_window_signals(at->windows[s][way], way) : 0;
    }
    for (uint64_t rest = at->decoders[s]; rest != 0;) {
        const bankmap_decoder *decoder = &of->spec->decoders[bm_take_lowest(&rest)];
        found |= decoder->action == BANKMAP_GET ? inputs_of(decoder)
                                                : bm_condition_signals(&decoder->condition);
    }
    for (uint32_t known = 0; known != found;) {
        known = found;
        found |= tied_by_hook(of->spec, found);
        for (uint64_t rest = setters_of(of, found); rest != 0;) {
            found |= inputs_of(&of->spec->decoders[bm_take_lowest(&rest)]);
        }
    }
    return found & ~(uint32_t)BM_BUS_SIGNALS;
}

static void list_move(cone *c, uint32_t trigger, uint32_t data)
{
    if ((c->move_count & (c->move_count - 1)) == 0) {
        c->moves = must(realloc(c->moves, (2 * (size_t)c->move_count + 1) * sizeof *c->moves));
    }
    c->moves[c->move_count++] = (move){trigger, (uint8_t)data};
}

/* Every value that the decoders can tell apart. All ones comes second, so that one state exposes
 * every bit, and 0 comes last. */
static void list_writes(cone *c, uint32_t decoded_by_a)
{
    for (uint32_t i = 0; i < c->triggers.classes.count; i++) {
        const address_class *trigger = class_at(&c->triggers, i);
        const uint32_t bits = trigger->data_bits;
        const uint32_t lowest = bits & (0 - bits);
        if ((trigger->key.decoded >> SIDE_A & 1) != decoded_by_a) {
            continue;
        }
        for (uint32_t data = lowest; data != 0 && (data != bits || data == lowest);
             data = (data - bits) & bits) {
            list_move(c, i, data);
            if (data == lowest && data != bits) {
                list_move(c, i, bits);
            }
        }
        list_move(c, i, 0);
    }
}

static void open_cone(cone *c)
{
    uint64_t setters[SIDES];
    size_t words = 1; /* a key is never empty */
    c->first_size = smallest_size(c->sizes);
    const bankmap_setup setup = pair_setup(c->pair, c->first_size);
    for (side s = SIDE_A; s < SIDES; s++) {
        setters[s] = setters_of(&c->pair->sides[s], c->registers[s]);
        bm_power_registers(c->pair->sides[s].spec, &setup, &c->power_on[s]);
        words += 2 * (size_t)__builtin_popcount(c->registers[s]);
    }
    words -= words > 1;
    c->states = (table){.key_size = words * sizeof(uint32_t),
                        .item_size = words * sizeof(uint32_t) + sizeof(state)};
    c->triggers = find_triggers(c->pair, setters);
    list_writes(c, 1);
    c->decoded_count = c->move_count;
    list_writes(c, 0);
    list_move(c, RESET_LINE, 0);
}

static bool start_alike(const pair *p, size_t size, size_t other)
{
    bool alike = true;
    for (side s = SIDE_A; s < SIDES; s++) {
        const bankmap_setup setups[] = {pair_setup(p, size), pair_setup(p, other)};
        bm_registers registers[2];
        bm_power_registers(p->sides[s].spec, &setups[0], &registers[0]);
        bm_power_registers(p->sides[s].spec, &setups[1], &registers[1]);
        alike = alike && memcmp(&registers[0], &registers[1], sizeof registers[0]) == 0;
    }
    return alike;
}

static cone *add_site(cone *cones, size_t *count, const cone *wanted, const site *at)
{
    size_t i = 0;
    while (i < *count &&
           (cones[i].sizes != wanted->sizes ||
            memcmp(cones[i].registers, wanted->registers, sizeof wanted->registers) != 0)) {
        i++;
    }
    if (i == *count) {
        cones = must(realloc(cones, ++*count * sizeof *cones));
        cones[i] = *wanted;
        open_cone(&cones[i]);
    }
    cones[i].sites = must(realloc(cones[i].sites, (cones[i].site_count + 1) * sizeof *at));
    cones[i].sites[cones[i].site_count++] = *at;
    return cones;
}

/* Whether a write reaches memory can depend on its data, through a register's condition. */
static uint32_t data_tested(const pair *p, const site *at)
{
    uint32_t bits = 0;
    for (side s = SIDE_A; s < SIDES; s++) {
        for (uint64_t rest = at->decoders[s] & p->sides[s].blockers; rest != 0;) {
            const bankmap_decoder tests = {
                .condition = p->sides[s].spec->decoders[bm_take_lowest(&rest)].condition};
            bits |= bm_bits_read(&tests, BANKMAP_DATA_BUS);
        }
    }
    return at->direction == BANKMAP_WRITE ? bits : 0;
}

static cone *add_sites(cone *cones, size_t *count, cone wanted, const partition *sites,
                       bankmap_direction way)
{
    for (uint32_t i = 0; i < sites->classes.count; i++) {
        site at = site_of(wanted.pair, sites, way, i, 0);
        const uint32_t tested = data_tested(wanted.pair, &at);
        for (side s = SIDE_A; s < SIDES; s++) {
            wanted.registers[s] = registers_behind(wanted.pair, s, &at);
        }
        do {
            cones = add_site(cones, count, &wanted, &at);
            at.data = (uint8_t)((at.data - tested) & tested);
        } while (at.data != 0);
    }
    return cones;
}

cone *find_cones(const pair *p, const partition sites[2], size_t *count)
{
    cone *cones = NULL;
    *count = 0;
    for (size_t first = 0, end = 0; first < p->size_count; first = end) {
        cone wanted = {.pair = p};
        for (; end < p->size_count && start_alike(p, first, end); end++) {
            wanted.sizes |= UINT64_C(1) << end;
        }
        cones = add_sites(cones, count, wanted, &sites[BANKMAP_READ], BANKMAP_READ);
        cones = add_sites(cones, count, wanted, &sites[BANKMAP_WRITE], BANKMAP_WRITE);
    }
    return cones;
}

void cone_free(cone *c)
{
    partition_free(&c->triggers);
    table_free(&c->states);
    free(c->sites);
    free(c->moves);
}

void pack_state(const cone *c, const bm_registers registers[SIDES], uint32_t *key)
{
    *key = 0;
    for (side s = SIDE_A; s < SIDES; s++) {
        for (uint64_t rest = c->registers[s]; rest != 0;) {
            const size_t i = bm_take_lowest(&rest);
            *key++ = registers[s].value[i];
            *key++ = registers[s].undefined[i];
        }
    }
}

void unpack_state(const cone *c, uint32_t index, bm_registers registers[SIDES])
{
    const uint32_t *key = table_at(&c->states, index);
    for (side s = SIDE_A; s < SIDES; s++) {
        registers[s] = c->power_on[s];
        for (uint64_t rest = c->registers[s]; rest != 0;) {
            const size_t i = bm_take_lowest(&rest);
            registers[s].value[i] = *key++;
            registers[s].undefined[i] = *key++;
        }
        bm_update_gate(c->pair->sides[s].spec, &registers[s]);
    }
}

void make_move(const cone *c, const move *m, const bm_registers before[SIDES],
               bm_registers after[SIDES])
{
    for (side s = SIDE_A; s < SIDES; s++) {
        const bankmap_spec *spec = c->pair->sides[s].spec;
        if (m->trigger == RESET_LINE) {
            const bankmap_setup setup = pair_setup(c->pair, c->first_size);
            after[s] = before[s];
            bm_reset_registers(spec, &setup, &after[s]);
        } else {
            const address_class *trigger = class_at(&c->triggers, m->trigger);
            const bm_inputs in = {&before[s], (uint16_t)trigger->last, m->data,
                                  c->pair->lines[c->first_size]};
            bm_apply_stores(spec, bm_firing(spec, trigger->key.decoders[s], &in), &in, &after[s]);
        }
    }
}

void add_step(path *to, step next)
{
    if (to->count < MOST_STEPS) {
        to->steps[to->count++] = next;
    }
}

/* The end of a range makes the better example, since its start is the address that all agree on.
 * Of several ranges, the one nearest the middle of the address space is the one that programs use.
 */
static uint16_t example_address(const cone *c, uint32_t trigger)
{
    const address_class *members = class_at(&c->triggers, trigger);
    uint32_t at = members->key.space == BANKMAP_PORT_SPACE ? BM_ADDRESSES + 0xFF : 0x7FFF;
    while (at >= members->first && at != 0 && c->triggers.class_of[at] != trigger) {
        at--;
    }
    if (at < 0x4000 || c->triggers.class_of[at] != trigger) {
        for (at = bm_min(members->last, bm_max(members->first, 0x8000));
             c->triggers.class_of[at] != trigger;) {
            at++;
        }
    }
    return (uint16_t)at;
}

void add_move(path *to, const cone *c, uint32_t index)
{
    const move *m = &c->moves[index];
    step next = {.kind = STEP_RESET};
    if (m->trigger != RESET_LINE) {
        const bool is_port = class_at(&c->triggers, m->trigger)->key.space == BANKMAP_PORT_SPACE;
        next = (step){.kind = is_port ? STEP_OUT : STEP_WRITE,
                      .address = example_address(c, m->trigger),
                      .value = m->data};
    }
    add_step(to, next);
}

void add_way_to(path *to, const cone *c, uint32_t index)
{
    for (uint32_t depth = 1; depth <= state_at(c, index)->depth && depth <= MOST_STEPS; depth++) {
        const state *on_the_way = state_at(c, index);
        while (on_the_way->depth != depth) {
            on_the_way = state_at(c, on_the_way->parent);
        }
        add_move(to, c, on_the_way->move);
    }
}
