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
    for (const bankmap_field *f = value->fields; f != value->fields + value->field_count; f++) {
        result ^= bits_of(it, b, f->signal, f->low, f->width) << f->to;
    }
    return result;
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

static bool answers(const interpreter *it, bus b, bankmap_space space, const bankmap_decoder *d)
{
    return d->space == space && b.address >= d->first && b.address <= d->last &&
           (b.address & d->mask) == d->match && holds(it, b, &d->condition);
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
    uint64_t offset =
        value_of(it, (bus){0}, &rule->bank) * bank_size + (rule->skew + position) % bank_size;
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

uint8_t interpreter_read(const interpreter *it, bankmap_space space, uint16_t address)
{
    const bankmap_spec *spec = it->spec;
    const bus b = {address, 0};
    const uint8_t open = spec->open_bus_is_address ? (uint8_t)(address >> 8) : spec->open_bus;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *d = &spec->decoders[i];
        if (d->action != BANKMAP_SET && answers(it, b, space, d)) {
            return d->action == BANKMAP_GET
                       ? (uint8_t)(value_of(it, b, &d->value) | (open & ~d->value.driven))
                       : open;
        }
    }
    const place at =
        space == BANKMAP_MEMORY_SPACE ? find_place(it, BANKMAP_READ, address) : (place){0};
    if (!at.memory) {
        return open;
    }
    const uint8_t *ram = it->ram[at.memory - spec->memories];
    if (ram) {
        return ram[at.offset];
    }
    return at.offset < it->image_size && at.offset < size_of(it, at.memory) ? it->image[at.offset]
                                                                            : 0xFF;
}

/* Calls the write hook for one of its registers, or the reset hook for BANKMAP_NONE. */
static void call_hook(interpreter *it, size_t written)
{
    const bankmap_spec *spec = it->spec;
    uint32_t listed[BANKMAP_MAX_REGISTERS] = {0};
    for (size_t i = 0; i < spec->hook_register_count; i++) {
        listed[i] = it->registers[spec->hook_registers[i]];
    }
    if (written == BANKMAP_NONE && spec->hook && spec->hook->reset) {
        spec->hook->reset(spec->hook->context, listed, it->image, it->image_size);
    } else if (written != BANKMAP_NONE && spec->hook->write) {
        spec->hook->write(spec->hook->context, listed, written, spec->hook_register_count);
    }
    for (size_t i = 0; i < spec->hook_register_count; i++) {
        const uint8_t index = spec->hook_registers[i];
        it->registers[index] = (uint32_t)(listed[i] % (UINT64_C(1) << spec->registers[index].bits));
    }
}

void interpreter_write(interpreter *it, bankmap_space space, uint16_t address, uint8_t data)
{
    const bankmap_spec *spec = it->spec;
    const interpreter before = *it;
    const bus b = {address, data};
    bool written[BANKMAP_MAX_REGISTERS] = {0};
    bool reaches_memory = space == BANKMAP_MEMORY_SPACE;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *d = &spec->decoders[i];
        if (d->action != BANKMAP_GET && answers(&before, b, space, d)) {
            reaches_memory = reaches_memory && d->through;
            if (d->action == BANKMAP_SET) {
                it->registers[d->target] =
                    (it->registers[d->target] & ~d->value.driven) | value_of(&before, b, &d->value);
                written[d->target] = true;
            }
        }
    }
    const place at = reaches_memory ? find_place(&before, BANKMAP_WRITE, address) : (place){0};
    if (at.memory && it->ram[at.memory - spec->memories]) {
        it->ram[at.memory - spec->memories][at.offset] = data;
    }
    for (size_t i = 0; i < spec->hook_register_count; i++) {
        if (written[spec->hook_registers[i]]) {
            call_hook(it, i);
        }
    }
}

void interpreter_reset(interpreter *it)
{
    for (size_t i = 0; i < it->spec->register_count; i++) {
        const bankmap_register *reg = &it->spec->registers[i];
        it->registers[i] = reg->kept_on_reset ? it->registers[i] : reg->reset;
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
