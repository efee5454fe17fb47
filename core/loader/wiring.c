#include "loader/wiring.h"

#include "engine/geometry.h"
#include "engine/logic.h"

/* A constant, or a slice of a signal that `constant` may invert. */
typedef struct piece {
    bankmap_field field;
    uint32_t constant;
    bool is_constant;
    uint8_t digits;  /* of a plain number */
    bool is_elastic; /* its width was not written: a plain number, or a whole signal */
} piece;

bool bm_scan_register(bm_scanner *scan, const bankmap_spec *spec, uint8_t *index)
{
    bm_name name;
    if (!bm_scan_name(scan, name, "a register")) {
        return false;
    }
    *index = (uint8_t)bankmap_find_register(spec, name);
    bm_suggestion nearest = {.unknown = name};
    for (size_t i = 0; *index == BANKMAP_NONE && i < spec->register_count; i++) {
        bm_offer(&nearest, spec->registers[i].name);
    }
    return *index != BANKMAP_NONE || bm_reject(scan, "unknown register '%s'%s", name, nearest.text);
}

bool bm_scan_memory(bm_scanner *scan, const bankmap_spec *spec, uint8_t *index)
{
    for (*index = 0; *index < spec->memory_count; ++*index) {
        if (bm_accept(scan, spec->memories[*index].name)) {
            return true;
        }
    }
    bm_name name;
    if (!bm_scan_name(scan, name, "a memory")) {
        return false;
    }
    bm_suggestion nearest = {.unknown = name};
    for (size_t i = 0; i < spec->memory_count; i++) {
        bm_offer(&nearest, spec->memories[i].name);
    }
    return bm_reject(scan, "unknown memory '%s'%s", name, nearest.text);
}

/* After its '[': `7:0]` or `7]`. */
static bool scan_slice(bm_scanner *scan, const char *owner, uint32_t bits, bankmap_field *field)
{
    uint32_t high = 0;
    if (!bm_scan_number(scan, UINT32_MAX, &high)) {
        return false;
    }
    uint32_t low = high;
    if (bm_accept(scan, ":") && !bm_scan_number(scan, UINT32_MAX, &low)) {
        return false;
    }
    if (bm_max(high, low) >= bits) {
        return bm_reject(scan, "bit %lu is outside %s, which has bits %lu to 0",
                         (unsigned long)bm_max(high, low), owner, (unsigned long)bits - 1);
    }
    field->low = (uint8_t)low;
    field->width = (uint8_t)(high - low + 1);
    return high >= low ? bm_expect(scan, "]") : bm_reject(scan, "write the high bit first: [7:0]");
}

/* Gives the whole signal, and its name for messages. */
static bool scan_signal(bm_scanner *scan, const bm_scope *scope, bankmap_field *field,
                        const char **name)
{
    const bool is_data = bm_accept(scan, "D");
    if (is_data || bm_accept(scan, "A")) {
        *field = is_data ? (bankmap_field){.signal = BANKMAP_DATA_BUS, .width = 8}
                         : (bankmap_field){.signal = BANKMAP_ADDRESS_BUS, .width = 16};
        *name = is_data ? "D" : "A";
        return (scope->buses >> field->signal & 1) != 0 ||
               bm_reject(scan, "%s cannot be used here; latch it in a register first", *name);
    }
    *field = (bankmap_field){0};
    if (!bm_scan_register(scan, scope->spec, &field->signal)) {
        return false;
    }
    field->width = scope->spec->registers[field->signal].bits;
    *name = scope->spec->registers[field->signal].name;
    return true;
}

