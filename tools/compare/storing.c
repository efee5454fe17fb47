/* Witnesses that store a byte in RAM or flash and read it back. */
#include "analysis/switching.h"
#include "compare/trial.h"
#include "engine/flash.h"

enum { NOWHERE = BM_ADDRESSES, MOST_WAYS = 3, MOST_STATES = 20000, MARKER = 0x5A };

/* A byte of memory on one side, or any whose offset agrees on `lines`. */
typedef struct cell {
    side side;
    uint8_t memory;
    uint32_t offset, lines;
} cell;

static const bankmap_spec *spec_of(const trial *t, side s)
{
    return t->search->pair->sides[s].spec;
}

static void poke(trial *t, uint32_t address, uint8_t value)
{
    trial_step(t, (step){.kind = STEP_WRITE, .address = (uint16_t)address, .value = value});
}

static void pass_time(trial *t, uint64_t nanoseconds)
{
    trial_step(t, (step){.kind = STEP_WAIT, .nanoseconds = (nanoseconds + 999) / 1000 * 1000});
}

static cell cell_at(const trial *t, side s, bankmap_direction way, uint32_t address)
{
    const bankmap_location at = bankmap_locate(t->rigs[s].mapper, way, (uint16_t)address);
    const bool is_rom =
        at.memory != BANKMAP_NONE && spec_of(t, s)->memories[at.memory].type == BANKMAP_ROM;
    return (cell){s, is_rom ? BANKMAP_NONE : at.memory, at.offset, UINT32_MAX};
}

static bool shows(const trial *t, const cell *c, bankmap_direction way, uint32_t address)
{
    const cell there = cell_at(t, c->side, way, address);
    return c->memory != BANKMAP_NONE && there.memory == c->memory &&
           ((there.offset ^ c->offset) & c->lines) == 0;
}

static bool is_decoded(const trial *t, uint32_t address)
{
    const pair_side *sides = t->search->pair->sides;
    return (sides[SIDE_A].decoders[address] | sides[SIDE_B].decoders[address]) != 0;
}

/* An address that writes to the cell now: the first from 4000h on, and away from registers if
 * possible. */
static uint32_t find_writable(const trial *t, const cell *c)
{
    uint32_t found = NOWHERE;
    for (uint32_t i = 0; i < BM_ADDRESSES; i += BM_BLOCK_SIZE) {
        const uint32_t address = (0x4000 + i + c->offset % BM_BLOCK_SIZE) % BM_ADDRESSES;
        if (shows(t, c, BANKMAP_WRITE, address) &&
            (found == NOWHERE || (is_decoded(t, found) && !is_decoded(t, address)))) {
            found = address;
        }
    }
    return found;
}

/* As find_writable, switching a window's bank if need be. */
static uint32_t steer_to(trial *t, const cell *c)
{
    const bankmap_spec *spec = spec_of(t, c->side);
    for (size_t w = 0; w < spec->window_count && find_writable(t, c) == NOWHERE; w++) {
        const bankmap_window *window = &spec->windows[w];
        switching how;
        if (window->rule_count[BANKMAP_WRITE] == 0 ||
            window->rules[BANKMAP_WRITE]->memory != c->memory ||
            !find_switching(spec, window, &how)) {
            continue;
        }
        for (size_t i = 0; i < how.write_count; i++) {
            trial_step(
                t, write_for(how.writes[i], c->offset >> window->rules[BANKMAP_WRITE]->bank_bits));
        }
    }
    return find_writable(t, c);
}

static void write_chip(trial *t, cell chip, uint32_t offset, uint8_t value)
{
    chip.offset = offset;
    chip.lines = spec_of(t, chip.side)->chip->unlock_lines;
    poke(t, steer_to(t, &chip), value);
}

static void unlock(trial *t, const cell *chip)
{
    write_chip(t, *chip, spec_of(t, chip->side)->chip->unlock[0], BM_COMMAND_FIRST_UNLOCK);
    write_chip(t, *chip, spec_of(t, chip->side)->chip->unlock[1], BM_COMMAND_SECOND_UNLOCK);
}

static void command(trial *t, const cell *chip, uint8_t code)
{
    unlock(t, chip);
    write_chip(t, *chip, spec_of(t, chip->side)->chip->unlock[0], code);
}

