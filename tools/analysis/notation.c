#include "analysis/notation.h"

#include "analysis/address_set.h"
#include "engine/geometry.h"
#include "engine/logic.h"

text bits_text(uint32_t bits, const char *prefix)
{
    text list = no_text;
    for (int high = 31; high >= 0; high--) {
        if ((bits >> high & 1) != 0) {
            int low = high;
            while (low > 0 && (bits >> (low - 1) & 1) != 0) {
                low--;
            }
            text_join(&list, ", ", text_of("%s%d", prefix, high).s);
            if (low != high) {
                text_add(&list, "-%s%d", prefix, low);
            }
            high = low;
        }
    }
    return list;
}

static text slice_text(uint32_t low, uint32_t width)
{
    return width == 1 ? text_of("[%u]", low) : text_of("[%u:%u]", low + width - 1, low);
}

static text field_text(const bankmap_spec *spec, const bankmap_field *field)
{
    const char *name = field->signal == BANKMAP_DATA_BUS ? "D" : "A";
    uint32_t bits = field->signal == BANKMAP_DATA_BUS ? 8 : 16;
    if (field->signal < BANKMAP_MAX_REGISTERS) {
        name = spec->registers[field->signal].name;
        bits = spec->registers[field->signal].bits;
    }
    return text_of("%s%s", name,
                   field->width == bits ? "" : slice_text(field->low, field->width).s);
}

static text sum_text(const bankmap_spec *spec, const bankmap_value *value, uint32_t low)
{
    const uint32_t ones = value->sum_bits >> low;
    const uint32_t addend = value->addend >> low;
    text sum = no_text;
    for (size_t i = 0; i < value->field_count; i++) {
        const bankmap_field *field = &value->fields[i];
        const text plain = field_text(spec, field);
        const text shifted = text_of("(%s, 0b%0*d)", plain.s, (int)(field->to - low), 0);
        if (field->sign != BANKMAP_PLACED) {
            text_add(&sum, "%s", field->sign == BANKMAP_SUBTRACTED && sum.s[0] == '\0' ? "0" : "");
            text_join(&sum, field->sign == BANKMAP_ADDED ? " + " : " - ",
                      field->to == low ? plain.s : shifted.s);
        }
    }
    if (addend != 0) {
        text_join(&sum, addend > ones / 2 + 1 ? " - " : " + ",
                  number_text(addend > ones / 2 + 1 ? ones - addend + 1 : addend).s);
    }
    return sum;
}

/* The piece of a value whose top bit is `high`: the sum, a field, or a run of constant bits. */
static text piece_text(const bankmap_spec *spec, const bankmap_value *value, uint32_t high,
                       uint32_t *low)
{
    if ((value->sum_bits >> high & 1) != 0) {
        *low = (uint32_t)bm_take_lowest32(&(uint32_t){value->sum_bits});
        return sum_text(spec, value, *low);
    }
    for (size_t i = 0; i < value->field_count; i++) {
        const bankmap_field *field = &value->fields[i];
        if (field->to + field->width - 1U == high) {
            *low = field->to;
            return text_of("%s%s", (value->constant >> high & 1) != 0 ? "~" : "",
                           field_text(spec, field).s);
        }
    }
    const uint32_t constants = value->driven & ~bm_field_bits(value);
    text digits = no_text;
    for (*low = high + 1; *low != 0 && (constants >> (*low - 1) & 1) != 0;) {
        text_add(&digits, "%u", value->constant >> --*low & 1);
    }
    if (value->field_count == 0 || *low == high) {
        return number_text(value->constant >> *low & bm_ones(high + 1 - *low));
    }
    return text_of("0b%s", digits.s);
}

text value_text(const bankmap_spec *spec, const bankmap_value *value, bool as_assignments)
{
    text list = no_text;
    for (uint32_t above = 32; above != 0;) {
        const uint32_t high = --above;
        if ((value->driven >> high & 1) != 0) {
            const text piece = piece_text(spec, value, high, &above);
            const text place = slice_text(above, high + 1 - above);
            text_join(&list, ", ",
                      as_assignments ? text_of("%s = %s", place.s, piece.s).s : piece.s);
        }
    }
    return list;
}

static text test_text(const bankmap_spec *spec, const bankmap_test *test)
{
    static const char *const relations[] = {"==", "!=", "<", ">="};
    const bankmap_field field = {.signal = test->signal, .low = test->low, .width = test->width};
    const text subject = test->above_image
                             ? text_of("%s[above %s]", spec->registers[test->signal].name,
                                       spec->memories[bm_image_memory(spec)].name)
                             : field_text(spec, &field);
    if (test->width == 1 && test->operand == 0 && test->relation <= BANKMAP_UNEQUAL) {
        return text_of("%s%s", test->relation == BANKMAP_EQUAL ? "not " : "", subject.s);
    }
    return text_of("%s %s %s", subject.s, relations[test->relation], number_text(test->operand).s);
}

static void add_condition(text *to, const bankmap_spec *spec, const bankmap_condition *condition)
{
    for (size_t i = 0; i < condition->test_count; i++) {
        text_add(to, " %s %s", i == 0 ? "if" : "and", test_text(spec, &condition->tests[i]).s);
    }
}

text transfer_text(const bankmap_spec *spec, const bankmap_decoder *decoder)
{
    const bankmap_value *value = &decoder->value;
    const bool is_whole = decoder->action == BANKMAP_GET ||
                          ((value->field_count <= 1 || value->sum_bits == value->driven) &&
                           value->driven == bm_ones(spec->registers[decoder->target].bits));
    return value_text(spec, value, !is_whole);
}

text decoder_text(const bankmap_spec *spec, const bankmap_decoder *decoder)
{
    address_set set = {{0}};
    address_set_add_decoder(&set, decoder);
    text line = text_of("%s%s", decoder->any_slot ? "any-slot " : "",
                        address_set_text(&set, decoder->space).s);
    if (bm_is_store(decoder) || decoder->action == BANKMAP_GET) {
        text_add(&line, " -> %s", transfer_text(spec, decoder).s);
    }
    add_condition(&line, spec, &decoder->condition);
    return line;
}

text rule_text(const bankmap_spec *spec, const bankmap_rule *rule)
{
    text line =
        text_of("%s", rule->memory == BANKMAP_NONE ? "open" : spec->memories[rule->memory].name);
    if (rule->from_end) {
        text_add(&line, "[last%s]",
                 rule->bank.constant != 0 ? text_of(" - %s", number_text(rule->bank.constant).s).s
                                          : "");
    } else if (rule->bank.driven != 0) {
        text_add(&line, "[%s]", value_text(spec, &rule->bank, false).s);
    }
    add_condition(&line, spec, &rule->condition);
    return line;
}

names names_of(const bankmap_spec *a, const bankmap_spec *b)
{
    const bool clash = bm_same_name(a->name, b->name);
    return (names){{text_of("%s%s", a->name, clash ? " (A)" : ""),
                    text_of("%s%s", b->name, clash ? " (B)" : "")}};
}
