/* A headless MSX1: C-BIOS in slot 0, the cartridge in slot 1 and 64 KB of RAM in slot 3-0. */
#ifndef MACHINE_H
#define MACHINE_H

#include "run/vdp.h"
#include "run/watch.h"

#include <bankmap/msx.h>
#include <z80ex/z80ex.h>

enum { BIOS_SIZE = 0x8000 };

typedef struct machine {
    Z80EX_CONTEXT *cpu;
    uint64_t t_states;
    bankmap_msx *slots;
    bankmap_spec *bios_spec, *ram_spec;
    bankmap *bios, *ram, *cartridge;
    watch watch;
    bool shows_cartridge[4], has_snooper, is_after_prefix;
    vdp vdp;
    uint8_t ppi_c, psg_index, psg[16];
    uint8_t msx2_register, msx2_port; /* the first that was written, or 0 */
    uint64_t quiet_frames; /* in a row, with nothing new to see and the CPU near `loop_pc` */
    uint16_t loop_pc;
} machine;

/* `m` starts zeroed but for its recorder and trials, and must not move. Stop it even if this fails.
 */
bool machine_start(machine *m, const uint8_t bios[BIOS_SIZE], bankmap *cartridge,
                   bankmap_error *error);
/* Returns false once the CPU has halted with interrupts off. */
bool machine_run_frame(machine *m);
void machine_stop(machine *m);

#endif
