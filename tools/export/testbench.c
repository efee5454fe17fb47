/* A trace as a testbench. The engine runs beside it, to tell which reads a flash command answers
 * and which bytes of an image file are needed. */
#include "engine/geometry.h"
#include "engine/resolve.h"
#include "export/export.h"
#include "export/verilog_ports.h"
#include "trace/explain.h"

#include <inttypes.h>
#include <stdlib.h>

static void print_instance(const module *m, const bankmap *mapper)
{
    const bankmap_spec *spec = m->spec;
    line(0, "// Made by `bankmap export testbench`, for the module from `bankmap export verilog`.");
    line(0, "module %s_testbench;", m->name.s);
    line(1, "localparam [31:0] IMAGE_SIZE = 32'h%X;", (uint32_t)mapper->setup.image_size);
    line(1, "reg clock = 0, reset = 0, power_on = 0, read = 0, write = 0, strobe = 0, io = 0, "
            "selected = 1;");
    line(1,
         "reg [15:0] address = 0;\n    reg [7:0] data_in = 0, got;\n    integer checked = 0, i;");
    printf("    %s #(.IMAGE_SIZE(IMAGE_SIZE)", m->name.s);
    if (m->has_pick) {
        printf(", .PICKED(%u)", bankmap_get_register(mapper, spec->hook_registers[0]));
    }
    line(0, ") dut (\n        .clock(clock), .reset(reset), .power_on(power_on), "
            ".address(address), .data_in(data_in),");
    line(2, ".read(read), .write(write), .strobe(strobe), .io(io), .selected(selected));\n");
}

static void print_memories(const module *m)
{
    const bankmap_spec *spec = m->spec;
    for (size_t i = 0; i < spec->memory_count; i++) {
        if (bm_is_ram(&spec->memories[i])) {
            line(1, "reg [7:0] cells%zu [0:%u]; // x until written", i, spec->memories[i].size - 1);
        }
        if (bm_is_ram(&spec->memories[i]) && m->memories[i].is_written) {
            line(1, "always @(posedge clock) if (dut.%s) cells%zu[dut.%s] <= data_in;",
                 m->memories[i].write.s, i, m->memories[i].address.s);
        }
    }
    line(0, "\n    task take; begin");
    line(2, "got = %s;",
         spec->open_bus_is_address ? "address[15:8]" : text_of("8'h%02X", spec->open_bus).s);
    for (size_t i = 0; i < spec->memory_count; i++) {
        const bankmap_memory *memory = &spec->memories[i];
        const text at = text_of("dut.%s", m->memories[i].address.s);
        uint64_t fill = 0;
        for (size_t b = sizeof memory->fill; b-- > 0;) {
            fill =
                fill << 8 | (memory->fill_size != 0 ? memory->fill[b % memory->fill_size] : 0xFFU);
        }
        text first = text_of("64'h%016" PRIX64 " >> 8 * %s[2:0]", fill, at.s);
        first = i == bm_image_memory(spec)
                    ? text_of("%s < IMAGE_SIZE ? image(%s) : %s", at.s, at.s, first.s)
                    : first;
        first = bm_is_ram(memory) ? text_of("cells%zu[%s] !== 8'bx ? cells%zu[%s] : %s", i, at.s, i,
                                            at.s, first.s)
                                  : first;
        line(2, "if (dut.%s !== 0) got = dut.%s ? (%s) : 8'bx;", m->memories[i].select.s,
             m->memories[i].select.s, first.s);
    }
    if (m->has_gap) {
        line(2, "if (dut.gap) got = 8'hFF;");
    }
    if (m->has_data_out) {
        line(2, "got = got & ~dut.data_drive | dut.data_out & dut.data_drive;");
    }
    line(1, "end endtask\n");
}

static const char tasks[] =
    "    task tick; begin #1 clock = 1; #1 clock = 0; end endtask\n\n"
    "    task put(input is_port, input is_selected, input [15:0] at, input [7:0] value); begin\n"
    "        {io, selected, address, data_in, write, strobe} = {is_port, is_selected, at, value, "
    "2'b11};\n"
    "        tick;\n"
    "        {write, strobe} = 0;\n"
    "    end endtask\n\n"
    "    task get(input is_port, input [15:0] at, input [7:0] value, input [7:0] mask, input "
    "[31:0] number); begin\n"
    "        {io, selected, address, read, strobe} = {is_port, 1'b1, at, 2'b11};\n"
    "        tick;\n"
    "        strobe = 0;\n"
    "        #1 take;\n"
    "        if ((got & mask) !== (value & mask))\n"
    "            $fatal(1, \"line %0d: %h: expected %h, got %h\", number, at, value, got);\n"
    "        checked = checked + (mask != 0);\n"
    "        read = 0;\n"
    "    end endtask\n";

