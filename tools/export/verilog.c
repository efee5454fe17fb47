/* The exported module from top to bottom: ports, registers, windows, memories. */
#include "engine/geometry.h"
#include "engine/logic.h"
#include "export/export.h"
#include "export/verilog_terms.h"
#include "model/sizes.h"

static const char manual[] =
    "// An access: set address, data_in, io and selected, raise read or write, and raise strobe "
    "for\n"
    "// exactly one rising edge of clock. Registers change at that edge. A write enable is high\n"
    "// before it, so memory is written in the old bank; take read data after it. The outputs are\n"
    "// combinational. Where none is active, nothing drives the bus.\n"
    "//\n"
    "//   reset, power_on   synchronous; the second gives every defined register its first value\n"
    "//   io                the access is to a port\n"
    "//   selected          the cartridge's slot select, for memory accesses\n"
    "//   X_address, X_select, X_write   a memory's address lines, chip select and write enable,\n"
    "//                     or just the select of a device\n"
    "//   data_out          a register that reads back, on the lines that data_drive names\n"
    "//   IMAGE_SIZE        in bytes, a multiple of 8 KB";

static void print_ports(const module *m, const bm_source *source)
{
    const bankmap_spec *spec = m->spec;
    line(0, "// | %s: made by `bankmap export verilog` from this description.\n//",
         harmless(spec->title).s);
    quote_source(source, "// |");
    line(0, "//\n%s", manual);
    if (m->has_gap) {
        line(0, "//   gap               a read past the image's end, where a padded ROM would give "
                "FFh");
    }
    if (m->has_pick) {
        line(0, "//   PICKED            the value of %s, which depends on the image",
             m->registers[spec->hook_registers[0]].s);
    }
    line(0, "\n// verilator lint_off DECLFILENAME\nmodule %s #(", m->name.s);
    line(1, "parameter [31:0] IMAGE_SIZE = 32'h%X%s\n) (", largest_size(spec),
         m->has_pick ? ",\n    parameter [31:0] PICKED = 32'd0" : "");
    printf("    input wire clock, reset, power_on,\n    input wire [15:0] address,\n    input wire "
           "[7:0] data_in,\n"
           "    input wire read, write, strobe, io, selected");
    for (size_t i = 0; i < spec->memory_count; i++) {
        const memory_ports *p = &m->memories[i];
        printf(",\n    output wire [%u:0] %s,\n    output wire %s", p->lines - 1, p->address.s,
               p->select.s);
        if (p->is_written) {
            printf(", %s", p->write.s);
        }
    }
    for (size_t i = 0; i < spec->device_count; i++) {
        printf(",\n    output reg %s", m->devices[i].s);
    }
    printf("%s", m->has_gap ? ",\n    output wire gap" : "");
    line(0, "%s\n);", m->has_data_out ? ",\n    output reg [7:0] data_out, data_drive" : "");
    line(1, "localparam IMAGE_LINES = $clog2(IMAGE_SIZE);\n");
    line(1, "wire memory_read = read && !io && selected;\n    wire memory_write = write && !io && "
            "selected;");
}

static text firing(const module *m, const bankmap_decoder *d, bankmap_direction direction)
{
    static const char *const cycles[2][2] = {{"memory_read", "memory_write"},
                                             {"read && io", "write && io"}};
    const text cycle = text_of("%s", d->any_slot ? "write && !io" : cycles[d->space][direction]);
    return with_condition(m, both(cycle, address_test(d, "16'h")), &d->condition);
}

static void print_declarations(const module *m)
{
    const bankmap_spec *spec = m->spec;
    const bankmap_hook *hook = bm_hook_of(spec);
    blank_line();
    for (size_t i = 0; i < spec->register_count; i++) {
        const bankmap_register *reg = &spec->registers[i];
        line(1, "reg [%d:0] %s = %s;", reg->bits - 1, m->registers[i].s,
             sized(reg->bits, reg->undefined_at_power ? 0 : reg->power).s);
    }
    if (hook && hook->gate) {
        const uint8_t bits = spec->registers[spec->hook_registers[0]].bits;
        line(0,
             "\n    // The register bits that reach the board.\n    reg [31:0] gate;\n    always "
             "@* case (%s)",
             m->registers[spec->hook_registers[0]].s);
        for (uint32_t i = 0; i < 1U << bits; i++) {
            line(2, "%s: gate = %s;", i != bm_ones(bits) ? sized(bits, i).s : "default",
                 sized(32, hook->gate(hook->context, i)).s);
        }
        line(1, "endcase");
        for (size_t i = 1; i < spec->hook_register_count; i++) {
            const uint8_t reg = spec->hook_registers[i];
            line(1, "wire [%d:0] %s = %s & gate[%d:0];", spec->registers[reg].bits - 1,
                 m->signals[reg].s, m->registers[reg].s, spec->registers[reg].bits - 1);
        }
    }
}

