#include "analysis/switching.h"

#include "logic/geometry.h"
#include "logic/logic.h"

static void find_bank_bits(const bankmap_spec *spec, switching *found)
{
    const bankmap_window *window = found->window;
    for (size_t r = 0; r < window->rule_count[BANKMAP_READ]; r++) {
        const bankmap_value *bank = &window->rules[BANKMAP_READ][r].bank;
        for (size_t i = 0; i < bank->field_count; i++) {
            const bankmap_field *field = &bank->fields[i];
            found->reg = found->reg == BANKMAP_NONE ? field->signal : found->reg;
            if (field->signal == found->reg) {
                found->bank_bits |= bm_ones(field->width) << field->low;
            }
        }
    }
    found->bank_bits &= found->reg == BANKMAP_NONE ? 0 : bm_settable_bits(spec, found->reg);
}

/* The bits that come straight from the buses, while whatever is added to them is 0. */
static uint32_t latched_bits(const bankmap_value *value, const bm_inputs *in)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < value->field_count; i++) {
        const bankmap_field *field = &value->fields[i];
        const bool is_bus = field->signal >= BANKMAP_DATA_BUS;
        if (is_bus ? field->sign == BANKMAP_SUBTRACTED : field->sign == BANKMAP_PLACED) {
            return 0;
        }
        bits |= is_bus ? bm_ones(field->width) << field->to : 0;
    }
    return bm_evaluate(value, in) == value->constant ? bits : 0;
}

/* Of the writes that set the lowest missing bit, the one that sets most. */
static const bankmap_decoder *best_write(const bankmap_spec *spec, const bm_inputs *in, uint8_t reg,
                                         uint32_t missing)
{
    const bankmap_decoder *best = NULL;
    uint32_t best_bits = 0;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *decoder = &spec->decoders[i];
        const uint32_t bits = latched_bits(&decoder->value, in) & missing;
        if (decoder->action == BANKMAP_SET && decoder->target == reg &&
            bm_holds(&decoder->condition, in) && (bits & missing & (0 - missing)) != 0 &&
            bits > best_bits) {
            best = decoder;
            best_bits = bits;
        }
    }
    return best;
}

bool find_switching(const bankmap_spec *spec, const bankmap_window *window, switching *found)
{
    static const uint8_t zeros[BM_BLOCK_SIZE];
    const bankmap_setup setup = {.image = zeros, .image_size = sizeof zeros};
    bm_registers registers;
    bm_power_registers(spec, &setup, &registers);
    const bm_inputs in = {.registers = &registers};
    *found = (switching){.window = window, .reg = BANKMAP_NONE};
    find_bank_bits(spec, found);
    uint32_t missing = found->bank_bits;
    for (const bankmap_decoder *write; (write = best_write(spec, &in, found->reg, missing));) {
        found->writes[found->write_count++] = write;
        missing &= ~latched_bits(&write->value, &in);
    }
    found->is_complete = missing == 0;
    return found->write_count != 0;
}

bool find_first_switching(const bankmap_spec *spec, switching *found)
{
    for (size_t i = 0; i < spec->window_count; i++) {
        if (find_switching(spec, &spec->windows[i], found)) {
            return true;
        }
    }
    return false;
}

uint32_t bus_bits(const bankmap_decoder *decoder, uint8_t signal, uint32_t value)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < decoder->value.field_count; i++) {
        const bankmap_field *field = &decoder->value.fields[i];
        if (field->signal == signal) {
            bits |= (value >> field->to & bm_ones(field->width)) << field->low;
        }
    }
    return bits;
}

step write_for(const bankmap_decoder *decoder, uint32_t value)
{
    const uint32_t fields = value ^ decoder->value.constant;
    const uint32_t latched = bus_bits(decoder, BANKMAP_ADDRESS_BUS, UINT32_MAX);
    const uint32_t usual = bm_usual_address(decoder);
    return (step){
        .kind = decoder->space == BANKMAP_PORT_SPACE ? STEP_OUT : STEP_WRITE,
        .address = (uint16_t)((usual & ~latched) | bus_bits(decoder, BANKMAP_ADDRESS_BUS, fields)),
        .value = (uint8_t)bus_bits(decoder, BANKMAP_DATA_BUS, fields),
    };
}