static void print_power_on(const module *m, const bankmap *mapper, bool clears_ram)
{
    for (size_t i = 0; i < m->spec->memory_count && clears_ram; i++) {
        if (m->spec->memories[i].type == BANKMAP_RAM) {
            line(2, "for (i = 0; i < %u; i = i + 1) cells%zu[i] = 8'bx;", m->spec->memories[i].size,
                 i);
        }
    }
    line(2, "#1 power_on = 1; tick; power_on = 0;");
    for (size_t i = 0; i < m->spec->register_count; i++) {
        if (m->spec->registers[i].undefined_at_power) {
            line(2, "dut.%s = 'h%X; // undefined, so as in `bankmap replay`", m->registers[i].s,
                 bankmap_get_register(mapper, i));
        }
    }
}

static void note_needed(const playback *p, const step *s, uint8_t *needed)
{
    const bankmap_location at = bankmap_locate(p->rig.mapper, BANKMAP_READ, s->address);
    if (needed && at.memory == bm_image_memory(p->spec) && at.offset < p->rom.size) {
        needed[at.offset / 8] |= (uint8_t)(1U << at.offset % 8);
    }
}

static void print_step(const module *m, playback *p, const step *s, uint8_t *needed)
{
    const bool was_busy = flash_answers(p->rig.mapper, s);
    note_needed(p, s, needed);
    rig_step(&p->rig, s);
    if (step_gets_a_byte(s)) {
        note_needed(p, s, needed);
        const bool is_left_out = flash_answers(p->rig.mapper, s) ||
                                 (!s->has_mask && device_answers(p->rig.mapper, s)) || was_busy;
        line(2, "get(%d, 'h%04X, 'h%02X, 'h%02X, %u);%s", s->kind == STEP_IN, s->address, s->value,
             s->expects && !is_left_out ? s->mask : 0, p->trace.lines.at.line,
             is_left_out ? " // a flash command or a device answers" : "");
    } else if (s->kind == STEP_RESET) {
        line(2, "reset = 1; tick; reset = 0;");
    } else if (s->kind == STEP_POWER) {
        print_power_on(m, p->rig.mapper, true);
    } else if (s->kind != STEP_WAIT) {
        line(2, "put(%d, %d, 'h%04X, 'h%02X);", s->kind == STEP_OUT, s->kind != STEP_SNOOP,
             s->address, s->value);
    }
}

static void print_image(const playback *p, const uint8_t *needed)
{
    line(1, "function [7:0] image(input [31:0] offset);");
    if (!needed) {
        line(2, "reg [31:0] product;\n        begin product = offset * 32'h9E3779B1; image = "
                "product[31:24]; end");
    } else {
        line(2, "case (offset) // only the bytes that the trace should read");
        for (size_t offset = 0; offset < p->rom.size; offset++) {
            if ((needed[offset / 8] >> offset % 8 & 1) != 0) {
                line(3, "'h%zX: image = 'h%02X;", offset, p->rom.bytes[offset]);
            }
        }
        line(3, "default: image = 8'bx;\n        endcase");
    }
    line(1, "endfunction");
}

bool export_testbench(playback *p, const char *name)
{
    const module m = plan_module(p->spec, name);
    uint8_t *needed = p->rom_path ? must(calloc(p->rom.size / 8 + 1, 1)) : NULL;
    print_instance(&m, p->rig.mapper);
    print_memories(&m);
    puts(tasks);
    line(1, "initial begin");
    print_power_on(&m, p->rig.mapper, false);
    for (step s; trace_next(&p->trace, &s);) {
        print_step(&m, p, &s, needed);
    }
    if (!p->trace.failed) {
        line(2, "$display(\"passed: %%0d reads checked\", checked);\n        $finish;\n    end\n");
        print_image(p, needed);
        line(0, "endmodule");
    }
    free(needed);
    return !p->trace.failed;
}
