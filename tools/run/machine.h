/* A headless MSX1: C-BIOS in slot 0, the cartridge in slot 1 and 64 KB of RAM in slot 3-0. */
#ifndef MACHINE_H
#define MACHINE_H

#include "run/recorder.h"

#include <bankmap/msx.h>
#include <z80ex/z80ex.h>

enum { BIOS_SIZE = 0x8000 };

/* Just enough of the TMS9918A to hold data and raise the frame interrupt. */
typedef struct vdp {
    uint8_t memory[0x4000];
    uint16_t address;
    uint8_t mode, status, first_byte;
    bool has_first_byte;
} vdp;

typedef struct machine {
    Z80EX_CONTEXT *cpu;
    uint64_t t_states;
    bankmap_msx *slots;
    bankmap_spec *bios_spec, *ram_spec;
    bankmap *bios, *ram, *cartridge;
    recorder *recorder; /* or NULL */
    vdp vdp;
    uint8_t ppi_c, psg_index, psg[16];
} machine;

/* `m` starts zeroed and must not move. Stop it even if this fails. */
bool machine_start(machine *m, const uint8_t bios[BIOS_SIZE], bankmap *cartridge,
                   bankmap_error *error);
/* Returns false once the CPU has halted with interrupts off. */
bool machine_run_frame(machine *m);
void machine_stop(machine *m);

#endif
