/* The flash chip at work: time, and what reads return. Cells change when a job begins, which no
 * read can see, since the chip answers with its status until the job ends. */
#include "engine/flash.h"

enum { DQ7 = 0x80, DQ6 = 0x40, DQ5 = 0x20, DQ3 = 0x08, DQ2 = 0x04, DQ1 = 0x02 };

uint64_t bm_flash_time(const bm_flash *flash, bankmap_chip_time time)
{
    return flash->timing == BANKMAP_INSTANT ? 0
                                            : flash->array.chip->nanoseconds[time][flash->timing];
}

static uint64_t erase_time(const bm_flash *flash)
{
    uint64_t count = 0;
    for (bm_sector sector = {0}; bm_next_sector(&flash->array, &sector);) {
        count += bm_has_sector(&flash->state.erasing, sector.index);
    }
    return count != 0 ? count * bm_flash_time(flash, BANKMAP_TIME_SECTOR_ERASE)
                      : bm_flash_time(flash, BANKMAP_TIME_PROTECTED_ERASE);
}

void bm_flash_begin_erase(bm_flash *flash, bm_flash_job job, uint64_t start)
{
    const uint64_t whole = bm_flash_time(flash, BANKMAP_TIME_CHIP_ERASE);
    for (bm_sector sector = {0}; bm_next_sector(&flash->array, &sector);) {
        if (bm_has_sector(&flash->state.erasing, sector.index)) {
            bm_erase_sector(&flash->array, sector);
        }
    }
    flash->state.job = job;
    flash->state.deadline =
        start + (job == BM_JOB_CHIP_ERASE && whole != 0 ? whole : erase_time(flash));
}

static bool is_due(const bm_flash *flash, const bm_flash_state *state, uint64_t now)
{
    return bm_flash_is_timed(state) &&
           (flash->timing == BANKMAP_INSTANT || bm_has_passed(state->deadline, now));
}

static void end_job(bm_flash_state *state)
{
    const bool programming = state->job == BM_JOB_PROGRAM;
    state->job = BM_JOB_NONE;
    if ((state->flags & BM_SUSPENDING) != 0) {
        state->flags ^= BM_SUSPENDING | (programming ? BM_PROGRAM_SUSPENDED : BM_ERASE_SUSPENDED);
    } else if (programming && (state->flags & BM_WILL_FAIL) != 0) {
        state->flags ^= BM_WILL_FAIL;
        state->job = BM_JOB_FAILED;
        state->errors |= BM_PROGRAM_FAILED;
    } else if (!programming) {
        state->erasing = (bm_sector_set){0};
    }
}

void bm_flash_advance(bm_flash *flash, uint64_t now)
{
    bm_flash_state *state = &flash->state;
    if (state->job == BM_JOB_ERASE_WINDOW && is_due(flash, state, now)) {
        /* An instant chip erased each sector as it was listed. */
        if (flash->timing != BANKMAP_INSTANT || !flash->array.programmer) {
            bm_flash_begin_erase(flash, BM_JOB_SECTOR_ERASE, state->deadline);
        }
    }
    if (is_due(flash, state, now)) {
        end_job(state);
    }
}

void bm_flash_reset(bm_flash *flash, uint64_t now)
{
    bm_flash_advance(flash, now);
    flash->state = (bm_flash_state){0};
}

static uint8_t status_register(const bm_flash_state *state)
{
    enum { READY = 0x80, ERASE_SUSPENDED = 0x40, PROGRAM_SUSPENDED = 0x04 };
    if (bm_flash_is_timed(state)) {
        return 0;
    }
    return (uint8_t)(READY | state->errors |
                     ((state->flags & BM_ERASE_SUSPENDED) != 0 ? ERASE_SUSPENDED : 0) |
                     ((state->flags & BM_PROGRAM_SUSPENDED) != 0 ? PROGRAM_SUSPENDED : 0));
}