static bool scan_piece(bm_scanner *scan, const bm_scope *scope, piece *out)
{
    bm_number number;
    *out = (piece){0};
    if (bm_accept_number(scan, &number)) {
        const bool is_binary = number.radix == 2 && number.digits <= 32;
        out->digits = (uint8_t)bm_min(number.digits, UINT8_MAX);
        out->is_constant = true;
        out->is_elastic = !is_binary;
        out->constant = number.value;
        out->field.width = (uint8_t)(is_binary ? number.digits : 1);
        while (number.value > bm_ones(out->field.width)) {
            out->field.width++;
        }
        return bm_check_base(scan, &number);
    }
    const bool inverted = bm_accept(scan, "~");
    const char *name = "";
    if (!scan_signal(scan, scope, &out->field, &name)) {
        return false;
    }
    out->is_elastic = !bm_accept(scan, "[");
    out->constant = inverted ? UINT32_MAX : 0;
    return out->is_elastic || scan_slice(scan, name, out->field.width, &out->field);
}

static bool put_piece(const bm_scanner *scan, piece part, uint32_t to, bankmap_value *value)
{
    const uint64_t bits = bm_ones(part.field.width);
    value->constant |= (uint32_t)((part.constant & bits) << to);
    value->driven |= (uint32_t)(bits << to);
    if (part.is_constant) {
        return true;
    }
    if (value->field_count == BANKMAP_MAX_FIELDS) {
        return bm_reject(scan, "too many slices: the limit is %d", BANKMAP_MAX_FIELDS);
    }
    part.field.to = (uint8_t)to;
    value->fields[value->field_count++] = part.field;
    return true;
}

/* A whole signal gives its low bits to a narrower place. Anything else must fit. */
static bool fit(const bm_scanner *scan, piece *part, uint32_t width)
{
    if (part->is_elastic && !part->is_constant) {
        part->field.width = (uint8_t)bm_min(part->field.width, width);
    }
    return part->field.width <= width ||
           bm_reject(scan, "the value has %d bits, which is outside the %lu that it goes into",
                     part->field.width, (unsigned long)width);
}

bool bm_scan_value(bm_scanner *scan, const bm_scope *scope, uint32_t width, bankmap_value *value)
{
    piece pieces[32];
    size_t count = 0;
    uint32_t total = 0;
    *value = (bankmap_value){0};
    do {
        piece *part = &pieces[count++];
        if (!scan_piece(scan, scope, part) ||
            (count == 1 && bm_peek_char(scan) != ',' && !fit(scan, part, width))) {
            return false;
        }
        /* Leading zeros could be meant as bits. At the top, only a read would drive them. */
        const bool has_zeros = part->digits > 1 && part->constant <= 1 &&
                               (count > 1 || (scope->is_read_back && bm_peek_char(scan) == ','));
        if (part->is_constant && part->is_elastic &&
            (has_zeros || (count > 1 && part->constant > 1))) {
            return bm_reject(scan, "the constant's width is unclear; write it in binary, as 0b01");
        }
        total += part->field.width;
    } while (count < BM_COUNT(pieces) && bm_accept(scan, ","));
    if (total > width) {
        return bm_reject(scan, "the value has %lu bits, which is outside the %lu that it goes into",
                         (unsigned long)total, (unsigned long)width);
    }
    for (size_t i = 0; i < count; i++) {
        total -= pieces[i].field.width;
        if (!put_piece(scan, pieces[i], total, value)) {
            return false;
        }
    }
    return true;
}

static bool scan_assignment(bm_scanner *scan, const bm_scope *scope, const bankmap_register *reg,
                            bankmap_value *value)
{
    bankmap_field place = {0};
    piece part;
    if (!bm_expect(scan, "[") || !scan_slice(scan, reg->name, reg->bits, &place) ||
        !bm_expect(scan, "=") || !scan_piece(scan, scope, &part) ||
        !fit(scan, &part, place.width)) {
        return false;
    }
    const uint32_t bits = bm_ones(place.width) << place.low;
    if ((value->driven & bits) != 0) {
        return bm_reject(scan, "duplicate assignment to a bit of %s", reg->name);
    }
    if (!part.is_elastic && part.field.width != place.width) {
        return bm_reject(scan, "%d bits cannot fill %d", part.field.width, place.width);
    }
    value->driven |= bits;
    return put_piece(scan, part, place.low, value);
}