static void print_start_values(const module *m, bool is_power)
{
    for (size_t i = 0; i < m->spec->register_count; i++) {
        const bankmap_register *reg = &m->spec->registers[i];
        text value = sized(reg->bits, is_power ? reg->power : reg->reset);
        value = !is_power && reg->reset_value.field_count != 0
                    ? joined_bits(bits_of(m, &reg->reset_value, 0, reg->bits))
                    : value;
        if (m->has_pick && i == m->spec->hook_registers[0]) {
            line(3, "%s <= PICKED[%d:0];", m->registers[i].s, reg->bits - 1);
        } else if (!(is_power ? reg->undefined_at_power : reg->kept_on_reset)) {
            line(3, "%s <= %s;", m->registers[i].s, value.s);
        }
    }
}

static void print_store(const module *m, const bankmap_decoder *d)
{
    const uint32_t bits = m->spec->registers[d->target].bits;
    const uint32_t driven = d->value.driven;
    line(3, "if (%s) begin",
         firing(m, d, d->action == BANKMAP_SET ? BANKMAP_WRITE : BANKMAP_READ).s);
    for (uint32_t low = 0, end = 0; low < bits; low = end + 1) {
        for (end = low; end < bits && (driven >> end & 1) != 0;) {
            end++;
        }
        if (end != low) {
            line(4, "%s%s <= %s;", m->registers[d->target].s,
                 end - low == bits ? "" : text_of("[%u:%u]", end - 1, low).s,
                 joined_bits(bits_of(m, &d->value, low, end)).s);
        }
    }
    line(3, "end");
}

static void print_registers(const module *m)
{
    const bankmap_spec *spec = m->spec;
    bool powers_otherwise = false;
    for (const bankmap_register *r = spec->registers; r != spec->registers + spec->register_count;
         r++) {
        powers_otherwise =
            powers_otherwise || (r->undefined_at_power ? !r->kept_on_reset
                                                       : r->kept_on_reset || r->power != r->reset ||
                                                             r->reset_value.field_count != 0);
    }
    line(0, "\n    always @(posedge clock) begin\n        if (power_on%s) begin",
         powers_otherwise ? "" : " || reset");
    print_start_values(m, true);
    if (powers_otherwise) {
        line(2, "end else if (reset) begin");
        print_start_values(m, false);
    }
    line(2, "end else if (strobe) begin");
    for (size_t i = 0; i < spec->decoder_count; i++) {
        if (bm_is_store(&spec->decoders[i])) {
            print_store(m, &spec->decoders[i]);
        }
    }
    line(2, "end\n    end");
}

static uint32_t pad_of(const module *m, const bankmap_rule *rule)
{
    bm_geometry geometry = bm_geometry_of(m->spec, rule->memory, 0);
    geometry.wrap_mask = 0;
    return bm_wrap_mask(&geometry, rule) & bm_ones(m->memories[rule->memory].offset_lines);
}

static bool is_padded(const bankmap_memory *memory)
{
    return memory->type == BANKMAP_ROM && memory->past_end == BANKMAP_PAST_END_WRAP;
}

/* What goes before a value in a concatenation, to bring it from `bits` to `width`. */
static text leading_zeros(uint32_t bits, uint32_t width)
{
    return width > bits ? text_of("%u'd0, ", width - bits) : no_text;
}

static text choice_of(const module *m, const bankmap_rule *rule, uint32_t start)
{
    if (rule->memory == BANKMAP_NONE) {
        return text_of("// open");
    }
    const memory_ports *p = &m->memories[rule->memory];
    const uint32_t bits = rule->bank_bits;
    const uint32_t shift = (rule->skew - start) & bm_ones(bits);
    text offset = bits_of(m, &rule->bank, 0, p->offset_lines - bits);
    if (rule->from_end) {
        offset = leading_zeros(32 + bits, p->offset_lines);
        text_add(&offset, "((%s - 32'd1) >> %u) - %s", p->size.s, bits,
                 sized(32, rule->bank.constant).s);
    }
    text_join(&offset, ", ",
              bits <= 16 ? text_of("address[%u:0]", bits - 1).s
                         : text_of("{%u'd0, address}", bits - 16).s);
    if (shift != 0) {
        text_add(&offset, " + %s", sized(bits, shift).s);
    }
    const text pad = text_of(" %s = %s;", p->pad.s, sized(p->offset_lines, pad_of(m, rule)).s);
    return text_of("%s = 1'b1; %s = %s;%s", p->chosen.s, p->offset.s, joined_bits(offset).s,
                   is_padded(&m->spec->memories[rule->memory]) && pad_of(m, rule) >= BM_PAGE_SIZE
                       ? pad.s
                       : "");
}

