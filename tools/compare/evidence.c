/* A difference in ROM needs only the way there. One in RAM needs a byte stored as well, and one in
 * flash a command. */
#include "compare/evidence.h"

#include "compare/script.h"
#include "memory/flash.h"

enum { FIRST_MARKER = 0x5A, SECOND_MARKER = 0xA5 };

typedef struct search {
    const pair *p;
    const finding *f;
    const json_t *taken;
    script s;
    bdd *goals; /* by site */
    uint8_t marker;
    /* What the finding's own access reaches. */
    const site *at;
    uint16_t address;
    bdd cells[SIDES]; /* of RAM, over the variables for cells */
} search;

static bool read_at(search *e, bankmap_space space, bdd places)
{
    const model *m = e->p->m;
    address_set addresses = {{0}};
    list_values(m, &m->v.place, places, &addresses);
    return end_with_read(e->s.w, m->specs, space, &addresses,
                         usual_address(&m->v.place, space, &places), e->taken);
}

/* Goes to the finding, through a state that is still sound if an input is its cause. */
static bool approach(search *e)
{
    const pair *p = e->p;
    const finding *f = e->f;
    EACH_SITE (p) {
        const bdd goal = bdd_and(f->goals[at - p->sites], at->differs);
        e->goals[at - p->sites] = f->key.has_input && goal != NEVER
                                      ? bdd_without(step_back(p->m, at->cone, &f->allowed, goal),
                                                    at->effects[OTHER_BYTES])
                                      : goal;
    }
    if (!steer(&e->s, e->goals, &f->allowed)) {
        return false;
    }
    const size_t index = (size_t)(e->s.at - p->sites);
    memset(e->goals, 0, p->site_count * sizeof *e->goals);
    e->goals[index] = bdd_and(bdd_and(f->goals[index], e->s.at->differs), e->s.rest);
    return steer(&e->s, e->goals, &f->allowed);
}

static void note_target(search *e)
{
    const model *m = e->p->m;
    /* A second try keeps clear of the addresses that the writes on the way use. */
    const bdd aside = bdd_and(e->s.rest, m->v.place.bit[4]);
    e->s.rest = e->marker != FIRST_MARKER && aside != NEVER ? aside : e->s.rest;
    bdd here = e->s.rest;
    e->at = e->s.at;
    e->address = usual_address(&m->v.place, e->at->space, &here);
    for (side s = SIDE_A; s < SIDES; s++) {
        const sight *seen = &e->at->seen[s];
        e->cells[s] = seen->is[IS_RAM] == NEVER
                          ? NEVER
                          : bdd_some_with(bdd_and(m->looks, m->buses), here,
                                          as_it_stands(&e->s, e->at,
                                                       bdd_and(seen->is[IS_RAM],
                                                               names_cell(m, s, seen, RAM_CELL))));
    }
}

static bdd reaches_cell(const search *e, const site *at, side s)
{
    return bdd_and(at->seen[s].is[IS_RAM], bdd_compose(e->cells[s], &at->cells));
}

/* By the finding's own inputs, if they will do. */
static bool go(search *e)
{
    return steer(&e->s, e->goals, &e->f->allowed) || steer(&e->s, e->goals, &e->p->m->all);
}

/* Goes to where an access reaches the target's cell on one side only, or `on_either`. */
static bool go_to_cell(search *e, bankmap_direction direction, bool on_either)
{
    const bdd low_byte = word_matches(&e->p->m->v.place, UINT8_MAX, e->address);
    EACH_SITE (e->p) {
        const bdd goal = at->direction == direction
                             ? (on_either ? bdd_or : bdd_xor)(reaches_cell(e, at, SIDE_A),
                                                              reaches_cell(e, at, SIDE_B))
                             : NEVER;
        e->goals[at - e->p->sites] = bdd_and(
            bdd_and(at->where, low_byte),
            direction == BANKMAP_READ ? bdd_without(goal, at->seen[SIDE_A].is[IS_OPEN]) : goal);
    }
    return go(e);
}

/* At the goal that was just reached, with this value or the nearest that it allows. */
static void write_there(search *e, uint8_t value)
{
    const model *m = e->p->m;
    bdd options = e->s.rest;
    word distance = m->v.data;
    for (size_t i = 0; i < 8; i++) {
        distance.bit[i] ^= value >> i & 1;
    }
    value ^= (uint8_t)word_least(&distance, &options);
    add_step(&e->s, (step){.kind = STEP_WRITE,
                           .address = usual_address(&m->v.place, BANKMAP_MEMORY_SPACE, &options),
                           .value = value});
}

/* From the finding to the cell and back, or with `stores_first` from power-on. */
static bool store_then_read(search *e, bool stores_first)
{
    const size_t index = (size_t)(e->at - e->p->sites);
    bdd condition = word_matches(&e->p->m->v.place, UINT32_MAX, e->address);
    for (side s = SIDE_A; s < SIDES; s++) {
        condition = bdd_and(condition, e->cells[s] != NEVER ? reaches_cell(e, e->at, s) : ALWAYS);
    }
    e->s = stores_first ? begin_script(e->p, e->s.w, e->s.sizes) : e->s;
    if (!go_to_cell(e, BANKMAP_WRITE, false)) {
        return false;
    }
    write_there(e, e->marker);
    memset(e->goals, 0, e->p->site_count * sizeof *e->goals);
    e->goals[index] = bdd_and(e->f->goals[index], condition);
    return go(e) && read_at(e, e->at->space, e->s.rest);
}