static uint8_t progress(bm_flash_state *state, bool in_erased_sector)
{
    const uint32_t polled = ~(uint32_t)state->last_data & DQ7;
    const uint32_t toggles = state->toggles;
    switch (state->job) {
    case BM_JOB_NONE: /* an erase is suspended here */
        state->toggles ^= DQ2;
        return (uint8_t)(DQ7 | toggles);
    case BM_JOB_ERASE_WINDOW:
    case BM_JOB_SECTOR_ERASE:
    case BM_JOB_CHIP_ERASE:
        state->toggles ^= in_erased_sector || state->job == BM_JOB_CHIP_ERASE ? DQ6 | DQ2 : DQ6;
        return (uint8_t)(toggles | (state->job == BM_JOB_ERASE_WINDOW ? 0 : DQ3));
    default:
        state->toggles ^= DQ6;
        return (uint8_t)(polled | toggles | (state->job == BM_JOB_FAILED ? DQ5 : 0) |
                         (state->job == BM_JOB_ABORTED ? DQ1 : 0));
    }
}

static uint8_t identity(const bm_flash *flash, uint32_t offset)
{
    const bankmap_chip *chip = flash->array.chip;
    const uint32_t index = offset & chip->id_lines;
    if ((chip->features & BANKMAP_CHIP_PROTECTION) != 0 && index == chip->protect_flag &&
        (offset & chip->protect_flag_low) == 0) {
        return bm_is_protected(flash->wiring, offset);
    }
    return index < sizeof chip->id ? chip->id[index] : 0;
}

/* A larger chip of the family gives its own size. */
static uint8_t query(const bm_flash *flash, uint32_t offset)
{
    enum { DEVICE_SIZE = 0x27, FIRST_REGION = 0x2D, SECOND_REGION = 0x31 };
    const bankmap_chip *chip = flash->array.chip;
    const uint32_t size = flash->array.memory->geometry.size;
    const uint32_t word = offset >> (bm_cfi_step(chip) - 1) & (sizeof chip->cfi - 1);
    const bool has_boot = chip->boot_bits != chip->sector_bits;
    const uint32_t region = has_boot ? SECOND_REGION : FIRST_REGION;
    if ((offset & (bm_cfi_step(chip) - 1)) != 0) {
        return 0;
    }
    if (size != chip->size && word == DEVICE_SIZE) {
        return bm_lines_for(size);
    }
    if (size != chip->size && word - region < 2) {
        return (uint8_t)(((size >> chip->sector_bits) - (has_boot ? 2 : 1)) >> 8 * (word - region));
    }
    /* The maker and the device, unless the table has its own. */
    return word < 2 && chip->cfi[word] == 0 ? identity(flash, bm_cfi_step(chip) * word)
                                            : chip->cfi[word];
}

static uint8_t respond(const bm_flash *flash, bm_flash_state *state, uint32_t offset)
{
    const bankmap_chip *chip = flash->array.chip;
    const bool erasing = bm_has_sector(&state->erasing, bm_sector_at(chip, offset).index);
    if ((state->flags & BM_STATUS_NEXT) != 0) {
        state->flags ^= BM_STATUS_NEXT;
        return status_register(state);
    }
    if (state->job == BM_JOB_NONE && state->mode != BM_MODE_ARRAY) {
        return state->mode == BM_MODE_CFI ? query(flash, offset) : identity(flash, offset);
    }
    if (state->job != BM_JOB_NONE || erasing) {
        return progress(state, erasing) & chip->status_bits;
    }
    return bm_byte_at(flash->array.memory, offset);
}

uint8_t bm_flash_read(bm_flash *flash, uint32_t offset, uint64_t now)
{
    bm_flash_advance(flash, now);
    return respond(flash, &flash->state, offset);
}

uint8_t bm_flash_peek(const bm_flash *flash, bm_flash_state *copy, uint32_t offset, uint64_t now)
{
    bool blank = false; /* erased by now, though the cells do not show it yet */
    if (copy->job == BM_JOB_ERASE_WINDOW && is_due(flash, copy, now)) {
        copy->job = BM_JOB_SECTOR_ERASE;
        copy->deadline += erase_time(flash);
        blank = bm_has_sector(&copy->erasing, bm_sector_at(flash->array.chip, offset).index);
    }
    if (is_due(flash, copy, now)) {
        end_job(copy);
    }
    return blank && bm_flash_shows_array(copy) ? 0xFF : respond(flash, copy, offset);
}
