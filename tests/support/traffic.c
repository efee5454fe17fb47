/* Seeded bus traffic. */
#include "support/random.h"

#include "engine/logic.h"

static void queue(traffic *t, step_kind kind, uint32_t address, uint32_t value)
{
    memmove(t->queue + 1, t->queue, t->queued++ * sizeof *t->queue);
    t->queue[0] = (step){.kind = kind, .address = (uint16_t)address, .value = (uint8_t)value};
}

static void queue_unlock(traffic *t, uint32_t base)
{
    queue(t, STEP_WRITE, base + t->spec->chip->unlock[0] % 0x4000, 0xAA);
    queue(t, STEP_WRITE, base + t->spec->chip->unlock[1] % 0x4000, 0x55);
}

static void queue_command(traffic *t)
{
    static const uint8_t commands[] = {0xA0, 0xA0, 0xA0, 0x80, 0x80, 0x90, 0xF0, 0xF0, 0x25};
    static const uint8_t singles[] = {0xF0, 0xB0, 0x30, 0x70, 0x71, 0x98, 0x51};
    dice *d = &t->dice;
    const uint32_t base = 0x4000 + 0x4000 * roll(d, 2);
    const uint32_t first = base + t->spec->chip->unlock[0] % 0x4000;
    const uint8_t command = PICK(d, commands);
    if (roll(d, 3) == 0) {
        queue(t, STEP_WRITE, first + 0x2000 * roll(d, 2) - 0xA00 * roll(d, 2), PICK(d, singles));
        return;
    }
    queue_unlock(t, base);
    queue(t, STEP_WRITE, first, command);
    if (command == 0x80) {
        queue_unlock(t, base);
        queue(t, STEP_WRITE, base, 0x30);
    } else if (command == 0x25) {
        queue(t, STEP_WRITE, base, 1);
        queue(t, STEP_WRITE, base + 4, roll(d, 256));
        queue(t, STEP_WRITE, base + roll(d, 300), roll(d, 256));
        queue(t, STEP_WRITE, base, 0x29);
    } else if (command == 0xA0) {
        queue(t, STEP_WRITE, base + roll(d, 0x4000), roll(d, 256));
    }
}

static step access_decoder(traffic *t, uint8_t value)
{
    dice *d = &t->dice;
    const bankmap_decoder *decoder = &t->spec->decoders[roll(d, t->spec->decoder_count)];
    const uint32_t edges[] = {decoder->first - 1U, decoder->first, decoder->last,
                              decoder->last + 1U};
    const uint32_t inside =
        (decoder->first + roll(d, decoder->last + 1U - decoder->first)) & ~(uint32_t)decoder->mask;
    const bool reads = decoder->action != BANKMAP_SET && roll(d, 2) == 0;
    const step_kind kinds[2][2] = {{STEP_WRITE, STEP_READ}, {STEP_OUT, STEP_IN}};
    return (step){.kind = kinds[decoder->space][reads],
                  .value = value,
                  .address =
                      (uint16_t)(roll(d, 3) == 0 ? PICK(d, edges) : inside | decoder->match)};
}

step next_step(traffic *t)
{
    static const uint8_t notable[] = {0, 0, 1, 2, 3, 0x10, 0x3F, 0x80, 0x81, 0xFF};
    static const uint32_t waits[] = {1, 20, 60, 200, 2000, 200000, 2000000};
    dice *d = &t->dice;
    const uint32_t choice = roll(d, 200);
    const uint8_t value = roll(d, 3) == 0 ? (uint8_t)roll(d, 256) : PICK(d, notable);
    /* Few addresses, so that reads meet earlier writes. */
    const uint16_t address =
        (uint16_t)(roll(d, 4) == 0 ? roll(d, BM_ADDRESSES) : roll(d, 32) * 0x800 - roll(d, 2));
    if (choice < 12 && t->queued == 0 && t->has_flash_commands && t->spec->chip) {
        queue_command(t);
    }
    if (t->queued != 0 && choice % 4 != 0) {
        return t->queue[--t->queued];
    }
    if (choice >= 190) {
        return (step){.kind = choice == 199 ? STEP_RESET : STEP_WAIT,
                      .nanoseconds = UINT64_C(1000) * PICK(d, waits)};
    }
    if (t->queued == 0 && choice < 70 && t->spec->decoder_count != 0) {
        return access_decoder(t, value);
    }
    const step_kind read = choice % 8 == 1 ? STEP_FETCH : STEP_READ;
    return (step){.kind = t->queued == 0 && choice < 95 ? STEP_WRITE : read,
                  .address = address,
                  .value = value};
}
