#include "export/verilog_terms.h"

#include "engine/logic.h"

#include <inttypes.h>

text sized(uint32_t width, uint64_t value)
{
    return text_of(value < 10 ? "%u'd%" PRIu64 : "%u'h%" PRIX64, width, value);
}

static text slice(const module *m, uint8_t signal, uint32_t low, uint32_t width)
{
    const bool is_register = signal < BANKMAP_DATA_BUS;
    const char *bus = signal == BANKMAP_DATA_BUS ? "data_in" : "address";
    const uint32_t bus_bits = signal == BANKMAP_DATA_BUS ? 8 : 16;
    const char *name = is_register ? m->signals[signal].s : bus;
    if (width == (is_register ? m->spec->registers[signal].bits : bus_bits)) {
        return text_of("%s", name);
    }
    return width == 1 ? text_of("%s[%u]", name, low)
                      : text_of("%s[%u:%u]", name, low + width - 1, low);
}

text joined_bits(text parts)
{
    int depth = 0;
    bool is_list = false;
    for (const char *c = parts.s; *c != '\0'; c++) {
        depth += (*c == '{') - (*c == '}');
        is_list = is_list || (*c == ',' && depth == 0);
    }
    return is_list ? text_of("{%s}", parts.s) : parts;
}

static text sum_of(const module *m, const bankmap_value *value, uint32_t low, uint32_t end)
{
    const uint32_t addend = value->addend >> low;
    const uint32_t negated = (0 - addend) & bm_ones(end - low);
    text sum = no_text;
    for (const bankmap_field *f = value->fields; f != value->fields + value->field_count; f++) {
        text operand = f->to + f->width < end ? sized(end - f->to - f->width, 0) : no_text;
        text_join(&operand, ", ", slice(m, f->signal, f->low, f->width).s);
        if (f->to > low) {
            text_add(&operand, ", %u'd0", f->to - low);
        }
        if (f->sign != BANKMAP_PLACED) {
            const char *plus = sum.s[0] != '\0' ? " + " : "";
            text_add(&sum, "%s%s", f->sign == BANKMAP_SUBTRACTED ? " - " : plus,
                     joined_bits(operand).s);
        }
    }
    if (addend != 0) {
        text_add(&sum, " %c %s", negated < addend ? '-' : '+',
                 sized(end - low, bm_min(negated, addend)).s);
    }
    return sum;
}

static const bankmap_field *field_at(const bankmap_value *value, uint32_t bit)
{
    for (const bankmap_field *f = value->fields; f != value->fields + value->field_count; f++) {
        if (f->sign == BANKMAP_PLACED && bit - f->to < f->width) {
            return f;
        }
    }
    return NULL;
}

static bool is_summed(const bankmap_value *value, uint32_t bit)
{
    return bit < 32 && (value->sum_bits >> bit & 1) != 0;
}

text bits_of(const module *m, const bankmap_value *value, uint32_t low, uint32_t end)
{
    text parts = no_text;
    for (uint32_t from = end; end > low; end = from) {
        const bankmap_field *f = field_at(value, end - 1);
        while (from > low && field_at(value, from - 1) == f &&
               is_summed(value, from - 1) == is_summed(value, end - 1)) {
            from--;
        }
        const uint64_t constant =
            (uint64_t)value->constant >> from & ((UINT64_C(1) << (end - from)) - 1);
        text part =
            is_summed(value, from) ? sum_of(m, value, from, end) : sized(end - from, constant);
        part = f ? text_of("%s%s", constant != 0 ? "~" : "",
                           slice(m, f->signal, f->low + from - f->to, end - from).s)
                 : part;
        text_join(&parts, ", ", part.s);
    }
    return parts;
}

static text test_of(const module *m, const bankmap_test *t)
{
    static const char *const relations[] = {"==", "!=", "<", ">="};
    if (t->relation >= BANKMAP_BELOW && t->operand == 0) {
        return text_of("%s", t->relation == BANKMAP_BELOW ? "1'b0" : "");
    }
    if (t->width != 1) {
        return text_of("%s %s %s", slice(m, t->signal, t->low, t->width).s, relations[t->relation],
                       sized(t->width, t->operand).s);
    }
    const bool wants_one =
        t->relation == BANKMAP_AT_LEAST ||
        (t->relation < BANKMAP_BELOW && (t->relation == BANKMAP_EQUAL) == (t->operand == 1));
    const text bit =
        t->above_image
            ? text_of("(|(%s & %u'd1 << (IMAGE_LINES > %u ? IMAGE_LINES - %u : 0)))",
                      m->signals[t->signal].s, m->spec->registers[t->signal].bits, t->low, t->low)
            : slice(m, t->signal, t->low, 1);
    return text_of("%s%s", wants_one ? "" : "!", bit.s);
}

text with_condition(const module *m, text test, const bankmap_condition *condition)
{
    for (size_t i = 0; i < condition->test_count; i++) {
        test = both(test, test_of(m, &condition->tests[i]));
    }
    return test;
}
