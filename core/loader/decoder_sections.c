/* [register NAME] and [device NAME]: the things that answer at decoded addresses. */
#include "engine/logic.h"
#include "loader/builder.h"
#include "loader/lines.h"
#include "loader/wiring.h"

static bool read_start_value(const bm_builder *builder, const bm_section *section, const char *key,
                             const char *keyword, bool *is_keyword, uint32_t *value)
{
    const bankmap_register *reg = &builder->out->registers[builder->out->spec.register_count - 1];
    bm_scanner scan;
    if (!bm_find_value(builder->document, section, key, &scan)) {
        return true;
    }
    *value = 0;
    *is_keyword = bm_accept(&scan, keyword);
    if (!*is_keyword && !bm_scan_number(&scan, UINT32_MAX, value)) {
        return false;
    }
    return *value <= bm_ones(reg->bits)
               ? bm_expect_end(&scan)
               : bm_reject(&scan, "the value has a bit outside %s, which has bits %d to 0",
                           reg->name, reg->bits - 1);
}

bool bm_declare_register(bm_builder *builder, const bm_section *section)
{
    bankmap_spec *spec = &builder->out->spec;
    bm_scanner scan;
    uint32_t bits = 8;
    if (!bm_admit(builder, section, &spec->register_count, BANKMAP_MAX_REGISTERS)) {
        return false;
    }
    if (bm_find_value(builder->document, section, "bits", &scan) &&
        !(bm_scan_number(&scan, 32, &bits) && bm_expect_end(&scan) &&
          (bits != 0 || bm_reject(&scan, "a register has at least one bit")))) {
        return false;
    }
    bankmap_register *reg = &builder->out->registers[spec->register_count - 1];
    reg->name = section->name;
    reg->bits = (uint8_t)bits;
    if (!bm_read_flag(builder->document, section, "added", &reg->added) ||
        !read_start_value(builder, section, "reset", "keep", &reg->kept_on_reset, &reg->reset)) {
        return false;
    }
    /* Power-on is a reset, unless the description says otherwise. */
    reg->power = reg->reset;
    reg->undefined_at_power = reg->kept_on_reset;
    return read_start_value(builder, section, "power", "undefined", &reg->undefined_at_power,
                            &reg->power);
}

/* Reads `xx10 xxxx xxxx xxxx` and returns its length, or 0 for what is not a pattern. */
static uint32_t accept_pattern(bm_scanner *scan, bankmap_decoder *decoder)
{
    uint32_t length = 0;
    uint32_t mask = 0;
    uint32_t match = 0;
    const char *c = scan->next;
    for (; *c != '\0' && (strchr("01xX_", *c) || bm_is_blank(*c)); c++) {
        if (*c != '_' && !bm_is_blank(*c)) {
            mask = mask << 1 | (bm_lower(*c) != 'x');
            match = match << 1 | (*c == '1');
            length++;
        }
    }
    bm_scanner as_number = *scan;
    bm_number number;
    if (length < 4 || (bm_accept_number(&as_number, &number) && number.radix != 10) ||
        (length < 8 && mask == bm_ones(length))) {
        return 0;
    }
    decoder->mask = (uint16_t)mask;
    decoder->first = decoder->match = (uint16_t)match;
    decoder->last = (uint16_t)(match | ~mask);
    scan->next = c;
    return length;
}

static bool add_decoder(bm_builder *builder, const bm_scanner *scan, const bankmap_decoder *decoder)
{
    bankmap_spec *spec = &builder->out->spec;
    if (spec->decoder_count == BANKMAP_MAX_DECODERS) {
        return bm_reject(scan, "too many decoded ranges: the limit is %d", BANKMAP_MAX_DECODERS);
    }
    builder->out->decoders[spec->decoder_count++] = *decoder;
    return true;
}

/* A port under 100h ignores the high address byte, so its range becomes aligned patterns. */
static bool add_low_ports(bm_builder *builder, const bm_scanner *scan, bankmap_decoder decoder)
{
    const bankmap_decoder whole = decoder;
    for (uint32_t port = whole.first, size = 1; port <= whole.last; port += size) {
        for (size = 1; port % (2 * size) == 0 && port + 2 * size - 1 <= whole.last;) {
            size *= 2;
        }
        decoder.mask = (uint16_t)((0xFF & ~(size - 1)) | whole.mask);
        decoder.first = decoder.match = (uint16_t)(port | whole.match);
        decoder.last = (uint16_t)(decoder.match | ~decoder.mask);
        if ((size > 1 || (port & whole.mask) == whole.match) &&
            !add_decoder(builder, scan, &decoder)) {
            return false;
        }
    }
    return true;
}

