#include "export/c_terms.h"

#include <stdlib.h>

/* The number at the end of a name, or NO_MEMBER. `stem` gets the rest. */
static int split_name(const char *name, text *stem)
{
    size_t length = strlen(name);
    while (length > 1 && name[length - 1] >= '0' && name[length - 1] <= '9') {
        length--;
    }
    *stem = text_of("%.*s", (int)length, name);
    const long number = strtol(name + length, NULL, 10);
    return strcmp(text_of("%ld", number).s, name + length) == 0 && number < BANKMAP_MAX_REGISTERS
               ? (int)number
               : NO_MEMBER;
}

void find_rows(c_export *e, const row_kind *kind, size_t total, name_pool *pool,
               row_member *members)
{
    for (size_t first = 0, count = 1; first < total; first += count) {
        const char *own = kind->name(e->spec, first);
        text stem;
        text other;
        const int number = split_name(own, &stem);
        for (count = 1;
             number != NO_MEMBER && first + count < total &&
             split_name(kind->name(e->spec, first + count), &other) == number + (int)count &&
             strcmp(stem.s, other.s) == 0 && kind->are_alike(e, first, first + count, number);) {
            count++;
        }
        const identifier name = take_name(pool, count > 1 ? stem.s : own, "");
        for (size_t i = 0; i < count; i++) {
            members[first + i] =
                (row_member){name, count > 1 ? number + (int)i : NO_MEMBER, first, count};
        }
    }
}

const char *type_for(uint32_t bits)
{
    static const char *const types[] = {"uint8_t", "uint16_t", "uint32_t", "uint32_t"};
    return types[(bits - 1) / 8];
}

text register_term(const c_export *e, size_t index)
{
    const row_member *r = &e->registers[index];
    if (r->number == NO_MEMBER) {
        return text_of("m->%s", r->name.s);
    }
    return r->number == e->member ? text_of("m->%s[i]", r->name.s)
                                  : text_of("m->%s[%d]", r->name.s, r->number);
}

text saved_term(const c_export *e, size_t index)
{
    const row_member *r = &e->registers[index];
    return r->number == NO_MEMBER ? text_of("old_%s", r->name.s)
                                  : text_of("old%d_%s", r->number, r->name.s);
}

static text signal_term(const c_export *e, uint8_t signal, uint32_t *bits)
{
    if (signal >= BANKMAP_DATA_BUS) {
        *bits = signal == BANKMAP_DATA_BUS ? 8 : 16;
        return text_of("%s", signal == BANKMAP_DATA_BUS ? "value" : "address");
    }
    *bits = e->spec->registers[signal].bits;
    if ((e->saved >> signal & 1) != 0) {
        return saved_term(e, signal);
    }
    return (e->gated >> signal & 1) != 0 ? text_of("(%s & m->gate)", register_term(e, signal).s)
                                         : register_term(e, signal);
}

static text field_term(const c_export *e, const bankmap_field *f)
{
    uint32_t bits = 0;
    text term = signal_term(e, f->signal, &bits);
    if (f->width != bits) {
        term = text_of("(%s & 0x%Xu)", term.s, bm_ones(f->width) << f->low);
    }
    if (f->to > f->low) {
        return text_of("((uint32_t)%s << %d)", term.s, f->to - f->low);
    }
    return f->to < f->low ? text_of("(%s >> %d)", term.s, f->low - f->to) : term;
}

static text sum_term(const c_export *e, const bankmap_value *value)
{
    const uint32_t negated = (0 - value->addend) & value->sum_bits;
    text sum = no_text;
    for (const bankmap_field *f = value->fields; f != value->fields + value->field_count; f++) {
        const char *first = f->sign == BANKMAP_ADDED ? "(uint32_t)" : "(uint32_t)0 - ";
        const char *later = f->sign == BANKMAP_ADDED ? " + " : " - ";
        if (f->sign != BANKMAP_PLACED) {
            text_add(&sum, "%s%s", sum.s[0] == '\0' ? first : later, field_term(e, f).s);
        }
    }
    if (value->addend != 0 || sum.s[0] == '\0') {
        text_add(&sum, " %c %uu", negated < value->addend ? '-' : '+',
                 bm_min(negated, value->addend));
    }
    return text_of("((%s) & 0x%Xu)", sum.s, value->sum_bits);
}

