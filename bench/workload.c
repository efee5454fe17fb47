#include "workload.h"

#include "analysis/switching.h"
#include "bursts.h"
#include "engine/resolve.h"

#include <stdlib.h>
#include <string.h>

/* Reads stay within a few cache lines, so that decoding is measured and not the cache. */
enum {
    STREAM_LENGTH = 4000,
    SWEEP_LENGTH = 1 << 20,
    HOT_LINES = 64,
    LINE = 64,
    MOST_TRACED = 1 << 24
};

extern const uint8_t boot_trace[];
extern const size_t boot_trace_size;

uint64_t stopped_clock(void *context)
{
    (void)context;
    return 0;
}

bankmap *create_mapper(const workload *w)
{
    const bankmap_setup setup = {
        .image = w->image, .image_size = w->image_size, .seed_is_value = true};
    bankmap *mapper = must(bankmap_create(w->spec, &setup, NULL));
    bankmap_set_clock(mapper, stopped_clock, NULL, BANKMAP_TYPICAL);
    return mapper;
}

/* Anywhere but FFFFh, which belongs to the slots. */
static void add_read(workload *w)
{
    const uint32_t n = scramble(w->timed.count);
    const uint32_t hot = scramble(n % HOT_LINES) / LINE * LINE + n / HOT_LINES % LINE;
    add_access(&w->timed, STEP_READ, bm_min((w->is_size_sweep ? n : hot) & UINT16_MAX, 0xFFFE), 0);
}

static void add_switch(stream *s, const bankmap_decoder *write, uint32_t value)
{
    const step made = write_for(write, value);
    add_access(s, made.kind, made.address, made.value);
}

static size_t find_switches(const bankmap_spec *spec, switching found[BANKMAP_MAX_WINDOWS])
{
    size_t count = 0;
    for (size_t i = 0; i < spec->window_count; i++) {
        count += find_switching(spec, &spec->windows[i], &found[count]);
    }
    return count;
}

static void select_bank(stream *s, const switching *how, uint32_t bank)
{
    for (size_t i = 0; i < how->write_count; i++) {
        const step made = switch_write(how, i, bank);
        add_access(s, made.kind, made.address, made.value);
    }
}

static const limits no_limits = {0};
static const limits read_limits = {.library = 1.05, .exported = 1.05};

/* Every workload starts with each window set, as a program's would be. */
static void begin(workload *w, const char *name, loop kind, limits most)
{
    switching found[BANKMAP_MAX_WINDOWS];
    snprintf(w->name, sizeof w->name, "%s", name);
    w->loop = kind;
    w->limits = most;
    add_access(&w->setup, STEP_READ, 0, 0);
    for (size_t i = 0, count = find_switches(w->spec, found); i < count; i++) {
        select_bank(&w->setup, &found[i], (uint32_t)i);
    }
}

static bool reads(workload *w, const char *name, loop kind)
{
    begin(w, name, kind, read_limits);
    while (w->timed.count < STREAM_LENGTH) {
        add_read(w);
    }
    return true;
}

static bool sequential(workload *w)
{
    begin(w, "sequential reads", READS, read_limits);
    for (uint32_t i = 0; i < STREAM_LENGTH; i++) {
        add_access(&w->timed, STEP_READ, 0x8000 - STREAM_LENGTH / 2 + i, 0);
    }
    return true;
}

static bool scattered(workload *w)
{
    return reads(w, "random reads", READS);
}

static bool dependent(workload *w)
{
    return reads(w, "dependent reads", DEPENDENT_READS);
}

/* Sets random windows to random banks of the image, one write in every `period` accesses. */
static bool switches(workload *w, const char *name, size_t period, limits most)
{
    switching found[BANKMAP_MAX_WINDOWS];
    const size_t count = find_switches(w->spec, found);
    const size_t length = w->is_size_sweep ? SWEEP_LENGTH : STREAM_LENGTH;
    bus_access write;
    if (!write_rule(w->spec, 0, &write) || (w->is_size_sweep && count == 0)) {
        return false;
    }
    bankmap *trial = count == 0 ? create_mapper(w) : NULL;
    stream writes = {0};
    begin(w, name, period == 1 ? WRITES : MIXED, most);
    for (size_t next = 0; w->timed.count < length || next != writes.count;) {
        if (next == writes.count && count == 0) {
            add_burst(trial, &writes);
        } else if (next == writes.count) {
            const switching *how = &found[scramble(next) % count];
            const size_t banks = bm_max(1, (uint32_t)(w->image_size >> how->rule->bank_bits));
            select_bank(&writes, how, (uint32_t)(scramble(~next) % banks));
        }
        write = writes.accesses[next++];
        add_access(&w->timed, (step_kind)write.kind, write.address, write.value);
        w->loop = write.kind == STEP_OUT ? MIXED : w->loop;
        for (size_t i = 1; i < period; i++) {
            add_read(w);
        }
    }
    free(writes.accesses);
    bankmap_destroy(trial);
    return true;
}

