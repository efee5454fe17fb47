/* The flash chip at work: time, and what reads return. Cells change when a job begins, which no
 * read can see, since the chip answers with its status until the job ends. */
#include "engine/instance.h"

enum { DQ7 = 0x80, DQ6 = 0x40, DQ5 = 0x20, DQ3 = 0x08, DQ2 = 0x04, DQ1 = 0x02 };

bm_sector bm_sector_at(const bankmap_chip *chip, uint32_t offset)
{
    const uint32_t main = offset >> chip->sector_bits;
    const uint32_t boot_sectors = UINT32_C(1) << (chip->sector_bits - chip->boot_bits);
    const uint32_t size = UINT32_C(1) << (main == 0 ? chip->boot_bits : chip->sector_bits);
    return (bm_sector){
        .index = main == 0 ? offset >> chip->boot_bits : boot_sectors + main - 1,
        .start = offset & ~(size - 1),
        .size = size,
    };
}

bool bm_is_protected(const bankmap_spec *spec, size_t memory, uint32_t offset)
{
    return offset - spec->memories[memory].protected_start < spec->memories[memory].protected_size;
}

uint64_t bm_flash_now(const bankmap *mapper)
{
    return mapper->timing == BANKMAP_INSTANT ? 0 : mapper->clock(mapper->clock_context);
}

uint64_t bm_flash_time(const bankmap *mapper, bankmap_chip_time time)
{
    return mapper->timing == BANKMAP_INSTANT
               ? 0
               : mapper->spec->chip->nanoseconds[time][mapper->timing];
}

/* The time that the chosen sectors take. They are blanked too, if `cells` is given. */
static uint64_t erase_sectors(const bankmap *mapper, bm_memory *cells)
{
    const uint32_t size = mapper->memories[mapper->flash_memory].geometry.size;
    uint64_t time = 0;
    bool any = false;
    for (uint32_t offset = 0; offset < size;) {
        const bm_sector sector = bm_sector_at(mapper->spec->chip, offset);
        if (bm_flash_is_erasing(&mapper->flash, sector.index)) {
            any = true;
            time += bm_flash_time(mapper, BANKMAP_TIME_SECTOR_ERASE);
            if (cells) {
                memset(bm_own_cells(cells) + offset, 0xFF, sector.size);
            }
        }
        offset += sector.size;
    }
    return any ? time : bm_flash_time(mapper, BANKMAP_TIME_PROTECTED_ERASE);
}

void bm_flash_begin_erase(bankmap *mapper, bm_flash_job job, uint64_t start)
{
    const uint64_t whole = bm_flash_time(mapper, BANKMAP_TIME_CHIP_ERASE);
    const uint64_t sum = erase_sectors(mapper, &mapper->memories[mapper->flash_memory]);
    mapper->flash.job = job;
    mapper->flash.deadline = start + (job == BM_JOB_CHIP_ERASE && whole != 0 ? whole : sum);
    mapper->save_changed = true;
}

static bool is_due(const bankmap *mapper, const bm_flash *flash, uint64_t now)
{
    return bm_flash_is_timed(flash) &&
           (mapper->timing == BANKMAP_INSTANT || now - flash->deadline <= INT64_MAX);
}

static void end_job(bm_flash *flash)
{
    const bool programming = flash->job == BM_JOB_PROGRAM;
    flash->job = BM_JOB_NONE;
    if ((flash->flags & BM_SUSPENDING) != 0) {
        flash->flags ^= BM_SUSPENDING | (programming ? BM_PROGRAM_SUSPENDED : BM_ERASE_SUSPENDED);
    } else if (programming && (flash->flags & BM_WILL_FAIL) != 0) {
        flash->flags ^= BM_WILL_FAIL;
        flash->job = BM_JOB_FAILED;
        flash->errors |= BM_PROGRAM_FAILED;
    } else if (!programming) {
        memset(flash->erasing, 0, sizeof flash->erasing);
    }
}

/* An instant chip has no time in which to take further sectors, so `hold_window` gives it some. */
void bm_flash_advance(bankmap *mapper, uint64_t now, bool hold_window)
{
    bm_flash *flash = &mapper->flash;
    if (flash->job == BM_JOB_ERASE_WINDOW) {
        if (hold_window || !is_due(mapper, flash, now)) {
            return;
        }
        bm_flash_begin_erase(mapper, BM_JOB_SECTOR_ERASE, flash->deadline);
    }
    if (is_due(mapper, flash, now)) {
        end_job(flash);
    }
}

void bm_flash_sync(bankmap *mapper)
{
    if (bm_flash_is_timed(&mapper->flash)) {
        const bm_flash_job job = mapper->flash.job;
        bm_flash_advance(mapper, bm_flash_now(mapper), false);
        if (job != mapper->flash.job) {
            bm_refresh(mapper, BM_ALL_PAGES);
        }
    }
}

void bm_flash_reset(bankmap *mapper)
{
    if (bm_flash_is_timed(&mapper->flash)) {
        bm_flash_advance(mapper, bm_flash_now(mapper), false);
    }
    mapper->flash = (bm_flash){0};
}

void bankmap_set_clock(bankmap *mapper, bankmap_clock_fn *clock, void *context,
                       bankmap_timing timing)
{
    const uint64_t before = bm_flash_is_timed(&mapper->flash) ? bm_flash_now(mapper) : 0;
    mapper->clock = clock;
    mapper->clock_context = context;
    mapper->timing = clock && timing < BANKMAP_INSTANT ? timing : BANKMAP_INSTANT;
    if (bm_flash_is_timed(&mapper->flash)) {
        mapper->flash.deadline += bm_flash_now(mapper) - before;
    }
}

