/* Enough of the TMS9918A for software to get on: its memory, its status flags, and the text on its
 * screen. It draws nothing. */
#ifndef VDP_H
#define VDP_H

#include <stdbool.h>
#include <stdint.h>

typedef struct vdp {
    uint8_t memory[0x4000], registers[8];
    uint16_t address;
    uint8_t flags, fifth_sprite, first_byte;
    bool has_first_byte;
    bool has_changed; /* its memory, since this was last cleared */
} vdp;

enum { VDP_INTERRUPT = 0x80, VDP_INTERRUPT_ENABLE = 0x20, SCREEN_SIZE = 24 * 41 + 1 };

uint8_t vdp_read(vdp *v);
void vdp_write(vdp *v, uint8_t value);
uint8_t vdp_status(vdp *v);
/* Returns the number of the register that it wrote, if only an MSX2 has that; else 0. */
uint8_t vdp_control(vdp *v, uint8_t value);
void vdp_end_frame(vdp *v);
/* The name table as lines of ASCII, with no blanks at their ends and no blank lines at the end. */
void vdp_screen(const vdp *v, char screen[SCREEN_SIZE]);

static inline bool vdp_interrupts(const vdp *v)
{
    return (v->flags & VDP_INTERRUPT) != 0 && (v->registers[1] & VDP_INTERRUPT_ENABLE) != 0;
}

#endif