/* The first rule that holds applies. */
static void print_rules(const module *m, const bankmap_window *w, bankmap_direction direction,
                        uint16_t start)
{
    bool is_open = true;
    bool is_nested = false;
    for (size_t i = 0; i < w->rule_count[direction] && is_open; i++) {
        const text condition = with_condition(m, no_text, &w->rules[direction][i].condition);
        is_open = condition.s[0] != '\0';
        is_nested = is_open || i != 0;
        if (is_nested) {
            line(4, "%s%sbegin", i != 0 ? "end else " : "",
                 is_open ? text_of("if (%s) ", condition.s).s : "");
        }
        line(is_nested ? 5 : 4, "%s", choice_of(m, &w->rules[direction][i], start).s);
    }
    if (is_nested) {
        line(4, "end");
    }
}

static void print_windows(const module *m, bankmap_direction direction)
{
    for (const bankmap_window *w = m->spec->windows; w != m->spec->windows + m->spec->window_count;
         w++) {
        for (size_t p = 0; p < w->place_count && w->rule_count[direction] != 0; p++) {
            const uint16_t start = w->places[p].start;
            const text where = address_test(
                &(bankmap_decoder){.first = start, .last = (uint16_t)(start + w->size - 1)},
                "16'h");
            if (!w->places[p].answers[direction]) {
                continue;
            }
            line(3, "if (%s) begin // %s %s", where.s[0] != '\0' ? where.s : "1'b1",
                 p == 0 ? "window" : "mirror of", harmless(w->name).s);
            print_rules(m, w, direction, start);
            line(3, "end");
        }
    }
}

static bool is_ever_written(const module *m)
{
    bool found = false;
    for (size_t i = 0; i < m->spec->memory_count; i++) {
        found = found || m->memories[i].is_written;
    }
    return found;
}

/* Of the reads, the first that answers wins. */
static void print_covers(const module *m)
{
    const bankmap_spec *spec = m->spec;
    size_t reads = 0;
    for (const bankmap_decoder *d = spec->decoders; d != spec->decoders + spec->decoder_count;
         d++) {
        if (bm_serves(d, d->space, BANKMAP_READ) && !bm_is_store(d)) {
            line(2, "%sif (%s)", reads++ != 0 ? "else " : "", firing(m, d, BANKMAP_READ).s);
            line(3, "begin covered = 1'b1; %s end",
                 d->action == BANKMAP_DEVICE ? text_of("%s = 1'b1;", m->devices[d->target].s).s
                                             : text_of("data_out = %s; data_drive = 8'h%02X;",
                                                       joined_bits(bits_of(m, &d->value, 0, 8)).s,
                                                       d->value.driven & UINT8_MAX)
                                                   .s);
        }
    }
    for (const bankmap_decoder *d = spec->decoders; d != spec->decoders + spec->decoder_count;
         d++) {
        if (bm_serves(d, d->space, BANKMAP_WRITE) && d->action == BANKMAP_DEVICE) {
            line(2, "if (%s) %s = 1'b1;", firing(m, d, BANKMAP_WRITE).s, m->devices[d->target].s);
        }
        if (bm_serves(d, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE) && !d->through &&
            is_ever_written(m)) {
            line(2, "if (%s) covered = 1'b1;", firing(m, d, BANKMAP_WRITE).s);
        }
    }
}

static text size_of(const module *m, size_t index)
{
    const bankmap_memory *memory = &m->spec->memories[index];
    if (memory->type == BANKMAP_FLASH) {
        return text_of(
            "IMAGE_SIZE <= 32'h%X ? 32'h%X : IMAGE_SIZE < 32'h%X ? 32'd1 << IMAGE_LINES : 32'h%X",
            m->spec->chip->size, m->spec->chip->size, memory->size, memory->size);
    }
    if (memory->type != BANKMAP_ROM) {
        return sized(32, memory->size);
    }
    return memory->size != 0
               ? text_of("IMAGE_SIZE < 32'h%X ? IMAGE_SIZE : 32'h%X", memory->size, memory->size)
               : text_of("IMAGE_SIZE");
}

