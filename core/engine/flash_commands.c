/* The flash chip's command sequences. */
#include "engine/instance.h"

enum { CFI_LINES = 0x1FE, SUSPENDED = BM_ERASE_SUSPENDED | BM_PROGRAM_SUSPENDED };

typedef struct cycle {
    bankmap *mapper;
    bm_flash *flash;
    const bankmap_chip *chip;
    uint32_t offset;
    uint8_t value;
} cycle;

static bool has(const bankmap_chip *chip, bankmap_chip_feature feature)
{
    return (chip->features & feature) != 0;
}

static bool is_at(const cycle *c, size_t unlock, bm_flash_command command)
{
    return c->value == command &&
           ((c->offset ^ c->chip->unlock[unlock]) & c->chip->unlock_lines) == 0;
}

uint32_t bm_flash_wake_lines(const bankmap_chip *chip)
{
    const uint32_t shared = CFI_LINES & ~(chip->unlock[0] ^ (uint32_t)BM_CFI_ADDRESS);
    return chip->unlock_lines & (has(chip, BANKMAP_CHIP_CFI) ? shared : UINT32_MAX) & 0xFF;
}

static bool is_protected(const cycle *c, uint32_t offset)
{
    return bm_is_protected(c->mapper->spec, c->mapper->flash_memory, offset);
}

static bm_flash_outcome take_data(const cycle *c)
{
    c->flash->last_data = c->value;
    const bool erased = bankmap_peek_memory(c->mapper, c->mapper->flash_memory, c->offset) == 0xFF;
    return erased || is_protected(c, c->offset) ? BM_FLASH_PROGRAMMED : BM_FLASH_OVERWROTE;
}

/* Programming can only clear bits. */
static void program(const cycle *c, const uint8_t *data, uint32_t size, uint64_t time)
{
    bankmap *mapper = c->mapper;
    bm_flash *flash = c->flash;
    if (bm_flash_is_erasing(flash, bm_sector_at(c->chip, flash->address).index)) {
        return;
    }
    if (is_protected(c, flash->address)) {
        flash->errors |= BM_SECTOR_LOCKED | BM_PROGRAM_FAILED;
        time = bm_flash_time(mapper, BANKMAP_TIME_PROTECTED_PROGRAM);
    } else {
        uint8_t *cells = bm_own_cells(&mapper->memories[mapper->flash_memory]) + flash->address;
        if (has(c->chip, BANKMAP_CHIP_TIME_OUT) && size == 1 && (*data & ~*cells) != 0) {
            flash->flags |= BM_WILL_FAIL;
            time = c->chip->nanoseconds[BANKMAP_TIME_PROGRAM][BANKMAP_WORST_CASE];
        }
        for (size_t i = 0; i < size; i++) {
            cells[i] &= data[i];
        }
        mapper->save_changed = true;
    }
    flash->job = BM_JOB_PROGRAM;
    flash->deadline = bm_flash_now(mapper) + time;
}

static void choose_sector(const cycle *c, uint32_t offset)
{
    const uint32_t index = bm_sector_at(c->chip, offset).index;
    if (is_protected(c, offset)) {
        c->flash->errors |= BM_SECTOR_LOCKED | BM_ERASE_FAILED;
    } else {
        c->flash->erasing[index / 8] |= (uint8_t)(1U << index % 8);
    }
}

static void erase_sector(const cycle *c)
{
    const uint64_t now = bm_flash_now(c->mapper);
    choose_sector(c, c->offset);
    if (has(c->chip, BANKMAP_CHIP_MULTI_SECTOR)) {
        c->flash->job = BM_JOB_ERASE_WINDOW;
        c->flash->deadline = now + bm_flash_time(c->mapper, BANKMAP_TIME_ERASE_WINDOW);
    } else {
        bm_flash_begin_erase(c->mapper, BM_JOB_SECTOR_ERASE, now);
    }
}

static void erase_chip(const cycle *c)
{
    const uint32_t size = c->mapper->memories[c->mapper->flash_memory].geometry.size;
    for (uint32_t offset = 0; offset < size; offset += bm_sector_at(c->chip, offset).size) {
        choose_sector(c, offset);
    }
    bm_flash_begin_erase(c->mapper, BM_JOB_CHIP_ERASE, bm_flash_now(c->mapper));
}

static void suspend(const cycle *c, uint64_t *left, uint64_t delay)
{
    const uint64_t when = bm_flash_now(c->mapper) + delay;
    if ((c->flash->flags & BM_SUSPENDING) == 0 && c->flash->deadline - when <= INT64_MAX) {
        *left = c->flash->deadline - when;
        c->flash->deadline = when;
        c->flash->flags |= BM_SUSPENDING;
    }
}