static bool write_then_read(search *e, bool cuts_power)
{
    write_there(e, e->marker);
    if (cuts_power) {
        add_step(&e->s, (step){.kind = STEP_POWER});
    }
    return go_to_cell(e, BANKMAP_READ, cuts_power) && read_at(e, BANKMAP_MEMORY_SPACE, e->s.rest);
}

typedef enum cue { END, FIRST, SECOND, QUERY, TARGET, SOONER, LATER, RESET } cue;

typedef struct cycle {
    cue to;
    uint8_t value; /* to write, or which time to wait */
} cycle;

#define COMMAND(code)                                                                              \
    {FIRST, BM_COMMAND_FIRST_UNLOCK}, {SECOND, BM_COMMAND_SECOND_UNLOCK},                          \
    {                                                                                              \
        FIRST, code                                                                                \
    }
#define ERASE                                                                                      \
    COMMAND(BM_COMMAND_ERASE_SETUP), {FIRST, BM_COMMAND_FIRST_UNLOCK},                             \
    {                                                                                              \
        SECOND, BM_COMMAND_SECOND_UNLOCK                                                           \
    }

/* The first WHOLE_CHIP ask the chip as a whole. The others go through the finding's own access. */
enum { WHOLE_CHIP = 4 };
static const cycle probes[][9] = {
    {COMMAND(BM_COMMAND_AUTOSELECT)},
    {{QUERY, BM_COMMAND_CFI_QUERY}},
    {{FIRST, BM_COMMAND_STATUS_READ}},
    {COMMAND(BM_COMMAND_AUTOSELECT), {RESET, 0}},
    {COMMAND(BM_COMMAND_PROGRAM), {TARGET, 0}, {LATER, 0}},
    {COMMAND(BM_COMMAND_PROGRAM), {TARGET, 0}},
    {COMMAND(BM_COMMAND_AUTOSELECT), {TARGET, BM_COMMAND_RESET}},
    {ERASE, {TARGET, BM_COMMAND_SECTOR_ERASE}, {LATER, 0}},
    {COMMAND(BM_COMMAND_PROGRAM), {TARGET, 0}, {SOONER, BANKMAP_TIME_PROGRAM}},
    {ERASE,
     {TARGET, BM_COMMAND_SECTOR_ERASE},
     {SOONER, BANKMAP_TIME_ERASE_WINDOW},
     {SOONER, BANKMAP_TIME_SECTOR_ERASE}},
    {ERASE, {TARGET, BM_COMMAND_SECTOR_ERASE}, {TARGET, 0}, {LATER, 0}},
};

static uint64_t sooner(const model *m, uint8_t time)
{
    uint64_t soonest = UINT64_MAX;
    for (side s = SIDE_A; s < SIDES; s++) {
        const bankmap_chip *chip = m->specs[s]->chip;
        soonest = chip && chip->nanoseconds[time][BANKMAP_TYPICAL] < soonest
                      ? chip->nanoseconds[time][BANKMAP_TYPICAL]
                      : soonest;
    }
    return soonest;
}

/* Through an address that no register has, if there is one. */
static bool go_to_chip(search *e, side s, cycle c)
{
    const model *m = e->p->m;
    const bankmap_chip *chip = m->specs[s]->chip;
    const uint32_t lines =
        c.to == QUERY ? 0xFF * bm_cfi_step(chip) | chip->unlock_lines : chip->unlock_lines;
    const uint32_t offset = c.to == QUERY ? bm_cfi_address(chip) : chip->unlock[c.to == SECOND];
    for (size_t pass = 0; pass < 2; pass++) {
        EACH_SITE (e->p) {
            const word reached = offset_of(&at->seen[s]);
            const bool is_wanted =
                at->direction == BANKMAP_WRITE &&
                (pass != 0 || (at->spots[SIDE_A].decoders | at->spots[SIDE_B].decoders) == 0);
            const bdd goal = c.to == TARGET ? e->f->goals[at - e->p->sites]
                                            : bdd_and(at->seen[s].is[IS_FLASH],
                                                      word_matches(&reached, lines | 1, offset));
            /* The pattern starts with a zero, which programming would not change. */
            const bdd data = c.to == TARGET ? bdd_not(word_matches(&reached, UINT32_MAX, 0))
                                            : word_matches(&m->v.data, UINT8_MAX, c.value);
            e->goals[at - e->p->sites] =
                is_wanted ? bdd_and(bdd_and(goal, at->where), data) : NEVER;
        }
        if (steer(&e->s, e->goals, &m->all)) {
            return true;
        }
    }
    return false;
}

/* Reads the chip here or in the bank that was written: where the two would otherwise agree, if they
 * do anywhere. */