static uint8_t status_register(const bm_flash *flash)
{
    enum { READY = 0x80, ERASE_SUSPENDED = 0x40, PROGRAM_SUSPENDED = 0x04 };
    if (bm_flash_is_timed(flash)) {
        return 0;
    }
    return (uint8_t)(READY | flash->errors |
                     ((flash->flags & BM_ERASE_SUSPENDED) != 0 ? ERASE_SUSPENDED : 0) |
                     ((flash->flags & BM_PROGRAM_SUSPENDED) != 0 ? PROGRAM_SUSPENDED : 0));
}

static uint8_t progress(bm_flash *flash, bool in_erased_sector)
{
    const uint32_t polled = ~(uint32_t)flash->last_data & DQ7;
    const uint32_t toggles = flash->toggles;
    switch (flash->job) {
    case BM_JOB_NONE: /* an erase is suspended here */
        flash->toggles ^= DQ2;
        return (uint8_t)(DQ7 | toggles);
    case BM_JOB_ERASE_WINDOW:
    case BM_JOB_SECTOR_ERASE:
    case BM_JOB_CHIP_ERASE:
        flash->toggles ^= in_erased_sector || flash->job == BM_JOB_CHIP_ERASE ? DQ6 | DQ2 : DQ6;
        return (uint8_t)(toggles | (flash->job == BM_JOB_ERASE_WINDOW ? 0 : DQ3));
    default:
        flash->toggles ^= DQ6;
        return (uint8_t)(polled | toggles | (flash->job == BM_JOB_FAILED ? DQ5 : 0) |
                         (flash->job == BM_JOB_ABORTED ? DQ1 : 0));
    }
}

static uint8_t identity(const bankmap *mapper, uint32_t offset)
{
    const bankmap_chip *chip = mapper->spec->chip;
    const uint32_t index = offset & chip->id_lines;
    if ((chip->features & BANKMAP_CHIP_PROTECTION) != 0 && index == chip->protect_flag &&
        (offset & chip->protect_flag_low) == 0) {
        return bm_is_protected(mapper->spec, mapper->flash_memory, offset);
    }
    return chip->id[index];
}

/* In x8 mode each CFI word takes two addresses. A larger chip of the family gives its own size. */
static uint8_t query(const bankmap *mapper, uint32_t offset)
{
    enum { DEVICE_SIZE = 0x27, FIRST_REGION = 0x2D, SECOND_REGION = 0x31 };
    const bankmap_chip *chip = mapper->spec->chip;
    const uint32_t size = mapper->memories[mapper->flash_memory].geometry.size;
    const uint32_t word = offset >> 1 & (sizeof chip->cfi - 1);
    const bool has_boot = chip->boot_bits != chip->sector_bits;
    const uint32_t region = has_boot ? SECOND_REGION : FIRST_REGION;
    if ((offset & 1) != 0) {
        return 0;
    }
    if (size != chip->size && word == DEVICE_SIZE) {
        return bm_lines_for(size);
    }
    if (size != chip->size && word - region < 2) {
        return (uint8_t)(((size >> chip->sector_bits) - (has_boot ? 2 : 1)) >> 8 * (word - region));
    }
    return chip->cfi[word];
}

static uint8_t respond(const bankmap *mapper, bm_flash *flash, uint32_t offset)
{
    const bankmap_chip *chip = mapper->spec->chip;
    const bool erasing = bm_flash_is_erasing(flash, bm_sector_at(chip, offset).index);
    if ((flash->flags & BM_STATUS_NEXT) != 0) {
        flash->flags ^= BM_STATUS_NEXT;
        return status_register(flash);
    }
    if (flash->job == BM_JOB_NONE && flash->mode != BM_MODE_ARRAY) {
        return flash->mode == BM_MODE_CFI ? query(mapper, offset) : identity(mapper, offset);
    }
    if (flash->job != BM_JOB_NONE || erasing) {
        return progress(flash, erasing) & chip->status_bits;
    }
    return bankmap_peek_memory(mapper, mapper->flash_memory, offset);
}

uint8_t bm_flash_read(bankmap *mapper, uint32_t offset)
{
    bm_flash_sync(mapper);
    const uint8_t flags = mapper->flash.flags;
    const uint8_t value = respond(mapper, &mapper->flash, offset);
    if (flags != mapper->flash.flags) {
        bm_refresh(mapper, BM_ALL_PAGES);
    }
    return value;
}

uint8_t bm_flash_peek(const bankmap *mapper, uint32_t offset)
{
    bm_flash copy = mapper->flash;
    const uint64_t now = bm_flash_is_timed(&copy) ? bm_flash_now(mapper) : 0;
    bool blank = false; /* erased by now, though the cells do not show it yet */
    if (copy.job == BM_JOB_ERASE_WINDOW && is_due(mapper, &copy, now)) {
        copy.job = BM_JOB_SECTOR_ERASE;
        copy.deadline += erase_sectors(mapper, NULL);
        blank = bm_flash_is_erasing(&copy, bm_sector_at(mapper->spec->chip, offset).index);
    }
    if (is_due(mapper, &copy, now)) {
        end_job(&copy);
    }
    return blank && bm_flash_shows_array(&copy) ? 0xFF : respond(mapper, &copy, offset);
}
