/* [register NAME], [device NAME] and [hook]: the things that answer at decoded addresses. */
#include "engine/logic.h"
#include "loader/builder.h"
#include "loader/lines.h"
#include "loader/wiring.h"

/* A constant, or for a reset any value. Power-on is a reset from zero, unless the file says so. */
static bool read_start_values(const bm_builder *builder, const bm_section *section,
                              bankmap_register *reg)
{
    const bm_scope scope = {.spec = &builder->out->spec};
    bankmap_value power = {0};
    bm_scanner scan;
    if (bm_find_value(builder->document, section, "reset", &scan)) {
        reg->kept_on_reset = bm_accept(&scan, "keep");
        if (!(reg->kept_on_reset || bm_scan_start_value(&scan, &scope, reg, &reg->reset_value)) ||
            !bm_expect_end(&scan)) {
            return false;
        }
    }
    reg->power =
        bm_evaluate(&reg->reset_value, &(bm_inputs){.registers = &(bm_registers){.gated = 0}});
    if (reg->reset_value.field_count == 0) {
        reg->reset = reg->power;
        reg->reset_value = (bankmap_value){0};
    }
    reg->undefined_at_power = reg->kept_on_reset;
    if (!bm_find_value(builder->document, section, "power", &scan)) {
        return true;
    }
    reg->undefined_at_power = bm_accept(&scan, "undefined");
    const bool done =
        (reg->undefined_at_power || bm_scan_start_value(&scan, &scope, reg, &power)) &&
        bm_expect_end(&scan);
    reg->power = power.constant;
    return done &&
           (power.field_count == 0 || bm_reject(&scan, "'power' is a number, or 'undefined'"));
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
    builder->register_sections[spec->register_count - 1] = section;
    reg->name = section->name;
    reg->bits = (uint8_t)bits;
    return bm_read_flag(builder->document, section, "added", &reg->added);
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
    if (decoder->action == BANKMAP_SET_ON_READ && from != scan) {
        return bm_expected(scan, "'->' and the value that the read stores");
    }
    if (bm_is_store(decoder)) {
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
    const bool has_data = bm_cycles_of(&shared) == BANKMAP_WRITE_CYCLE;
    const uint32_t buses = bm_is_store(&shared) ? 1U << BANKMAP_ADDRESS_BUS : 0;
    const bm_scope scope = {spec, has_data ? BM_BUS_SIGNALS : buses, 0,
                            shared.action == BANKMAP_GET};
    const bool has_value = bm_is_store(&shared) || shared.action == BANKMAP_GET;
    const size_t first = spec->decoder_count;
    shared.origin = scan->at;
    shared.any_slot = shared.action == BANKMAP_SET && bm_accept(scan, "any-slot");
    do {
        if (!shared.any_slot && shared.action != BANKMAP_HOOK && bm_accept(scan, "port")) {
            shared.space = BANKMAP_PORT_SPACE;
        }
        if (!scan_addresses(builder, scan, shared)) {
            return false;
        }
    } while (bm_accept(scan, ","));
    if ((has_value && !scan_transfer(scan, &scope, &shared)) ||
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
                          bankmap_decoder shared)
{
    bm_scanner scan;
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

static bool add_to_writes(bm_builder *builder, const bm_section *section, size_t first)
{
    bankmap_spec *spec = &builder->out->spec;
    const bm_scope scope = {.spec = spec, .buses = BM_BUS_SIGNALS};
    bool done = true;
    bm_scanner scan;
    for (size_t i = first;
         done && i < spec->decoder_count && bm_find_value(builder->document, section, "add", &scan);
         i++) {
        bankmap_decoder *decoder = &builder->out->decoders[i];
        done =
            (bm_accept(&scan, "none") ||
             bm_scan_addition(&scan, &scope, &spec->registers[decoder->target], &decoder->value)) &&
            bm_expect_end(&scan);
    }
    return done;
}

/* `like = REGISTER` borrows that register's `write` lines. */
static bool read_borrowed_writes(bm_builder *builder, const bm_section *section,
                                 bankmap_decoder shared)
{
    const bankmap_spec *spec = &builder->out->spec;
    bm_scanner scan;
    uint8_t lender = 0;
    if (!bm_find_value(builder->document, section, "like", &scan) || bm_accept(&scan, "none")) {
        return true;
    }
    return bm_scan_register(&scan, spec, &lender) && bm_expect_end(&scan) &&
           read_decoders(builder, builder->register_sections[lender], "write", shared);
}

bool bm_wire_register(bm_builder *builder, const bm_section *section)
{
    const uint8_t index = (uint8_t)bankmap_find_register(&builder->out->spec, section->name);
    const bankmap_decoder write = {.action = BANKMAP_SET, .target = index};
    const size_t first = builder->out->spec.decoder_count;
    return read_start_values(builder, section, &builder->out->registers[index]) &&
           read_borrowed_writes(builder, section, write) &&
           read_decoders(builder, section, "write", write) &&
           add_to_writes(builder, section, first) &&
           read_decoders(builder, section, "read",
                         (bankmap_decoder){.action = BANKMAP_GET, .target = index}) &&
           read_decoders(builder, section, "on-read",
                         (bankmap_decoder){.action = BANKMAP_SET_ON_READ, .target = index});
}

/* Each key takes its own kinds of cycle. */
static bool read_cycles(bm_builder *builder, const bm_section *section, bankmap_decoder shared)
{
    static const struct {
        const char *key;
        uint8_t cycles;
    } keys[] = {{"range", 0},
                {"read", BANKMAP_READ_CYCLE},
                {"write", BANKMAP_WRITE_CYCLE},
                {"fetch", BANKMAP_FETCH_CYCLE}};
    bool done = true;
    for (size_t i = 0; done && i < BM_COUNT(keys); i++) {
        shared.cycles = keys[i].cycles;
        done = read_decoders(builder, section, keys[i].key, shared);
    }
    return done;
}

bool bm_build_device(bm_builder *builder, const bm_section *section)
{
    const uint8_t index = builder->out->spec.device_count;
    bm_scanner scan;
    if (!bm_admit(builder, section, &builder->out->spec.device_count, BANKMAP_MAX_DEVICES)) {
        return false;
    }
    builder->out->devices[index] = section->name;
    return (bm_find_value(builder->document, section, "read", &scan) ||
            bm_find_value(builder->document, section, "write", &scan) ||
            bm_require_value(builder->document, section, "range", &scan)) &&
           read_cycles(builder, section,
                       (bankmap_decoder){.action = BANKMAP_DEVICE, .target = index});
}

bool bm_build_hook(bm_builder *builder, const bm_section *section)
{
    if (!bm_sees_accesses(builder->out->spec.hook)) {
        /* A variant that drops the hook drops its addresses too. */
        return section->depth != 0 ||
               bm_fail(builder->document->error, BANKMAP_BAD_DESCRIPTION, section->at,
                       "[hook] needs a 'hook' in [mapper] that looks at accesses");
    }
    return read_cycles(builder, section,
                       (bankmap_decoder){.action = BANKMAP_HOOK, .through = true});
}