static bool read_chip(search *e, side s, uint32_t offset)
{
    bdd places = NEVER;
    bdd agreeing = NEVER;
    EACH_SITE (e->p) {
        const bdd shown =
            at->direction == BANKMAP_READ ? bdd_and(at->where, at->seen[s].is[IS_FLASH]) : NEVER;
        const word reached = offset_of(&at->seen[s]);
        places = bdd_or(places, as_it_stands(&e->s, at, shown));
        agreeing = bdd_or(agreeing, as_it_stands(&e->s, at, bdd_without(shown, at->differs)));
        e->goals[at - e->p->sites] =
            bdd_and(bdd_without(shown, at->differs),
                    word_matches(&reached, ~bm_ones(FIRST_CELL_BIT), offset));
    }
    return read_at(e, BANKMAP_MEMORY_SPACE, agreeing != NEVER ? agreeing : places) ||
           (go(e) && read_at(e, BANKMAP_MEMORY_SPACE, e->s.rest));
}

static bool run_probe(search *e, side s, size_t index)
{
    uint32_t written = 0;
    e->s = begin_script(e->p, e->s.w, e->s.sizes);
    /* First to the finding's state, since a write on the way there would spoil the command. */
    if (index >= WHOLE_CHIP && !go_to_chip(e, s, (cycle){TARGET, 0})) {
        return false;
    }
    for (const cycle *c = probes[index]; c->to != END; c++) {
        if (c->to >= SOONER) {
            add_step(&e->s, (step){.kind = c->to == RESET ? STEP_RESET : STEP_WAIT,
                                   .nanoseconds = c->to == SOONER ? sooner(e->p->m, c->value)
                                                                  : UINT64_C(20000000000)});
        } else if (go_to_chip(e, s, *c)) {
            word offset = offset_of(&e->s.at->seen[s]);
            for (size_t i = 0; i < WORD_BITS; i++) {
                offset.bit[i] = as_it_stands(&e->s, e->s.at, offset.bit[i]);
            }
            written = word_least(&offset, &e->s.rest);
            write_there(e, c->value);
        } else {
            return false;
        }
    }
    return read_chip(e, s, written);
}

static bool command_the_chip(search *e)
{
    const pair *p = e->p;
    const bool asks_whole_chip =
        e->f->key.effect == OTHER_CHIP || !p->takes_commands[SIDE_A] || !p->takes_commands[SIDE_B];
    for (size_t i = 0; i < BM_COUNT(probes); i++) {
        for (side s = SIDE_A; s < SIDES; s++) {
            if (p->takes_commands[s] &&
                run_probe(e, s, (i + (asks_whole_chip ? 0 : WHOLE_CHIP)) % BM_COUNT(probes))) {
                return true;
            }
        }
    }
    return false;
}

static bool try_once(search *e, bool cuts_power)
{
    e->s = begin_script(e->p, e->s.w, ALWAYS);
    if (!approach(e)) {
        return false;
    }
    note_target(e);
    const bool has_cell = e->cells[SIDE_A] != NEVER || e->cells[SIDE_B] != NEVER;
    if (e->at->direction == BANKMAP_READ) {
        return !cuts_power &&
               (read_at(e, e->at->space, e->s.rest) ||
                (has_cell && (store_then_read(e, false) || store_then_read(e, true))));
    }
    return (has_cell && write_then_read(e, cuts_power)) || (!cuts_power && command_the_chip(e));
}

bool find_telling_value(const pair *p, const finding *f, uint32_t *value)
{
    model *m = p->m;
    word common = word_of(0);
    bdd starts = m->start;
    for (size_t i = 0; i < (size_t)SIDES * BANKMAP_MAX_REGISTERS * WORD_BITS; i++) {
        const size_t reg = i / WORD_BITS % BANKMAP_MAX_REGISTERS;
        const side s = (side)(i / WORD_BITS / BANKMAP_MAX_REGISTERS);
        const bdd own = m->v.of[s].registers[reg].bit[i % WORD_BITS];
        bdd *bit = &common.bit[i % WORD_BITS];
        if (own != NEVER && m->specs[s]->registers[reg].undefined_at_power) {
            *bit = *bit != NEVER ? *bit : own;
            starts = bdd_without(starts, bdd_xor(own, *bit));
        }
    }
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
    search e = {.p = p,
                .f = f,
                .taken = taken,
                .s.w = w,
                .goals = bdd_allocate(p->site_count, sizeof(bdd))};
    bool has_undefined = false;
    for (size_t i = 0; i < (size_t)SIDES * BANKMAP_MAX_REGISTERS; i++) {
        has_undefined = has_undefined || p->m->v.of[i % SIDES].doubts[i / SIDES].bit[0] != NEVER;
    }
    for (size_t i = 0; i < (has_undefined ? 4U : 2U); i++) {
        w->has_undefined = i >= 2;
        w->undefined = 0;
        if (w->has_undefined && !find_telling_value(p, f, &w->undefined)) {
            break;
        }
        e.marker = i % 2 == 0 ? FIRST_MARKER : SECOND_MARKER;
        if (try_once(&e, false) || try_once(&e, true)) {
            return true;
        }
    }
    return false;
}