static bool rare_switches(workload *w)
{
    return switches(w, "1 switch in 1000", 1000, no_limits);
}

static bool usual_switches(workload *w)
{
    return switches(w, "1 switch in 100", 100, (limits){.exported = 1.10, .slots = 0.75});
}

static bool frequent_switches(workload *w)
{
    return switches(w, "1 switch in 8", 8, (limits){.slots = 1.25});
}

static bool only_switches(workload *w)
{
    return switches(w, "switches only", 1, (limits){.exported = 1.10, .slots = 2, .host_table = 4});
}

/* Each write rule in turn: modes change, RAM comes and goes, and banks fall past the image. */
static bool any_values(workload *w)
{
    begin(w, "switches, any value", WRITES, no_limits);
    for (bus_access write;
         w->timed.count < STREAM_LENGTH && write_rule(w->spec, w->timed.count, &write);) {
        add_access(&w->timed, (step_kind)write.kind, write.address, scramble(w->timed.count));
        w->loop = write.kind == STEP_OUT ? MIXED : w->loop;
    }
    return w->timed.count != 0;
}

/* With RAM in page 3, marked so that the checksum tells its segments apart. */
static bool machine_switches(workload *w, const char *name, bus_access write, uint32_t changing,
                             double limit)
{
    begin(w, name, MIXED, (limits){.slots = limit});
    w->needs_slots = true;
    add_access(&w->setup, STEP_OUT, PRIMARY_PORT, 0xC0);
    for (uint32_t segment = 0; segment < MACHINE_RAM >> 14; segment++) {
        add_access(&w->setup, STEP_OUT, RAM_PORTS + 3, segment);
        add_access(&w->setup, STEP_WRITE, 0xC003, segment);
    }
    add_access(&w->setup, STEP_OUT, PRIMARY_PORT, write.kind == STEP_WRITE ? 0xFC : 0xC0);
    for (size_t i = 0; i < STREAM_LENGTH; i++) {
        const uint32_t flips = write.address == RAM_PORTS + 3 ? scramble(i) : 0 - (uint32_t)(i % 2);
        add_access(&w->timed, (step_kind)write.kind, write.address,
                   write.value ^ (flips & changing));
    }
    return strcmp(w->spec->machine, "msx") == 0;
}

static bool slot_switches(workload *w)
{
    return machine_switches(w, "slot switches", (bus_access){PRIMARY_PORT, 0xC0, STEP_OUT}, 0x3C,
                            1.3);
}

static bool sub_slot_switches(workload *w)
{
    return machine_switches(w, "sub-slot switches", (bus_access){UINT16_MAX, 0, STEP_WRITE}, 0x14,
                            1.1);
}

static bool ram_mapper_switches(workload *w)
{
    return machine_switches(w, "RAM mapper switches", (bus_access){RAM_PORTS + 3, 0, STEP_OUT},
                            (MACHINE_RAM >> 14) - 1, 2.2);
}

bool build_size_sweep(workload *w)
{
    w->is_size_sweep = true;
    return switches(w, text_of("1 switch in 8, over %s", size_text(w->image_size).s).s, 8,
                    no_limits);
}

static bool blocks(workload *w)
{
    begin(w, "4 KB blocks, per byte", BLOCKS, (limits){.library = 1.10});
    for (uint32_t address = 0x4000; address < 0xC000; address += 2 * BLOCK_BYTES) {
        add_access(&w->timed, STEP_READ, address, 0);
    }
    return true;
}

/* Runs a stream, and notes what it needs of a path. */
static void run(workload *w, bankmap *mapper, const stream *s)
{
    for (const bus_access *a = s->accesses; a != s->accesses + s->count; a++) {
        if (a->kind != STEP_READ) {
            (a->kind == STEP_OUT ? bankmap_out : bankmap_trap_write)(mapper, a->address, a->value);
        }
        w->stays_direct = w->stays_direct && bankmap_reads_are_direct(mapper);
        w->wakes_flash = w->wakes_flash || !bm_flash_shows_array(&mapper->flash.state);
        w->touches_ffff = w->touches_ffff || a->address == UINT16_MAX;
        w->touches_primary |= a->kind == STEP_OUT && (a->address & 0xFF) == PRIMARY_PORT;
    }
}

void try_workload(workload *w)
{
    bankmap *mapper = create_mapper(w);
    w->stays_direct = true;
    run(w, mapper, &w->setup);
    run(w, mapper, &w->timed);
    run(w, mapper, &w->timed);
    bankmap_destroy(mapper);
}