static bool is_flash(const trial *t, const cell *c)
{
    return c->memory != BANKMAP_NONE &&
           spec_of(t, c->side)->memories[c->memory].type == BANKMAP_FLASH;
}

/* Stores a marker at an address, in the way that one side's memory needs, and returns the marker.
 */
static uint8_t store(trial *t, const cell *c, uint32_t address, uint8_t marker)
{
    if (!is_flash(t, c)) {
        poke(t, address, marker);
        return marker;
    }
    command(t, c, BM_COMMAND_PROGRAM);
    steer_to(t, c);
    poke(t, address, 0);
    pass_time(t, spec_of(t, c->side)->chip->nanoseconds[BANKMAP_TIME_PROGRAM][BANKMAP_WORST_CASE]);
    return 0;
}

/* Concludes with a read of the marker that only one side finds. */
static bool read_back(trial *t, const cell *c, uint8_t marker)
{
    for (uint32_t i = 0; i < BM_ADDRESSES; i += BM_BLOCK_SIZE) {
        const uint32_t address = (0x4000 + i + c->offset % BM_BLOCK_SIZE) % BM_ADDRESSES;
        if (address >= t->read_first && address <= t->read_last &&
            shows(t, c, BANKMAP_READ, address) &&
            rig_peek(&t->rigs[c->side], (uint16_t)address) == marker && trial_differs(t, address)) {
            return trial_conclude(t, address);
        }
    }
    return false;
}

/* One way to store, then one way to read, joined directly, by a reset or by a power cycle. */
static bool try_ways(trial *t, const cell *c, const path *to_store, uint32_t address, uint8_t data,
                     const path *to_read)
{
    for (step_kind join = STEP_WAIT; join <= STEP_POWER; join++) {
        trial_begin(t, t->size);
        trial_path(t, to_store);
        const uint32_t at = address != NOWHERE ? address : find_writable(t, c);
        if (at == NOWHERE) {
            return false;
        }
        const uint8_t marker = store(t, c, at, data);
        if (join != STEP_WAIT) {
            trial_step(t, (step){.kind = join});
        } else if (read_back(t, c, marker)) {
            return true;
        }
        trial_path(t, to_read);
        if (read_back(t, c, marker)) {
            return true;
        }
    }
    return false;
}

/* The first state of a cone in which one of its sites reaches the cell. */
static bool find_way(const trial *t, const cone *in, const cell *c, bankmap_direction direction,
                     path *way)
{
    bm_registers registers[SIDES];
    for (uint32_t i = 0;
         (in->sizes >> t->size & 1) != 0 && i < bm_min(in->states.count, MOST_STATES); i++) {
        unpack_state(in, i, registers);
        for (const site *at = in->sites; at != in->sites + in->site_count; at++) {
            if (at->direction != direction) {
                continue;
            }
            const sight seen = look(in->pair, c->side, at, &registers[c->side], t->size);
            if (seen.kind >= SEES_IMAGE && seen.memory == c->memory &&
                c->offset - seen.value <= at->last - at->first) {
                way->count = 0;
                add_way_to(way, in, i);
                return true;
            }
        }
    }
    return false;
}

static bool prove_with_cell(trial *t, const cell *c, const site *at, uint32_t address,
                            const path *way)
{
    const bool writes = at->direction == BANKMAP_WRITE;
    const uint8_t markers[] = {MARKER, at->data};
    bool found = false;
    for (size_t i = 0; !found && i < (writes && is_decoded(t, address) ? 2 : 1); i++) {
        found = try_ways(t, c, way, writes ? address : NOWHERE, markers[i], way);
    }
    path other;
    for (size_t i = 0, ways = 0; !found && i < t->search->cone_count && ways < MOST_WAYS; i++) {
        if (find_way(t, &t->search->cones[i], c, writes ? BANKMAP_READ : BANKMAP_WRITE, &other)) {
            ways++;
            found = writes ? try_ways(t, c, way, address, MARKER, &other)
                           : try_ways(t, c, &other, NOWHERE, MARKER, way);
        }
    }
    return found;
}

