#include "run/vdp.h"

#include <stddef.h>

enum { FIFTH_SPRITE = 0x40, COLLISION = 0x20 };                               /* status */
enum { DISPLAY_ON = 0x40, TEXT_MODE = 0x10, LARGE = 0x02, MAGNIFIED = 0x01 }; /* register 1 */
enum { LINES = 192, WIDTH = 256, ROWS = 24, SPRITES = 32, LAST_SPRITE_Y = 208, EARLY_CLOCK = 0x80 };

static uint8_t *next_byte(vdp *v)
{
    v->has_first_byte = false;
    return &v->memory[v->address++ % sizeof v->memory];
}

uint8_t vdp_read(vdp *v)
{
    return *next_byte(v);
}

void vdp_write(vdp *v, uint8_t value)
{
    uint8_t *byte = next_byte(v);
    v->has_changed = v->has_changed || *byte != value;
    *byte = value;
}

uint8_t vdp_status(vdp *v)
{
    const uint8_t status = v->flags | v->fifth_sprite;
    v->flags = 0;
    v->has_first_byte = false;
    return status;
}

uint8_t vdp_control(vdp *v, uint8_t value)
{
    const uint8_t number = value & 0x3F;
    v->has_first_byte = !v->has_first_byte;
    if (v->has_first_byte) {
        v->first_byte = value;
    } else if ((value & 0x80) == 0) {
        v->address = (uint16_t)(value << 8 | v->first_byte);
    } else if (number < sizeof v->registers) {
        v->registers[number] = v->first_byte;
    } else {
        return number; /* the real chip would take it for one of its eight */
    }
    return 0;
}

/* Marks a sprite's pixels on one line, and tells whether it met another's. */
static bool collides(const vdp *v, const uint8_t *sprite, uint32_t row, bool taken[WIDTH])
{
    const uint32_t zoom = v->registers[1] & MAGNIFIED;
    const bool is_large = (v->registers[1] & LARGE) != 0;
    const uint8_t *pattern =
        &v->memory[(v->registers[6] & 7U) * 0x800 + (sprite[2] & (is_large ? 0xFCU : 0xFFU)) * 8 +
                   (row >> zoom)];
    const uint32_t dots = (uint32_t)pattern[0] << 8 | (is_large ? pattern[16] : 0U);
    bool met = false;
    for (uint32_t i = 0; i < 16U << zoom; i++) {
        const uint32_t x = sprite[1] + i - ((sprite[3] & EARLY_CLOCK) != 0 ? 32U : 0U);
        if (x < WIDTH && (dots << (i >> zoom) & 0x8000) != 0) {
            met = met || taken[x];
            taken[x] = true;
        }
    }
    return met;
}

static void scan_line(vdp *v, const uint8_t *sprites, size_t count, uint32_t line)
{
    const uint32_t height = ((v->registers[1] & LARGE) != 0 ? 16U : 8U)
                            << (v->registers[1] & MAGNIFIED);
    bool taken[WIDTH] = {false};
    for (size_t i = 0, shown = 0; i < count && shown <= 4; i++) {
        const uint32_t row = (line - sprites[4 * i] - 1) & 0xFF;
        if (row < height && shown++ < 4) {
            v->flags |= collides(v, &sprites[4 * i], row, taken) ? COLLISION : 0;
        } else if (row < height && (v->flags & FIFTH_SPRITE) == 0) {
            v->flags |= FIFTH_SPRITE;
            v->fifth_sprite = (uint8_t)i;
        }
    }
}

/* With no fifth sprite, the status has the number of the last one that was looked at. */
void vdp_end_frame(vdp *v)
{
    const uint8_t *sprites = &v->memory[(size_t)(v->registers[5] & 0x7F) * 0x80];
    const bool has_sprites = (v->registers[1] & (DISPLAY_ON | TEXT_MODE)) == DISPLAY_ON;
    size_t count = 0;
    while (has_sprites && count < SPRITES && sprites[4 * count] != LAST_SPRITE_Y) {
        count++;
    }
    if ((v->flags & FIFTH_SPRITE) == 0) {
        v->fifth_sprite = (uint8_t)(has_sprites && count < SPRITES ? count : SPRITES - 1);
    }
    for (uint32_t line = 0; line < LINES && count > 1; line++) {
        scan_line(v, sprites, count, line);
    }
    v->flags |= VDP_INTERRUPT;
}

void vdp_screen(const vdp *v, char screen[SCREEN_SIZE])
{
    const size_t width = (v->registers[1] & TEXT_MODE) != 0 ? 40 : 32;
    const uint8_t *name = &v->memory[(size_t)(v->registers[2] & 0x0F) * 0x400];
    size_t used = 0;
    size_t end = 0;
    for (size_t row = 0; row < ROWS; row++) {
        const size_t start = used;
        for (size_t column = 0; column < width; column++, name++) {
            screen[start + column] = (char)(*name > ' ' && *name <= '~' ? *name : ' ');
            used = screen[start + column] != ' ' ? start + column + 1 : used;
        }
        end = used != start ? used + 1 : end;
        screen[used++] = '\n';
    }
    screen[end] = '\0';
}