/* After the set-up so far: an address, clear of registers, where a write reaches a type of memory
 * at an offset that agrees with `offset` on `lines`. 0 if there is none. */
static uint16_t find_writable(workload *w, bankmap_memory_type type, uint32_t offset,
                              uint32_t lines)
{
    bankmap *mapper = create_mapper(w);
    uint16_t found = 0;
    run(w, mapper, &w->setup);
    for (uint32_t at = 0x4000 + offset % BM_BLOCK_SIZE; found == 0 && at < BM_ADDRESSES;
         at += BM_BLOCK_SIZE) {
        const bankmap_location to = bankmap_locate(mapper, BANKMAP_WRITE, (uint16_t)at);
        if (to.memory != BANKMAP_NONE && w->spec->memories[to.memory].type == type &&
            ((to.offset ^ offset) & lines) == 0 &&
            bm_decoders_at(mapper, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE, (uint16_t)at) == 0) {
            found = (uint16_t)at;
        }
    }
    bankmap_destroy(mapper);
    return found;
}

static bool ram_writes(workload *w)
{
    const bankmap_memory_type type =
        bm_find_memory(w->spec, BANKMAP_RAM) != BANKMAP_NONE ? BANKMAP_RAM : BANKMAP_BATTERY;
    switching found[BANKMAP_MAX_WINDOWS];
    const size_t count = find_switches(w->spec, found);
    begin(w, "RAM writes", WRITES, (limits){.slots = 0.7});
    uint16_t start = find_writable(w, type, 0, 0);
    /* RAM is usually selected by one bit of a bank number. */
    for (uint32_t bit = 0; start == 0 && bm_find_memory(w->spec, type) != BANKMAP_NONE && bit < 16;
         bit++) {
        for (size_t i = 0; i < count; i++) {
            for (size_t d = 0; d < w->spec->decoder_count; d++) {
                const bankmap_decoder *write = &w->spec->decoders[d];
                if (write->action == BANKMAP_SET && write->target == found[i].writes[0]->target) {
                    add_switch(&w->setup, write, 1U << bit);
                }
            }
        }
        start = find_writable(w, type, 0, 0);
    }
    for (size_t i = 0; start != 0 && i < STREAM_LENGTH; i++) {
        add_access(&w->timed, STEP_WRITE, start + scramble(i) % BM_BLOCK_SIZE, scramble(~i));
    }
    return start != 0;
}

static bool flash_polling(workload *w)
{
    static const uint8_t program[] = {0xAA, 0x55, 0xA0, 0x00};
    const bankmap_chip *chip = w->spec->chip;
    uint16_t address = 0;
    begin(w, "flash polling", READS, no_limits);
    for (size_t i = 0; chip && i < sizeof program && (i == 0 || address != 0); i++) {
        address = find_writable(w, BANKMAP_FLASH, chip->unlock[i == 1], chip->unlock_lines);
        add_access(&w->setup, STEP_WRITE, address, program[i]);
    }
    while (address != 0 && w->timed.count < STREAM_LENGTH) {
        add_access(&w->timed, STEP_READ, address, 0);
    }
    return address != 0;
}

bool build_from_trace(workload *w, trace *t)
{
    snprintf(w->name, sizeof w->name, "%s", bm_base_name(t->lines.at.file));
    w->loop = MIXED;
    add_access(&w->setup, STEP_READ, 0, 0);
    for (step s; w->timed.count < MOST_TRACED && trace_next(t, &s);) {
        if (s.kind == STEP_READ || s.kind == STEP_WRITE || s.kind == STEP_OUT) {
            add_access(&w->timed, s.kind, s.address, s.value);
        }
    }
    return !t->failed && (w->timed.count != 0 ||
                          bm_fail(t->error, BANKMAP_BAD_ARGUMENT, bm_in_file(t->lines.at.file),
                                  "the trace has no accesses"));
}

static bool recorded(workload *w)
{
    trace t = {0};
    begin(w, "", MIXED, (limits){.exported = 1.10});
    bm_lines_from_memory(&t.lines, "recorded boot", boot_trace, boot_trace_size);
    return trace_begin(&t, NULL) && build_from_trace(w, &t);
}

workload_builder *const standard_workloads[] = {
    sequential,
    scattered,
    dependent,
    rare_switches,
    usual_switches,
    frequent_switches,
    only_switches,
    any_values,
    slot_switches,
    sub_slot_switches,
    ram_mapper_switches,
    ram_writes,
    flash_polling,
    recorded,
    blocks,
    NULL,
};

void workload_free(workload *w)
{
    free(w->setup.accesses);
    free(w->timed.accesses);
}