text value_term(const c_export *e, const bankmap_value *value)
{
    const uint32_t inverted = value->constant & bm_field_bits(value);
    text all = no_text;
    size_t parts = 0;
    for (const bankmap_field *f = value->fields; f != value->fields + value->field_count; f++) {
        if (f->sign == BANKMAP_PLACED) {
            text_join(&all, " | ", field_term(e, f).s);
            parts++;
        }
    }
    if (value->sum_bits != 0) {
        text_join(&all, " | ", sum_term(e, value).s);
        parts++;
    }
    if (value->constant != inverted || parts == 0) {
        text_join(&all, " | ",
                  text_of(value->constant < 10 ? "%uu" : "0x%Xu", value->constant ^ inverted).s);
        parts++;
    }
    all = parts > 1 ? text_of("(%s)", all.s) : all;
    return inverted != 0 ? text_of("(%s ^ 0x%Xu)", all.s, inverted) : all;
}

text unbracketed(text term)
{
    size_t depth = 0;
    const char *c = term.s;
    do {
        depth += (size_t)(*c == '(') - (*c == ')');
    } while (depth != 0 && *++c != '\0');
    return term.s[0] == '(' && c[1] == '\0' ? text_of("%.*s", (int)strlen(term.s) - 2, term.s + 1)
                                            : term;
}

static bool holds_at(const bankmap_test *test, uint32_t value)
{
    const bool outcomes[] = {value == test->operand, value != test->operand, value < test->operand,
                             value >= test->operand};
    return outcomes[test->relation];
}

static text test_term(const c_export *e, const bankmap_test *test)
{
    static const char *const relations[] = {"==", "!=", "<", ">="};
    uint32_t bits = 0;
    const text signal = signal_term(e, test->signal, &bits);
    if (test->relation >= BANKMAP_BELOW && test->operand == 0) {
        return text_of("%s", test->relation == BANKMAP_BELOW ? "0" : "");
    }
    if (test->width == 1) {
        const text bit = test->above_image ? text_of("((m->image_top >> %d) + 1)", test->low)
                                           : text_of("0x%Xu", 1U << test->low);
        return text_of("%s%s", holds_at(test, 1) ? "" : "!",
                       bits == 1 && !test->above_image ? signal.s
                                                       : text_of("(%s & %s)", signal.s, bit.s).s);
    }
    const text tested = field_term(
        e, &(bankmap_field){
               .signal = test->signal, .low = test->low, .width = test->width, .to = test->low});
    return text_of("%s %s 0x%Xu", tested.s, relations[test->relation], test->operand << test->low);
}

text condition_term(const c_export *e, const bankmap_condition *condition)
{
    text all = no_text;
    for (size_t i = 0; i < condition->test_count; i++) {
        all = both(all, test_term(e, &condition->tests[i]));
    }
    return all;
}

bool as_one_decoder(const address_set *set, bankmap_decoder *decoder)
{
    uint32_t ones = UINT16_MAX;
    uint32_t zeros = UINT16_MAX;
    *decoder = (bankmap_decoder){.first = UINT16_MAX};
    for (uint32_t address = 0; address < BM_ADDRESSES; address++) {
        if (address_set_has(set, address)) {
            ones &= address;
            zeros &= ~address;
            decoder->first = (uint16_t)bm_min(decoder->first, address);
            decoder->last = (uint16_t)address;
        }
    }
    decoder->mask =
        (uint16_t)((ones | zeros) & bm_ones(bm_lines_for((decoder->first ^ decoder->last) + 1U)));
    decoder->match = (uint16_t)(ones & decoder->mask);
    address_set same = {{0}};
    address_set_add_decoder(&same, decoder);
    return decoder->first <= decoder->last && memcmp(&same, set, sizeof same) == 0;
}

const char *floating_term(const c_export *e)
{
    static text term;
    term = e->spec->open_bus_is_address ? text_of("(uint8_t)(address >> 8)")
                                        : text_of("0x%02X", e->spec->open_bus);
    return term.s;
}

void print_rules(const c_export *e, const bankmap_window *window, bankmap_direction direction,
                 rule_printer *print)
{
    static const bankmap_rule open_bus = {.memory = BANKMAP_NONE};
    const bankmap_rule *otherwise = direction == BANKMAP_READ ? &open_bus : NULL;
    size_t branches = 0;
    EACH_RULE (window, direction) {
        const text condition = unbracketed(condition_term(e, &rule->condition));
        if (condition.s[0] == '\0') {
            otherwise = rule;
            break;
        }
        /* A board with a ROM mostly shows it. */
        const bool is_rare = e->image != BANKMAP_NONE && rule->memory != e->image &&
                             direction == BANKMAP_READ && e->spec->register_count != 0;
        line(1, "%sif (%s) {", branches++ != 0 ? "} else " : "",
             is_rare ? text_of("%s_RARE(%s)", e->name, condition.s).s : condition.s);
        print(e, 2, window, rule);
    }
    if (otherwise && branches != 0) {
        line(1, "} else {");
    }
    if (otherwise) {
        print(e, branches != 0 ? 2 : 1, window, otherwise);
    }
    if (branches != 0) {
        line(1, "}");
    }
}
