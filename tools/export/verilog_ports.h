/* The names in an exported module, which its testbench needs too. */
#ifndef VERILOG_PORTS_H
#define VERILOG_PORTS_H

#include "export/output.h"

typedef struct memory_ports {
    identifier address, select, write;
    identifier offset, chosen, wrapped, pad, size; /* inside the module */
    uint32_t lines;                                /* of its address */
    bool is_written;
    uint32_t offset_lines; /* before wrapping */
} memory_ports;

typedef struct module {
    const bankmap_spec *spec;
    identifier name;
    identifier registers[BANKMAP_MAX_REGISTERS];
    identifier signals[BANKMAP_MAX_REGISTERS]; /* the same, or behind the hook's gate */
    identifier devices[BANKMAP_MAX_DEVICES];
    memory_ports memories[BANKMAP_MAX_MEMORIES];
    bool has_pick; /* a reset hook's choice is the parameter PICKED */
    bool has_data_out;
    bool has_gap; /* the ROM's padding differs from open bus */
} module;

module plan_module(const bankmap_spec *spec, const char *name);

#endif
