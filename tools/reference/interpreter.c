#include "reference/interpreter.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK = 0x2000 };

typedef struct bus {
    uint16_t address;
    uint8_t data;
} bus;

typedef struct place {
    const bankmap_memory *memory; /* NULL for open bus */
    uint64_t offset;
} place;

static uint64_t round_up_to_power(uint64_t size)
{
    uint64_t power = 1;
    while (power < size) {
        power *= 2;
    }
    return power;
}

static uint32_t bits_of(const interpreter *it, bus b, uint8_t signal, uint32_t low, uint32_t width)
{
    const bankmap_spec *spec = it->spec;
    uint64_t value = signal == BANKMAP_DATA_BUS ? b.data : b.address;
    if (signal < BANKMAP_MAX_REGISTERS) {
        value = it->registers[signal];
    }
    for (size_t i = 1; i < spec->hook_register_count; i++) {
        if (spec->hook->gate && spec->hook_registers[i] == signal) {
            value &= spec->hook->gate(spec->hook->context, it->registers[spec->hook_registers[0]]);
        }
    }
    return (uint32_t)((value >> low) % (UINT64_C(1) << width));
}

static uint32_t value_of(const interpreter *it, bus b, const bankmap_value *value)
{
    uint32_t result = value->constant;
    uint32_t sum = value->addend;
    for (const bankmap_field *f = value->fields; f != value->fields + value->field_count; f++) {
        const uint32_t bits = bits_of(it, b, f->signal, f->low, f->width) << f->to;
        if (f->sign == BANKMAP_PLACED) {
            result ^= bits;
        } else {
            sum += f->sign == BANKMAP_ADDED ? bits : 0 - bits;
        }
    }
    return result | (sum & value->sum_bits);
}

static bool holds(const interpreter *it, bus b, const bankmap_condition *condition)
{
    for (const bankmap_test *t = condition->tests; t != condition->tests + condition->test_count;
         t++) {
        uint32_t low = t->above_image ? 0 : t->low;
        while (t->above_image && UINT64_C(1) << (t->low + low) < it->image_size) {
            low++;
        }
        const uint32_t value = bits_of(it, b, t->signal, low, t->width);
        const bool outcomes[] = {value == t->operand, value != t->operand, value < t->operand,
                                 value >= t->operand};
        if (!outcomes[t->relation]) {
            return false;
        }
    }
    return true;
}

static bool answers(const interpreter *it, bus b, bankmap_space space, bankmap_cycle cycle,
                    const bankmap_decoder *d)
{
    const uint32_t reads = BANKMAP_READ_CYCLE | BANKMAP_FETCH_CYCLE;
    const uint32_t stated = d->cycles == 0
                                ? reads | BANKMAP_WRITE_CYCLE
                                : d->cycles | (d->cycles & BANKMAP_READ_CYCLE ? reads : 0);
    const uint32_t cycles[] = {[BANKMAP_SET] = BANKMAP_WRITE_CYCLE,
                               [BANKMAP_GET] = reads,
                               [BANKMAP_DEVICE] = stated,
                               [BANKMAP_SET_ON_READ] = reads,
                               [BANKMAP_HOOK] = stated};
    return d->space == space && (cycles[d->action] & cycle) != 0 && b.address >= d->first &&
           b.address <= d->last && (b.address & d->mask) == d->match && holds(it, b, &d->condition);
}

static uint64_t size_of(const interpreter *it, const bankmap_memory *memory)
{
    const uint64_t fitting =
        memory->size != 0 && memory->size < it->image_size ? memory->size : it->image_size;
    if (memory->type == BANKMAP_FLASH) {
        return fitting > it->spec->chip->size ? round_up_to_power(fitting) : it->spec->chip->size;
    }
    return memory->type == BANKMAP_ROM ? fitting : memory->size;
}

static place apply_rule(const interpreter *it, const bankmap_rule *rule, uint32_t position)
{
    if (rule->memory == BANKMAP_NONE) {
        return (place){0};
    }
    const bankmap_memory *memory = &it->spec->memories[rule->memory];
    const uint64_t size = size_of(it, memory);
    const uint64_t bank_size = UINT64_C(1) << rule->bank_bits;
    const uint64_t blocks = (size + BLOCK - 1) / BLOCK;
    const uint32_t stated = value_of(it, (bus){0}, &rule->bank);
    const uint32_t bank = rule->from_end ? (uint32_t)((size - 1) / bank_size) - stated : stated;
    uint64_t offset = bank * bank_size + (rule->skew + position) % bank_size;
    if (memory->past_end == BANKMAP_PAST_END_WRAP) {
        const uint64_t least = rule->bank.driven != 0 ? bank_size : BLOCK;
        offset %= round_up_to_power(memory->type == BANKMAP_ROM && size < least ? least : size);
    } else if (memory->past_end == BANKMAP_PAST_END_AND && offset / BLOCK >= blocks) {
        offset = (offset / BLOCK & (blocks - 1)) * BLOCK + offset % BLOCK;
    }
    const bool is_gap = memory->type == BANKMAP_ROM && memory->past_end != BANKMAP_PAST_END_OPEN;
    return offset < size || is_gap ? (place){memory, offset} : (place){0};
}