static bm_flash_outcome write_while_working(const cycle *c)
{
    bm_flash *flash = c->flash;
    const bool suspends_erase =
        c->value == BM_COMMAND_SUSPEND && has(c->chip, BANKMAP_CHIP_ERASE_SUSPEND);
    if (flash->job == BM_JOB_ERASE_WINDOW && c->value == BM_COMMAND_SECTOR_ERASE) {
        erase_sector(c);
    } else if (flash->job == BM_JOB_ERASE_WINDOW && suspends_erase) {
        bm_flash_begin_erase(c->mapper, BM_JOB_SECTOR_ERASE, bm_flash_now(c->mapper));
        suspend(c, &flash->erase_left, 0);
    } else if (flash->job == BM_JOB_ERASE_WINDOW) {
        flash->job = BM_JOB_NONE;
        memset(flash->erasing, 0, sizeof flash->erasing);
        return BM_FLASH_CANCELLED;
    } else if (flash->job == BM_JOB_SECTOR_ERASE && suspends_erase) {
        suspend(c, &flash->erase_left, bm_flash_time(c->mapper, BANKMAP_TIME_ERASE_SUSPEND));
    } else if (flash->job == BM_JOB_PROGRAM && has(c->chip, BANKMAP_CHIP_PROGRAM_SUSPEND) &&
               (c->value == BM_COMMAND_SUSPEND || c->value == BM_COMMAND_PROGRAM_SUSPEND)) {
        suspend(c, &flash->program_left, bm_flash_time(c->mapper, BANKMAP_TIME_PROGRAM_SUSPEND));
    } else {
        return BM_FLASH_BUSY;
    }
    return BM_FLASH_TAKEN;
}

/* A suspended program resumes before the erase that it may be nested in. */
static void resume(const cycle *c)
{
    bm_flash *flash = c->flash;
    if ((flash->flags & BM_PROGRAM_SUSPENDED) != 0) {
        flash->flags ^= BM_PROGRAM_SUSPENDED;
        flash->job = BM_JOB_PROGRAM;
        flash->deadline = bm_flash_now(c->mapper) + flash->program_left;
    } else if ((flash->flags & BM_ERASE_SUSPENDED) != 0 && c->value == BM_COMMAND_RESUME) {
        flash->flags ^= BM_ERASE_SUSPENDED;
        flash->job = BM_JOB_SECTOR_ERASE;
        flash->deadline = bm_flash_now(c->mapper) + flash->erase_left;
    }
}

static bm_flash_outcome load_buffer(const cycle *c, bm_flash_step step)
{
    bm_flash *flash = c->flash;
    const uint32_t page = c->offset & ~(uint32_t)(BM_FLASH_BUFFER_SIZE - 1);
    if (bm_sector_at(c->chip, c->offset).index != bm_sector_at(c->chip, flash->address).index ||
        (step == BM_STEP_BUFFER_MORE && page != flash->address) ||
        (step == BM_STEP_BUFFER_CONFIRM && c->value != BM_COMMAND_BUFFER_CONFIRM)) {
        flash->job = BM_JOB_ABORTED;
        flash->errors |= BM_BUFFER_ABORTED | BM_PROGRAM_FAILED;
    } else if (step == BM_STEP_BUFFER_COUNT) {
        flash->buffer_count = flash->buffer_left = c->value;
        flash->step = BM_STEP_BUFFER_FIRST;
        memset(flash->buffer, 0xFF, sizeof flash->buffer);
    } else if (step == BM_STEP_BUFFER_CONFIRM) {
        program(c, flash->buffer, BM_FLASH_BUFFER_SIZE,
                bm_flash_time(c->mapper, BANKMAP_TIME_BUFFER) +
                    flash->buffer_count * bm_flash_time(c->mapper, BANKMAP_TIME_BUFFER_BYTE));
    } else {
        flash->address = page;
        flash->buffer[c->offset - page] = c->value;
        flash->step = flash->buffer_left-- == 0 ? BM_STEP_BUFFER_CONFIRM : BM_STEP_BUFFER_MORE;
        return take_data(c);
    }
    return BM_FLASH_TAKEN;
}

static void start_command(const cycle *c)
{
    bm_flash *flash = c->flash;
    const bool may_program = (flash->flags & BM_PROGRAM_SUSPENDED) == 0;
    if (is_at(c, 0, BM_COMMAND_AUTOSELECT)) {
        flash->mode = BM_MODE_AUTOSELECT;
    } else if (is_at(c, 0, BM_COMMAND_PROGRAM) && may_program) {
        flash->step = BM_STEP_PROGRAM;
    } else if (is_at(c, 0, BM_COMMAND_ERASE_SETUP) && (flash->flags & SUSPENDED) == 0) {
        flash->step = BM_STEP_ERASE;
    } else if (c->value == BM_COMMAND_BUFFER_LOAD && has(c->chip, BANKMAP_CHIP_BUFFER) &&
               may_program) {
        flash->step = BM_STEP_BUFFER_COUNT;
        flash->address = c->offset;
    }
}

