#include "analysis/switching.h"

#include "engine/geometry.h"
#include "engine/logic.h"

/* The bits of a bank number that some bits of a register give, and the reverse. */
static uint32_t in_bank(const bankmap_value *bank, uint8_t reg, uint32_t bits)
{
    uint32_t moved = 0;
    for (size_t i = 0; i < bank->field_count; i++) {
        moved |= bank->fields[i].signal == reg ? bm_move_field(&bank->fields[i], bits) : 0;
    }
    return moved;
}

static uint32_t in_signal(const bankmap_value *value, uint8_t signal, uint32_t bits)
{
    uint32_t moved = 0;
    for (size_t i = 0; i < value->field_count; i++) {
        const bankmap_field *field = &value->fields[i];
        if (field->signal == signal) {
            moved |= (bits >> field->to & bm_ones(field->width)) << field->low;
        }
    }
    return moved;
}

static void find_bank_bits(const bankmap_spec *spec, const bankmap_window *window, switching *found)
{
    for (size_t r = 0; r < window->rule_count[BANKMAP_READ]; r++) {
        const bankmap_rule *rule = &window->rules[BANKMAP_READ][r];
        uint32_t bits = 0;
        for (size_t i = 0; i < rule->bank.field_count; i++) {
            const bankmap_field *field = &rule->bank.fields[i];
            bits |= bm_move_field(field, bm_settable_bits(spec, field->signal));
        }
        if (__builtin_popcount(bits) > __builtin_popcount(found->bank_bits)) {
            found->rule = rule;
            found->bank_bits = bits;
        }
    }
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

/* The bits of the bank number that a decoder sets, in the present state. */
static uint32_t bits_switched(const switching *how, const bankmap_decoder *decoder,
                              const bm_inputs *in)
{
    return decoder->action == BANKMAP_SET && bm_holds(&decoder->condition, in)
               ? in_bank(&how->rule->bank, decoder->target, latched_bits(&decoder->value, in))
               : 0;
}

/* Of the writes that set the lowest missing bit, the one that sets most. In a sum, such as
 * `bank + offset`, the first register that can be written is the one that switches. */
static const bankmap_decoder *best_write(const bankmap_spec *spec, const switching *how,
                                         const bm_inputs *in, uint32_t missing)
{
    const bankmap_decoder *best = NULL;
    uint32_t best_bits = 0;
    for (size_t f = 0; !best && missing != 0 && f < how->rule->bank.field_count; f++) {
        for (size_t i = 0; i < spec->decoder_count; i++) {
            const bankmap_decoder *decoder = &spec->decoders[i];
            const uint32_t bits = bits_switched(how, decoder, in) & missing;
            if (decoder->target == how->rule->bank.fields[f].signal &&
                (bits & (0 - missing)) != 0 && bits > best_bits) {
                best = decoder;
                best_bits = bits;
            }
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
    *found = (switching){0};
    find_bank_bits(spec, window, found);
    uint32_t missing = found->bank_bits;
    for (const bankmap_decoder *write; (write = best_write(spec, found, &in, missing));) {
        found->writes[found->write_count++] = write;
        missing &= ~bits_switched(found, write, &in);
        found->near_bits = found->write_count == 1 ? found->bank_bits & ~missing : found->near_bits;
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

bool is_short_port(const bankmap_decoder *decoder, uint32_t lines_read)
{
    return (decoder->mask | lines_read) <= 0xFF && decoder->first <= 0xFF &&
           decoder->last >= 0xFF00;
}

step write_for(const bankmap_decoder *decoder, uint32_t value)
{
    const uint32_t fields = value ^ decoder->value.constant;
    const uint32_t latched = bm_bits_taken(&decoder->value, BANKMAP_ADDRESS_BUS);
    const uint32_t usual = bm_usual_address(decoder);
    return (step){
        .kind = decoder->space == BANKMAP_PORT_SPACE ? STEP_OUT : STEP_WRITE,
        .address = (uint16_t)((usual & ~latched) |
                              in_signal(&decoder->value, BANKMAP_ADDRESS_BUS, fields)),
        .value = (uint8_t)in_signal(&decoder->value, BANKMAP_DATA_BUS, fields),
    };
}

step switch_write(const switching *how, size_t index, uint32_t bank)
{
    const bankmap_decoder *write = how->writes[index];
    const uint32_t fields = (bank ^ how->rule->bank.constant) & how->bank_bits;
    return write_for(write, in_signal(&how->rule->bank, write->target, fields));
}