static place find_place(const interpreter *it, bankmap_direction way, uint16_t address)
{
    for (const bankmap_window *w = it->spec->windows;
         w != it->spec->windows + it->spec->window_count; w++) {
        for (const bankmap_place *p = w->places; p != w->places + w->place_count; p++) {
            const bool is_here =
                p->answers[way] && address >= p->start && address < p->start + w->size;
            for (size_t i = 0; is_here && i < w->rule_count[way]; i++) {
                if (holds(it, (bus){0}, &w->rules[way][i].condition)) {
                    return apply_rule(it, &w->rules[way][i], (uint32_t)address - p->start);
                }
            }
        }
    }
    return (place){0};
}

static void give_registers(const interpreter *it, uint32_t *listed)
{
    for (size_t i = 0; i < it->spec->hook_register_count; i++) {
        listed[i] = it->registers[it->spec->hook_registers[i]];
    }
}

static void take_registers(interpreter *it, const uint32_t *listed)
{
    for (size_t i = 0; i < it->spec->hook_register_count; i++) {
        const uint8_t index = it->spec->hook_registers[i];
        it->registers[index] =
            (uint32_t)(listed[i] % (UINT64_C(1) << it->spec->registers[index].bits));
    }
}

/* Calls the write hook for one of its registers, or the reset hook for BANKMAP_NONE. */
static void call_hook(interpreter *it, size_t written)
{
    const bankmap_spec *spec = it->spec;
    uint32_t listed[BANKMAP_MAX_REGISTERS] = {0};
    give_registers(it, listed);
    if (written == BANKMAP_NONE && spec->hook && spec->hook->reset) {
        spec->hook->reset(spec->hook->context, listed, it->image, it->image_size);
    } else if (written != BANKMAP_NONE && spec->hook->write) {
        spec->hook->write(spec->hook->context, listed, written, spec->hook_register_count);
    }
    take_registers(it, listed);
}

static uint8_t open_bus(const interpreter *it, uint16_t address)
{
    return it->spec->open_bus_is_address ? (uint8_t)(address >> 8) : it->spec->open_bus;
}

static void touch_memory(interpreter *it, bankmap_access *a)
{
    const bankmap_memory *memory =
        a->memory < it->spec->memory_count ? &it->spec->memories[a->memory] : NULL;
    const bool is_inside = memory && a->offset < size_of(it, memory);
    if (is_inside && it->ram[a->memory] && a->cycle == BANKMAP_WRITE_CYCLE) {
        it->ram[a->memory][a->offset] = a->value;
    } else if (is_inside && it->ram[a->memory]) {
        a->value = it->ram[a->memory][a->offset];
    } else if (is_inside && a->cycle != BANKMAP_WRITE_CYCLE) {
        a->value = a->offset < it->image_size ? it->image[a->offset] : 0xFF;
    } else if (a->cycle != BANKMAP_WRITE_CYCLE) {
        const bool is_gap =
            memory && memory->type == BANKMAP_ROM && memory->past_end != BANKMAP_PAST_END_OPEN;
        a->value = is_gap ? 0xFF : open_bus(it, a->address);
    }
}

static uint8_t access_window(interpreter *it, bankmap_cycle cycle, bus b, bool is_hooked)
{
    const place at =
        find_place(it, cycle == BANKMAP_WRITE_CYCLE ? BANKMAP_WRITE : BANKMAP_READ, b.address);
    const bankmap_hook *hook = it->spec->hook;
    uint32_t listed[BANKMAP_MAX_REGISTERS];
    bankmap_access a = {
        cycle, b.address, at.memory ? (uint8_t)(at.memory - it->spec->memories) : BANKMAP_NONE,
        at.memory && at.offset >= size_of(it, at.memory) ? UINT32_MAX : (uint32_t)at.offset,
        b.data};
    if (!is_hooked) {
        touch_memory(it, &a);
        return a.value;
    }
    give_registers(it, listed);
    if (hook->before_access) {
        hook->before_access(hook->context, listed, &a);
    }
    touch_memory(it, &a);
    if (hook->after_access) {
        hook->after_access(hook->context, listed, &a);
    }
    take_registers(it, listed);
    return a.value;
}