/* Takes a cycle of either unlock sequence. A wrong one drops the sequence and starts no other. */
static bool unlock(const cycle *c, bm_flash_step step)
{
    const bool first = step == BM_STEP_IDLE || step == BM_STEP_ERASE;
    const bool second = step == BM_STEP_UNLOCK || step == BM_STEP_ERASE_UNLOCK;
    if ((first && is_at(c, 0, BM_COMMAND_FIRST_UNLOCK)) ||
        (second && is_at(c, 1, BM_COMMAND_SECOND_UNLOCK))) {
        c->flash->step = (bm_flash_step)(step + 1);
        return true;
    }
    return false;
}

static void reset(const cycle *c, bm_flash_step step)
{
    if (c->flash->job != BM_JOB_ABORTED ||
        (step == BM_STEP_COMMAND && is_at(c, 0, BM_COMMAND_RESET))) {
        c->flash->job = BM_JOB_NONE;
        c->flash->mode = BM_MODE_ARRAY;
        c->flash->errors = 0;
    }
}

static void run_command(const cycle *c, bm_flash_step step)
{
    bm_flash *flash = c->flash;
    if (c->value == BM_COMMAND_RESET ||
        (c->value == BM_COMMAND_CFI_EXIT && flash->mode == BM_MODE_CFI)) {
        reset(c, step);
    } else if (flash->job == BM_JOB_NONE && step == BM_STEP_IDLE &&
               c->value == BM_COMMAND_CFI_QUERY && has(c->chip, BANKMAP_CHIP_CFI) &&
               (c->offset & CFI_LINES) == BM_CFI_ADDRESS) {
        flash->mode = BM_MODE_CFI;
    } else if (unlock(c, step) || flash->job != BM_JOB_NONE || flash->mode != BM_MODE_ARRAY) {
        return;
    } else if (step == BM_STEP_COMMAND) {
        start_command(c);
    } else if (step == BM_STEP_ERASE_COMMAND && c->value == BM_COMMAND_SECTOR_ERASE) {
        erase_sector(c);
    } else if (step == BM_STEP_ERASE_COMMAND && is_at(c, 0, BM_COMMAND_CHIP_ERASE)) {
        erase_chip(c);
    } else if (step == BM_STEP_IDLE &&
               (c->value == BM_COMMAND_RESUME || c->value == BM_COMMAND_PROGRAM_RESUME)) {
        resume(c);
    }
}

static bm_flash_outcome take_cycle(const cycle *c)
{
    bm_flash *flash = c->flash;
    const bm_flash_step step = flash->step;
    const bool has_status = step == BM_STEP_IDLE && has(c->chip, BANKMAP_CHIP_STATUS_REGISTER);
    flash->step = BM_STEP_IDLE;
    if (has_status && is_at(c, 0, BM_COMMAND_STATUS_READ)) {
        flash->flags |= BM_STATUS_NEXT;
    } else if (bm_flash_is_timed(flash)) {
        return write_while_working(c);
    } else if (has_status && is_at(c, 0, BM_COMMAND_STATUS_CLEAR)) {
        flash->errors = 0;
    } else if (step >= BM_STEP_BUFFER_COUNT) {
        return load_buffer(c, step);
    } else if (step == BM_STEP_PROGRAM) {
        const bm_flash_outcome outcome = take_data(c);
        flash->address = c->offset;
        program(c, &c->value, 1, bm_flash_time(c->mapper, BANKMAP_TIME_PROGRAM));
        return outcome;
    } else {
        run_command(c, step);
    }
    return BM_FLASH_TAKEN;
}

bm_flash_outcome bm_flash_write(bankmap *mapper, uint32_t offset, uint8_t value)
{
    const cycle c = {mapper, &mapper->flash, mapper->spec->chip, offset, value};
    const bool instant = mapper->timing == BANKMAP_INSTANT;
    const bool showed_array = bm_flash_shows_array(c.flash);
    const uint8_t *bytes = mapper->memories[mapper->flash_memory].bytes;
    if (bm_flash_is_timed(c.flash)) {
        bm_flash_advance(mapper, bm_flash_now(mapper), instant && value == BM_COMMAND_SECTOR_ERASE);
    }
    const bm_flash_outcome outcome = take_cycle(&c);
    if (instant) {
        bm_flash_advance(mapper, 0, true);
    }
    if (showed_array != bm_flash_shows_array(c.flash) ||
        bytes != mapper->memories[mapper->flash_memory].bytes) {
        bm_refresh(mapper, BM_ALL_PAGES);
    } else if (!bm_flash_at_rest(c.flash)) {
        bm_disarm_switches(mapper);
    }
    return outcome;
}