/* Of the sides that have a chip. */
static uint64_t sooner(const trial *t, bankmap_chip_time time)
{
    uint64_t soonest = UINT64_MAX;
    for (side s = SIDE_A; s < SIDES; s++) {
        const bankmap_chip *chip = spec_of(t, s)->chip;
        if (chip && chip->nanoseconds[time][BANKMAP_TYPICAL] < soonest) {
            soonest = chip->nanoseconds[time][BANKMAP_TYPICAL];
        }
    }
    return soonest;
}

typedef enum probe { IDENTITY, QUERY, PROGRAM_TIME, ERASE_TIME, ERASE_EXTENT, PROBES } probe;

static void run_probe(trial *t, const cell *chip, uint32_t address, probe which)
{
    if (which == IDENTITY) {
        command(t, chip, BM_COMMAND_AUTOSELECT);
    } else if (which == QUERY) {
        write_chip(t, *chip, bm_cfi_address(spec_of(t, chip->side)->chip), BM_COMMAND_CFI_QUERY);
    } else if (which == PROGRAM_TIME) {
        command(t, chip, BM_COMMAND_PROGRAM);
        poke(t, address, 0);
        pass_time(t, sooner(t, BANKMAP_TIME_PROGRAM));
    } else {
        command(t, chip, BM_COMMAND_ERASE_SETUP);
        unlock(t, chip);
        poke(t, address, BM_COMMAND_SECTOR_ERASE);
        pass_time(t, sooner(t, BANKMAP_TIME_ERASE_WINDOW) +
                         sooner(t, BANKMAP_TIME_SECTOR_ERASE) * (which == ERASE_TIME ? 1 : 100));
    }
}

/* For chips that differ, and for sectors that take no marker. */
static bool prove_by_commands(trial *t, const cell *chip, const site *at, uint32_t address,
                              const path *way)
{
    for (probe which = IDENTITY; which < PROBES; which++) {
        trial_begin(t, t->size);
        trial_path(t, way);
        run_probe(t, chip, address, which);
        for (uint32_t location = at->first; location <= at->last; location++) {
            if (trial_differs(t, location)) {
                return trial_conclude(t, location);
            }
        }
    }
    return false;
}

/* Drops every step that the difference does not need. */
static void shorten(trial *t)
{
    path best = t->taken;
    const uint16_t address = best.steps[--best.count].address;
    const uint8_t values[SIDES] = {rig_peek(&t->rigs[SIDE_A], address),
                                   rig_peek(&t->rigs[SIDE_B], address)};
    for (size_t dropped = best.count; dropped-- > 0;) {
        trial_begin(t, t->size);
        for (size_t i = 0; i < best.count; i++) {
            if (i != dropped) {
                trial_step(t, best.steps[i]);
            }
        }
        if (rig_peek(&t->rigs[SIDE_A], address) == values[SIDE_A] &&
            rig_peek(&t->rigs[SIDE_B], address) == values[SIDE_B]) {
            best = t->taken;
        }
    }
    trial_begin(t, t->size);
    trial_path(t, &best);
    trial_conclude(t, address);
}

/* A member of the site: away from registers if possible, and not its first, where the pattern is 0.
 */
static uint32_t choose_address(const trial *t, const site *at)
{
    uint32_t found = at->first;
    for (uint32_t address = at->last; address > at->first; address--) {
        if (t->search->sites[at->direction].class_of[address] == at->index &&
            (found == at->first || is_decoded(t, found) || !is_decoded(t, address))) {
            found = address;
        }
    }
    return found;
}

bool prove_by_storing(trial *t, const suspect *s, const path *way)
{
    const site *at = site_at(t->search, s);
    const uint32_t address = choose_address(t, at);
    t->read_first = at->direction == BANKMAP_READ ? at->first : 0;
    t->read_last = at->direction == BANKMAP_READ ? at->last : UINT16_MAX;
    for (side owner = SIDE_A; owner < SIDES; owner++) {
        trial_begin(t, s->size);
        trial_path(t, way);
        const cell c = cell_at(t, owner, at->direction, address);
        if (c.memory == BANKMAP_NONE || (at->direction == BANKMAP_READ && is_flash(t, &c))) {
            continue;
        }
        if ((s->key.effect != OTHER_CHIP && prove_with_cell(t, &c, at, address, way)) ||
            (is_flash(t, &c) && prove_by_commands(t, &c, at, address, way))) {
            shorten(t);
            return true;
        }
    }
    return false;
}