/* `firing` has a bit for each decoder. They all see the registers as they are now. */
static void store(interpreter *it, bus b, uint64_t firing)
{
    const bankmap_spec *spec = it->spec;
    const interpreter before = *it;
    bool written[BANKMAP_MAX_REGISTERS] = {0};
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *d = &spec->decoders[i];
        if ((firing >> i & 1) != 0 &&
            (d->action == BANKMAP_SET || d->action == BANKMAP_SET_ON_READ)) {
            it->registers[d->target] =
                (it->registers[d->target] & ~d->value.driven) | value_of(&before, b, &d->value);
            written[d->target] = true;
        }
    }
    for (size_t i = 0; i < spec->hook_register_count; i++) {
        if (written[spec->hook_registers[i]]) {
            call_hook(it, i);
        }
    }
}

uint8_t interpreter_read(interpreter *it, bankmap_space space, bankmap_cycle cycle,
                         uint16_t address)
{
    const bankmap_spec *spec = it->spec;
    const bus b = {address, 0};
    uint64_t stores = 0;
    bool is_hooked = false;
    bool sees_fetch = false;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *d = &spec->decoders[i];
        stores |= (uint64_t)(d->action == BANKMAP_SET_ON_READ && answers(it, b, space, cycle, d))
                  << i;
    }
    if (stores != 0) {
        store(it, b, stores);
    }
    for (const bankmap_decoder *d = spec->decoders; d != spec->decoders + spec->decoder_count;
         d++) {
        if (d->action == BANKMAP_SET_ON_READ || !answers(it, b, space, cycle, d)) {
            continue;
        }
        if (d->action != BANKMAP_HOOK) {
            const uint8_t open = open_bus(it, address);
            return d->action == BANKMAP_GET
                       ? (uint8_t)(value_of(it, b, &d->value) | (open & ~d->value.driven))
                       : open;
        }
        is_hooked = true;
        sees_fetch = sees_fetch || d->cycles == BANKMAP_FETCH_CYCLE;
    }
    return space == BANKMAP_PORT_SPACE
               ? open_bus(it, address)
               : access_window(it, sees_fetch ? cycle : BANKMAP_READ_CYCLE, b, is_hooked);
}

void interpreter_write(interpreter *it, bankmap_space space, uint16_t address, uint8_t data)
{
    const bankmap_spec *spec = it->spec;
    const bus b = {address, data};
    uint64_t firing = 0;
    bool reaches_memory = space == BANKMAP_MEMORY_SPACE;
    bool is_hooked = false;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *d = &spec->decoders[i];
        if (answers(it, b, space, BANKMAP_WRITE_CYCLE, d)) {
            firing |= UINT64_C(1) << i;
            reaches_memory = reaches_memory && d->through;
            is_hooked = is_hooked || d->action == BANKMAP_HOOK;
        }
    }
    if (reaches_memory) {
        access_window(it, BANKMAP_WRITE_CYCLE, b, is_hooked);
    }
    store(it, b, firing);
}

void interpreter_reset(interpreter *it)
{
    const interpreter before = *it;
    for (size_t i = 0; i < it->spec->register_count; i++) {
        const bankmap_register *reg = &it->spec->registers[i];
        const uint32_t value = reg->reset_value.field_count != 0
                                   ? value_of(&before, (bus){0}, &reg->reset_value)
                                   : reg->reset;
        it->registers[i] = reg->kept_on_reset ? it->registers[i] : value;
    }
    call_hook(it, BANKMAP_NONE);
}

bool interpreter_start(interpreter *it, const bankmap_spec *spec, const uint8_t *image,
                       size_t image_size, uint32_t undefined)
{
    bool has_rom = false;
    *it = (interpreter){.spec = spec, .image = image, .image_size = image_size};
    for (size_t i = 0; i < spec->memory_count; i++) {
        has_rom = has_rom || spec->memories[i].type == BANKMAP_ROM ||
                  spec->memories[i].type == BANKMAP_FLASH;
    }
    for (size_t i = 0; i < spec->memory_count; i++) {
        const bankmap_memory *memory = &spec->memories[i];
        if (memory->type == BANKMAP_RAM || memory->type == BANKMAP_BATTERY) {
            it->ram[i] = malloc(memory->size);
            if (!it->ram[i]) {
                return false;
            }
            memset(it->ram[i], 0xFF, memory->size);
            for (size_t at = 0; memory->fill_size != 0 && at < memory->size; at++) {
                it->ram[i][at] = memory->fill[at % memory->fill_size];
            }
            if (!has_rom && memory->type == BANKMAP_BATTERY && image) {
                memcpy(it->ram[i], image, image_size < memory->size ? image_size : memory->size);
            }
        }
    }
    for (size_t i = 0; i < spec->register_count; i++) {
        const bankmap_register *reg = &spec->registers[i];
        it->registers[i] = reg->undefined_at_power
                               ? (uint32_t)(undefined % (UINT64_C(1) << reg->bits))
                               : reg->power;
    }
    call_hook(it, BANKMAP_NONE);
    return true;
}

void interpreter_stop(interpreter *it)
{
    for (size_t i = 0; i < BANKMAP_MAX_MEMORIES; i++) {
        free(it->ram[i]);
    }
}
