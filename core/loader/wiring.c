#include "loader/wiring.h"

#include "engine/bits.h"

/* A constant, a slice or a sum, counted from bit 0. */
typedef struct piece {
    bankmap_value bits;
    uint32_t width;
    uint8_t digits;  /* of a plain number */
    bool is_elastic; /* its width was not written: a plain number, a whole signal or a sum */
    bool is_sum;
} piece;

static bool scan_atom(bm_scanner *scan, const bm_scope *scope, piece *out)
{
    bm_number number;
    *out = (piece){0};
    if (bm_accept_number(scan, &number)) {
        const bool is_binary = number.radix == 2 && number.digits <= 32;
        out->digits = (uint8_t)bm_min(number.digits, UINT8_MAX);
        out->is_elastic = !is_binary;
        out->bits.constant = number.value;
        out->width = is_binary ? number.digits : bm_max(1, bm_bits_in(number.value));
        return bm_check_base(scan, &number);
    }
    const bool inverted = bm_accept(scan, "~");
    bankmap_field *field = &out->bits.fields[out->bits.field_count++];
    const char *name = "";
    if (!bm_scan_signal(scan, scope, field, &name)) {
        return false;
    }
    out->is_elastic = !bm_accept(scan, "[");
    const bool done = out->is_elastic || bm_scan_slice(scan, name, field->width, field);
    out->width = field->width;
    out->bits.constant = inverted ? bm_ones(field->width) : 0;
    return done;
}

static bool add_field(const bm_scanner *scan, bankmap_value *value, bankmap_field field)
{
    if (value->field_count == BANKMAP_MAX_FIELDS) {
        return bm_reject(scan, "too many slices: the limit is %d", BANKMAP_MAX_FIELDS);
    }
    value->fields[value->field_count++] = field;
    return true;
}

/* Bits past the piece's width are cut off. */
static bool put_piece(const bm_scanner *scan, const piece *part, uint32_t to, bankmap_value *value)
{
    const uint32_t bits = bm_ones(part->width);
    if (part->is_sum && value->sum_bits != 0) {
        return bm_reject(scan, "a value has at most one sum; give the other a line of its own");
    }
    value->constant |= (part->bits.constant & bits) << to;
    value->driven |= bits << to;
    value->sum_bits |= part->is_sum ? bits << to : 0;
    value->addend |= (part->bits.addend & bits) << to;
    bool done = true;
    for (size_t i = 0; done && i < part->bits.field_count; i++) {
        bankmap_field field = part->bits.fields[i];
        if (field.to < part->width) {
            field.width = (uint8_t)bm_min(field.width, part->width - field.to);
            field.to = (uint8_t)(field.to + to);
            done = add_field(scan, value, field);
        }
    }
    return done;
}

/* A whole signal or a sum gives its low bits to a narrower place. Anything else must fit. */
static bool fit(const bm_scanner *scan, piece *part, uint32_t width)
{
    if (part->is_elastic && part->bits.field_count != 0) {
        part->width = bm_min(part->width, width);
    }
    return part->width <= width ||
           bm_reject(scan, "the value has %lu bits, which is outside the %lu that it goes into",
                     (unsigned long)part->width, (unsigned long)width);
}

/* Puts the pieces side by side, the first one highest. */
static bool join(const bm_scanner *scan, const bm_scope *scope, const piece *pieces, size_t count,
                 uint32_t width, bankmap_value *value)
{
    uint32_t total = 0;
    *value = (bankmap_value){0};
    for (size_t i = 0; i < count; i++) {
        const piece *part = &pieces[i];
        /* Leading zeros could be meant as bits. At the top, only a read would drive them. */
        const bool has_zeros = part->digits > 1 && part->bits.constant <= 1 && count > 1 &&
                               (i != 0 || scope->is_read_back);
        if (part->bits.field_count == 0 && part->is_elastic &&
            (has_zeros || (i != 0 && part->bits.constant > 1))) {
            return bm_reject(scan, "the constant's width is unclear; write it in binary, as 0b01");
        }
        total += part->width;
    }
    if (!fit(scan, &(piece){.width = total}, width)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        total -= pieces[i].width;
        if (!put_piece(scan, &pieces[i], total, value)) {
            return false;
        }
    }
    return true;
}

enum { MOST_PIECES = 32 };

/* An atom, or several side by side in round brackets. */
static bool scan_operand(bm_scanner *scan, const bm_scope *scope, piece *out)
{
    piece atoms[MOST_PIECES];
    size_t count = 0;
    if (!bm_accept(scan, "(")) {
        return scan_atom(scan, scope, out);
    }
    do {
        if (!scan_atom(scan, scope, &atoms[count++])) {
            return false;
        }
    } while (count < MOST_PIECES && bm_accept(scan, ","));
    *out = (piece){0};
    const bool done = bm_expect(scan, ")") && join(scan, scope, atoms, count, 32, &out->bits);
    out->width = bm_bits_in(out->bits.driven);
    return done;
}

/* An inverted slice is its ones, less the slice. */
static bool add_operand(const bm_scanner *scan, const piece *operand, bool subtracts, piece *sum)
{
    bool done = true;
    sum->bits.addend += subtracts ? 0 - operand->bits.constant : operand->bits.constant;
    sum->width = bm_max(sum->width, operand->width);
    for (size_t i = 0; done && i < operand->bits.field_count; i++) {
        bankmap_field field = operand->bits.fields[i];
        const bool is_inverted = (operand->bits.constant >> field.to & 1) != 0;
        field.sign = subtracts != is_inverted ? BANKMAP_SUBTRACTED : BANKMAP_ADDED;
        done = add_field(scan, &sum->bits, field);
    }
    return done;
}

