/* What a description means, as pure functions of the registers. The engine compiles those that
 * a write needs, and calls the rest; the analysis tools call them all. */
#ifndef BM_LOGIC_H
#define BM_LOGIC_H

#include "engine/bits.h"

#include <bankmap/bankmap.h>

enum { BM_SIGNALS = BANKMAP_ADDRESS_BUS + 1 };

typedef struct bm_registers {
    uint32_t value[BM_SIGNALS];                /* the engine keeps the buses after the registers */
    uint32_t undefined[BANKMAP_MAX_REGISTERS]; /* bits not set since power-on */
    uint32_t gate_closed;                      /* bits that the hook holds at 0 ... */
    uint32_t gated;                            /* ... in this set of registers */
} bm_registers;

/* Everything that a value or a condition can depend on. */
typedef struct bm_inputs {
    const bm_registers *registers;
    uint16_t address;
    uint8_t data;
    uint8_t image_lines; /* the address lines that the image needs */
} bm_inputs;

/* The rule that a window applies, and the offset that it asks of the memory before wrapping. */
typedef struct bm_selection {
    const bankmap_rule *rule; /* NULL for open bus */
    uint64_t offset;
    uint64_t undefined; /* bits of the offset; all of them when the choice of rule is undefined */
} bm_selection;

/* Defined with the hooks, outside the core. The list ends with NULL. */
extern const bankmap_hook *const bm_builtin_hooks[];

const bankmap_hook *bm_find_hook(const bankmap_hook *const *hooks, const char *name);
const bankmap_hook *bm_hook_of(const bankmap_spec *spec);
bool bm_hook_uses(const bankmap_spec *spec, size_t index);
/* Whether the hook may change a register between resets. */
bool bm_hook_computes(const bankmap_spec *spec, size_t index);

void bm_power_registers(const bankmap_spec *spec, const bankmap_setup *setup, bm_registers *regs);
/* The same, where no image or seed is at hand. */
bm_registers bm_registers_at_power(const bankmap_spec *spec);
void bm_reset_registers(const bankmap_spec *spec, const bankmap_setup *setup, bm_registers *regs);
/* Call after changing `value` directly. */
void bm_update_gate(const bankmap_spec *spec, bm_registers *regs);
/* A hook works on a list of its registers. The second returns those that it changed. */
void bm_give_to_hook(const bankmap_spec *spec, const bm_registers *regs, uint32_t *listed);
uint32_t bm_take_from_hook(const bankmap_spec *spec, bm_registers *regs, const uint32_t *listed);
/* After a set of registers was written. Returns those that the hook changed. */
uint32_t bm_call_write_hook(const bankmap_spec *spec, const bankmap_hook *hook, bm_registers *regs,
                            uint32_t written);

/* A value, from every signal and the bits of each that are visible. */
uint32_t bm_combine(const bankmap_value *value, const uint32_t *signals, const uint32_t *visible);
uint32_t bm_evaluate(const bankmap_value *value, const bm_inputs *in);
uint32_t bm_undefined_bits(const bankmap_value *value, const bm_inputs *in);
bankmap_field bm_tested_field(const bankmap_test *test, uint8_t image_lines);
bool bm_test_holds(const bankmap_test *test, const bm_inputs *in);
bool bm_holds(const bankmap_condition *condition, const bm_inputs *in);
bm_selection bm_select(const bankmap_window *window, bankmap_direction direction, uint32_t position,
                       const bm_inputs *in);
uint8_t bm_open_bus(const bankmap_spec *spec, uint16_t address);
/* The byte that a BANKMAP_GET decoder puts on the bus. Lines that it does not drive float. */
uint8_t bm_read_back(const bankmap_spec *spec, const bankmap_decoder *decoder, const bm_inputs *in);

/* Counts through all of a description's rules, window by window. NULL after the last. */
const bankmap_rule *bm_nth_rule(const bankmap_spec *spec, size_t index);

/* The signals that something depends on, as a set. */
uint32_t bm_value_signals(const bankmap_value *value);
uint32_t bm_condition_signals(const bankmap_condition *condition);
uint32_t bm_window_signals(const bankmap_window *window, bankmap_direction direction);
/* The bits of a value that come from fields. */
uint32_t bm_field_bits(const bankmap_value *value);
/* The bits of a signal that a value reads, and that a decoder's value or condition reads. */
uint32_t bm_bits_taken(const bankmap_value *value, uint8_t signal);
uint32_t bm_bits_read(const bankmap_decoder *decoder, uint8_t signal);

enum { BM_BUS_SIGNALS = 1 << BANKMAP_DATA_BUS | 1 << BANKMAP_ADDRESS_BUS };

static inline uint32_t bm_decoder_signals(const bankmap_decoder *decoder)
{
    return bm_value_signals(&decoder->value) | bm_condition_signals(&decoder->condition);
}

static inline uint32_t bm_visible_bits(const bm_registers *regs, size_t index)
{
    return (regs->gated >> index & 1) != 0 ? ~regs->gate_closed : UINT32_MAX;
}

static inline uint32_t bm_move_field(const bankmap_field *field, uint32_t signal)
{
    return (signal >> field->low & UINT32_MAX >> (-field->width & 31)) << field->to;
}

/* Whether a decoder answers in an aligned span whose size is a power of two. */
static inline bool bm_decodes(const bankmap_decoder *decoder, uint32_t start, uint32_t size)
{
    return decoder->first < start + size && start <= decoder->last &&
           ((start ^ decoder->match) & decoder->mask & ~(size - 1)) == 0;
}

/* The address that programs use for a decoder with mirrors: its first above the lowest 16 KB, where
 * most machines keep their own ROM or RAM. */
static inline uint16_t bm_usual_address(const bankmap_decoder *decoder)
{
    for (uint32_t at = bm_max(decoder->first, 0x4000); at <= decoder->last; at++) {
        if (bm_decodes(decoder, at, 1)) {
            return (uint16_t)at;
        }
    }
    return (uint16_t)(decoder->first + !bm_decodes(decoder, decoder->first, 1));
}

static inline uint32_t bm_cycles_of(const bankmap_decoder *decoder)
{
    if (decoder->action == BANKMAP_DEVICE || decoder->action == BANKMAP_HOOK) {
        return decoder->cycles != 0 ? decoder->cycles : BANKMAP_READ_CYCLE | BANKMAP_WRITE_CYCLE;
    }
    return decoder->action == BANKMAP_SET ? BANKMAP_WRITE_CYCLE : BANKMAP_READ_CYCLE;
}

static inline bool bm_serves(const bankmap_decoder *decoder, bankmap_space space,
                             bankmap_direction direction)
{
    return decoder->space == space && (bm_cycles_of(decoder) >> direction & 1) != 0;
}

static inline bool bm_is_store(const bankmap_decoder *decoder)
{
    return decoder->action == BANKMAP_SET || decoder->action == BANKMAP_SET_ON_READ;
}

/* Whether a mere read may change the registers, by a store or in the hook. */
static inline bool bm_reads_can_switch(const bankmap_spec *spec)
{
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_action action = spec->decoders[i].action;
        if (action == BANKMAP_SET_ON_READ || action == BANKMAP_HOOK) {
            return true;
        }
    }
    return false;
}

static inline bool bm_sees_accesses(const bankmap_hook *hook)
{
    return hook && (hook->before_access || hook->after_access);
}

#endif