static void print_decoding(const module *m)
{
    const bankmap_spec *spec = m->spec;
    line(0, "\n    // What the access reaches. A register or a device may cover the window.\n    "
            "reg covered;");
    for (const memory_ports *p = m->memories; p != m->memories + spec->memory_count; p++) {
        const bool pads = is_padded(&spec->memories[p - m->memories]);
        line(1, "localparam [31:0] %s = %s;", p->size.s, size_of(m, (size_t)(p - m->memories)).s);
        line(1, "reg %s;\n    reg [%u:0] %s%s%s;", p->chosen.s, p->offset_lines - 1, p->offset.s,
             pads ? ", " : "", pads ? p->pad.s : "");
    }
    line(1, "always @* begin\n        covered = 1'b0;");
    for (const memory_ports *p = m->memories; p != m->memories + spec->memory_count; p++) {
        line(2, "%s = 1'b0;\n        %s = %u'bx;", p->chosen.s, p->offset.s, p->offset_lines);
        if (is_padded(&spec->memories[p - m->memories])) {
            line(2, "%s = %u'd0; // a small image is padded to a whole bank", p->pad.s,
                 p->offset_lines);
        }
    }
    for (size_t i = 0; i < spec->device_count; i++) {
        line(2, "%s = 1'b0;", m->devices[i].s);
    }
    printf("%s", m->has_data_out ? "        data_out = 8'hFF;\n        data_drive = 8'h00;\n" : "");
    print_covers(m);
    line(2, is_ever_written(m) ? "if (write) begin" : "if (!write) begin");
    if (is_ever_written(m)) {
        print_windows(m, BANKMAP_WRITE);
        line(2, "end else begin");
    }
    print_windows(m, BANKMAP_READ);
    line(2, "end\n    end");
}

static void print_memory(const module *m, size_t index)
{
    const memory_ports *p = &m->memories[index];
    const bankmap_memory *memory = &m->spec->memories[index];
    const uint32_t width = bm_max(p->offset_lines, 32);
    const text fill = leading_zeros(p->offset_lines, width);
    const text offset = joined_bits(text_of("%s%s", fill.s, p->offset.s));
    const text size = joined_bits(text_of("%s%s", leading_zeros(32, width).s, p->size.s));
    text wrapped = offset;
    if (memory->past_end == BANKMAP_PAST_END_WRAP) {
        const text pad = text_of(" | %s", joined_bits(text_of("%s%s", fill.s, p->pad.s)).s);
        wrapped = text_of("%s & (~(~%u'd0 << $clog2(%s))%s)", offset.s, width, p->size.s,
                          is_padded(memory) ? pad.s : "");
    } else if (memory->past_end == BANKMAP_PAST_END_AND) {
        const text last = text_of("((%s - %u'd1) | %u'h1FFF)", size.s, width, width);
        wrapped = text_of("%s > %s ? %s & %s : %s", offset.s, last.s, offset.s, last.s, offset.s);
    }
    line(0, "\n    wire [%u:0] %s = %s;", width - 1, p->wrapped.s, wrapped.s);
    line(1, "assign %s = %s[%u:0];", p->address.s, p->wrapped.s, p->lines - 1);
    line(1, "assign %s = (memory_read || memory_write) && !covered && %s && %s < %s;", p->select.s,
         p->chosen.s, p->wrapped.s, size.s);
    if (memory->type == BANKMAP_ROM && m->has_gap) {
        line(1, "assign gap = memory_read && !covered && %s && !%s;", p->chosen.s, p->select.s);
    }
    if (p->is_written) {
        line(1, "assign %s = %s && write && strobe;", p->write.s, p->select.s);
    }
}

void export_verilog(const bankmap_spec *spec, const bm_source *source, const char *name)
{
    const module m = plan_module(spec, name);
    const bankmap_hook *hook = bm_hook_of(spec);
    print_ports(&m, source);
    print_declarations(&m);
    if (spec->register_count != 0) {
        print_registers(&m);
    }
    print_decoding(&m);
    for (size_t i = 0; i < spec->memory_count; i++) {
        print_memory(&m, i);
    }
    printf("\n    // Not every board needs every line.\n    wire unused = &{1'b0, IMAGE_LINES[0], "
           "clock, reset, power_on, address, data_in, strobe, covered, memory_read, memory_write");
    printf("%s%s", hook && hook->gate ? ", gate" : "", m.has_pick ? ", PICKED" : "");
    for (size_t i = 0; i < spec->register_count; i++) {
        printf(", %s", m.signals[i].s);
    }
    line(0, "};\nendmodule");
}