static bool has_term(bm_scanner *scan)
{
    return bm_peek_char(scan) == '+' || bm_peek_char(scan) == '-';
}

static bool scan_terms(bm_scanner *scan, const bm_scope *scope, piece *sum)
{
    bool done = true;
    do {
        piece operand;
        const bool subtracts = !bm_accept(scan, "+") && bm_accept(scan, "-");
        done = scan_operand(scan, scope, &operand) && add_operand(scan, &operand, subtracts, sum);
    } while (done && has_term(scan));
    return done;
}

static bool scan_piece(bm_scanner *scan, const bm_scope *scope, piece *out)
{
    piece operand;
    if (!scan_operand(scan, scope, &operand)) {
        return false;
    }
    if (!has_term(scan)) {
        *out = operand;
        return true;
    }
    *out = (piece){.is_elastic = true, .is_sum = true};
    const bool done = add_operand(scan, &operand, false, out) && scan_terms(scan, scope, out);
    if (out->bits.field_count == 0) { /* a constant, which must fit like any other */
        *out = (piece){.bits.constant = out->bits.addend,
                       .width = bm_max(1, bm_bits_in(out->bits.addend)),
                       .is_elastic = true};
    }
    return done;
}

bool bm_scan_addition(bm_scanner *scan, const bm_scope *scope, const bankmap_register *reg,
                      bankmap_value *value)
{
    const uint32_t all = bm_ones(reg->bits);
    piece sum = {.is_sum = true};
    if (value->driven != all || (value->sum_bits != 0 && value->sum_bits != all)) {
        return bm_reject(scan, "'add' needs each write to set all of %s to one value", reg->name);
    }
    if (value->sum_bits != 0) {
        sum.bits = *value;
    }
    const bool done =
        (value->sum_bits != 0 || add_operand(scan, &(piece){.bits = *value}, false, &sum)) &&
        scan_terms(scan, scope, &sum);
    if (sum.bits.field_count == 0) {
        sum = (piece){.bits.constant = sum.bits.addend};
    }
    sum.width = reg->bits;
    *value = (bankmap_value){0};
    return done && put_piece(scan, &sum, 0, value);
}

/* With `fills`, a sum by itself wraps at the whole width, and not at its widest operand's. */
static bool scan_pieces(bm_scanner *scan, const bm_scope *scope, uint32_t width, bool fills,
                        bankmap_value *value)
{
    piece pieces[MOST_PIECES];
    size_t count = 0;
    do {
        if (!scan_piece(scan, scope, &pieces[count++])) {
            return false;
        }
    } while (count < MOST_PIECES && bm_accept(scan, ","));
    if (count == 1 && fills && pieces[0].is_sum) {
        pieces[0].width = width;
    }
    return (count > 1 || fit(scan, &pieces[0], width)) &&
           join(scan, scope, pieces, count, width, value);
}

bool bm_scan_value(bm_scanner *scan, const bm_scope *scope, uint32_t width, bankmap_value *value)
{
    return scan_pieces(scan, scope, width, false, value);
}

bool bm_scan_start_value(bm_scanner *scan, const bm_scope *scope, const bankmap_register *reg,
                         bankmap_value *value)
{
    bm_scanner after = *scan;
    bm_number number;
    if (bm_accept_number(&after, &number) &&
        (bm_peek_char(&after) == '\0' || !strchr("+-,", *after.next))) {
        *value = (bankmap_value){.constant = number.value};
        *scan = after;
        return bm_check_base(scan, &number) &&
               (number.value <= bm_ones(reg->bits) ||
                bm_reject(scan, "the value has a bit outside %s, which has bits %d to 0", reg->name,
                          reg->bits - 1));
    }
    return scan_pieces(scan, scope, reg->bits, true, value);
}

static bool scan_assignment(bm_scanner *scan, const bm_scope *scope, const bankmap_register *reg,
                            bankmap_value *value)
{
    bankmap_field place = {0};
    piece part;
    if (!bm_expect(scan, "[") || !bm_scan_slice(scan, reg->name, reg->bits, &place) ||
        !bm_expect(scan, "=") || !scan_piece(scan, scope, &part) ||
        !fit(scan, &part, place.width)) {
        return false;
    }
    const uint32_t bits = bm_ones(place.width) << place.low;
    if ((value->driven & bits) != 0) {
        return bm_reject(scan, "duplicate assignment to a bit of %s", reg->name);
    }
    if (!part.is_elastic && part.width != place.width) {
        return bm_reject(scan, "%lu bits cannot fill %d", (unsigned long)part.width, place.width);
    }
    part.width = part.is_sum ? place.width : part.width;
    value->driven |= bits;
    return put_piece(scan, &part, place.low, value);
}

bool bm_scan_assignments(bm_scanner *scan, const bm_scope *scope, const bankmap_register *reg,
                         bankmap_value *value)
{
    if (bm_peek_char(scan) != '[') {
        const bool done = scan_pieces(scan, scope, reg->bits, true, value);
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