bool bm_scan_assignments(bm_scanner *scan, const bm_scope *scope, const bankmap_register *reg,
                         bankmap_value *value)
{
    if (bm_peek_char(scan) != '[') {
        const bool done = bm_scan_value(scan, scope, reg->bits, value);
        value->driven = bm_ones(reg->bits);
        return done;
    }
    *value = (bankmap_value){0};
    do {
        if (!scan_assignment(scan, scope, reg, value)) {
            return false;
        }
    } while (bm_accept(scan, ","));
    return true;
}

/* After `above`: `rom]`. */
static bool scan_above(bm_scanner *scan, const bm_scope *scope, bankmap_field *field)
{
    uint8_t memory = 0;
    if (!bm_scan_memory(scan, scope->spec, &memory)) {
        return false;
    }
    if (scope->bank_bits == 0 || memory != bm_image_memory(scope->spec)) {
        return bm_reject(scan, "'above' works in a window's rule, on the memory with the image");
    }
    field->low = scope->bank_bits;
    field->width = 1;
    return bm_expect(scan, "]");
}

static bool scan_comparison(bm_scanner *scan, bankmap_test *test)
{
    static const struct {
        const char *token;
        bankmap_relation relation;
        uint32_t bias;
    } forms[] = {
        {"==", BANKMAP_EQUAL, 0},   {"=", BANKMAP_EQUAL, 0}, {"!=", BANKMAP_UNEQUAL, 0},
        {"<=", BANKMAP_BELOW, 1},   {"<", BANKMAP_BELOW, 0}, {">=", BANKMAP_AT_LEAST, 0},
        {">", BANKMAP_AT_LEAST, 1},
    };
    for (size_t i = 0; i < BM_COUNT(forms); i++) {
        if (bm_accept(scan, forms[i].token)) {
            const bool done =
                bm_scan_number(scan, bm_ones(test->width) - forms[i].bias, &test->operand);
            test->relation = forms[i].relation;
            test->operand += forms[i].bias;
            return done;
        }
    }
    return true;
}

static bool scan_test(bm_scanner *scan, const bm_scope *scope, bankmap_test *test)
{
    static const bankmap_relation opposites[] = {
        [BANKMAP_EQUAL] = BANKMAP_UNEQUAL,
        [BANKMAP_UNEQUAL] = BANKMAP_EQUAL,
        [BANKMAP_BELOW] = BANKMAP_AT_LEAST,
        [BANKMAP_AT_LEAST] = BANKMAP_BELOW,
    };
    const bool negated = bm_accept(scan, "not") || bm_accept(scan, "!");
    bankmap_field field;
    const char *name = "";
    if (!scan_signal(scan, scope, &field, &name)) {
        return false;
    }
    const bool is_sliced = bm_accept(scan, "[");
    const bool above = is_sliced && bm_accept(scan, "above");
    if (above ? !scan_above(scan, scope, &field)
              : is_sliced && !scan_slice(scan, name, field.width, &field)) {
        return false;
    }
    *test = (bankmap_test){field.signal, field.low, field.width, above, BANKMAP_UNEQUAL, 0};
    const bool done = scan_comparison(scan, test);
    test->relation = negated ? opposites[test->relation] : test->relation;
    return done;
}

bool bm_scan_condition(bm_scanner *scan, const bm_scope *scope, bankmap_condition *condition)
{
    *condition = (bankmap_condition){0};
    for (const char *word = "if"; bm_accept(scan, word); word = "and") {
        if (condition->test_count == BANKMAP_MAX_TESTS) {
            return bm_reject(scan, "too many tests: the limit is %d", BANKMAP_MAX_TESTS);
        }
        if (!scan_test(scan, scope, &condition->tests[condition->test_count++])) {
            return false;
        }
    }
    return true;
}