static bool scan_addresses(bm_builder *builder, bm_scanner *scan, bankmap_decoder decoder)
{
    const bool is_port = decoder.space == BANKMAP_PORT_SPACE;
    const uint32_t length = accept_pattern(scan, &decoder);
    if (length != 0) {
        return length == 16 || (length == 8 && is_port)
                   ? add_decoder(builder, scan, &decoder)
                   : bm_reject(scan, "the pattern has %lu bits; an address has 16, a port 8 or 16",
                               (unsigned long)length);
    }
    uint32_t first = 0;
    uint32_t last = 0;
    if (!bm_scan_range(scan, UINT16_MAX, &first, &last)) {
        return false;
    }
    decoder.first = (uint16_t)first;
    decoder.last = (uint16_t)last;
    decoder.match = bm_accept(scan, "odd");
    decoder.mask = decoder.match || bm_accept(scan, "even");
    return is_port && last <= UINT8_MAX ? add_low_ports(builder, scan, decoder)
                                        : add_decoder(builder, scan, &decoder);
}

/* `-> VALUE`; without it, all of the data bus or all of the register. */
static bool scan_transfer(bm_scanner *scan, const bm_scope *scope, bankmap_decoder *decoder)
{
    const bankmap_register *reg = &scope->spec->registers[decoder->target];
    const bool is_write = decoder->action == BANKMAP_SET;
    bm_scanner implied = bm_scanner_of(is_write ? "D" : reg->name, scan->at, scan->error);
    bm_scanner *from = bm_accept(scan, "->") ? scan : &implied;
    if (is_write) {
        return bm_scan_assignments(from, scope, reg, &decoder->value);
    }
    const bool done = bm_scan_value(from, scope, 8, &decoder->value);
    decoder->value.driven |= decoder->value.field_count == 0 ? UINT8_MAX : 0;
    return done;
}

/* `[port | any-slot] ADDRESSES, ADDRESSES ... [-> VALUE] [if CONDITION]` */
static bool scan_decoders(bm_builder *builder, bm_scanner *scan, bankmap_decoder shared)
{
    bankmap_spec *spec = &builder->out->spec;
    const bm_scope scope = {spec, shared.action == BANKMAP_SET ? BM_BUS_SIGNALS : 0, 0,
                            shared.action == BANKMAP_GET};
    const size_t first = spec->decoder_count;
    shared.origin = scan->at;
    shared.any_slot = shared.action == BANKMAP_SET && bm_accept(scan, "any-slot");
    do {
        if (!shared.any_slot && bm_accept(scan, "port")) {
            shared.space = BANKMAP_PORT_SPACE;
        }
        if (!scan_addresses(builder, scan, shared)) {
            return false;
        }
    } while (bm_accept(scan, ","));
    if ((shared.action != BANKMAP_DEVICE && !scan_transfer(scan, &scope, &shared)) ||
        !bm_scan_condition(scan, &scope, &shared.condition)) {
        return false;
    }
    for (size_t i = first; i < spec->decoder_count; i++) {
        builder->out->decoders[i].value = shared.value;
        builder->out->decoders[i].condition = shared.condition;
    }
    return true;
}

static bool read_decoders(bm_builder *builder, const bm_section *section, const char *key,
                          bankmap_action action, uint8_t target)
{
    bm_scanner scan;
    bankmap_decoder shared = {.action = action, .target = target};
    if (!bm_read_flag(builder->document, section, "through", &shared.through)) {
        return false;
    }
    for (size_t cursor = 0; bm_next_value(builder->document, section, key, &cursor, &scan);) {
        if (!(bm_accept(&scan, "none") || scan_decoders(builder, &scan, shared)) ||
            !bm_expect_end(&scan)) {
            return false;
        }
    }
    return true;
}

bool bm_wire_register(bm_builder *builder, const bm_section *section)
{
    const uint8_t index = (uint8_t)bankmap_find_register(&builder->out->spec, section->name);
    return read_decoders(builder, section, "write", BANKMAP_SET, index) &&
           read_decoders(builder, section, "read", BANKMAP_GET, index);
}

bool bm_build_device(bm_builder *builder, const bm_section *section)
{
    const uint8_t index = builder->out->spec.device_count;
    bm_scanner scan;
    if (!bm_admit(builder, section, &builder->out->spec.device_count, BANKMAP_MAX_DEVICES)) {
        return false;
    }
    builder->out->devices[index] = section->name;
    return bm_require_value(builder->document, section, "range", &scan) &&
           read_decoders(builder, section, "range", BANKMAP_DEVICE, index);
}
