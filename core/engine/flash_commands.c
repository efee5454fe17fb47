/* The flash chip's command sequences. */
#include "engine/flash.h"

enum { SUSPENDED = BM_ERASE_SUSPENDED | BM_PROGRAM_SUSPENDED };

typedef struct cycle {
    bm_flash *flash;
    bm_flash_state *state;
    const bankmap_chip *chip;
    uint64_t now;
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
    const uint32_t shared = 0xFF * bm_cfi_step(chip) & ~(chip->unlock[0] ^ bm_cfi_address(chip));
    return chip->unlock_lines & (has(chip, BANKMAP_CHIP_CFI) ? shared : UINT32_MAX) & 0xFF;
}

static bm_flash_outcome take_data(const cycle *c)
{
    c->state->last_data = c->value;
    const bool erased = bm_byte_at(c->flash->array.memory, c->offset) == 0xFF;
    return erased || bm_is_protected(c->flash->wiring, c->offset) ? BM_FLASH_PROGRAMMED
                                                                  : BM_FLASH_OVERWROTE;
}

static void program(const cycle *c, const uint8_t *data, uint32_t size, uint64_t time)
{
    bm_flash_state *state = c->state;
    if (bm_has_sector(&state->erasing, bm_sector_at(c->chip, state->address).index)) {
        return;
    }
    if (bm_is_protected(c->flash->wiring, state->address)) {
        state->errors |= BM_SECTOR_LOCKED | BM_PROGRAM_FAILED;
        time = bm_flash_time(c->flash, BANKMAP_TIME_PROTECTED_PROGRAM);
    } else {
        if (has(c->chip, BANKMAP_CHIP_TIME_OUT) && size == 1 &&
            (*data & ~bm_byte_at(c->flash->array.memory, state->address)) != 0) {
            state->flags |= BM_WILL_FAIL;
            time = c->chip->nanoseconds[BANKMAP_TIME_PROGRAM][BANKMAP_WORST_CASE];
        }
        bm_program_cells(&c->flash->array, state->address, data, size);
    }
    state->job = BM_JOB_PROGRAM;
    state->deadline = c->now + time;
}

static void choose_sector(const cycle *c, bm_sector sector)
{
    if (bm_is_protected(c->flash->wiring, sector.start)) {
        c->state->errors |= BM_SECTOR_LOCKED | BM_ERASE_FAILED;
    } else {
        bm_mark_sector(&c->state->erasing, sector.index, true);
    }
}

static void erase_sector(const cycle *c)
{
    const bm_sector sector = bm_sector_at(c->chip, c->offset);
    choose_sector(c, sector);
    if (!has(c->chip, BANKMAP_CHIP_MULTI_SECTOR)) {
        bm_flash_begin_erase(c->flash, BM_JOB_SECTOR_ERASE, c->now);
        return;
    }
    const uint64_t *window = c->chip->nanoseconds[BANKMAP_TIME_ERASE_WINDOW];
    if (c->flash->timing == BANKMAP_INSTANT && bm_has_sector(&c->state->erasing, sector.index)) {
        bm_erase_sector(&c->flash->array, sector);
    }
    c->state->job = BM_JOB_ERASE_WINDOW;
    c->state->deadline = c->now + window[c->flash->timing == BANKMAP_WORST_CASE];
}

static void erase_chip(const cycle *c)
{
    for (bm_sector sector = {0}; bm_next_sector(&c->flash->array, &sector);) {
        choose_sector(c, sector);
    }
    bm_flash_begin_erase(c->flash, BM_JOB_CHIP_ERASE, c->now);
}

static void suspend(const cycle *c, uint64_t *left, uint64_t delay)
{
    const uint64_t when = c->now + delay;
    if ((c->state->flags & BM_SUSPENDING) == 0 && bm_has_passed(when, c->state->deadline)) {
        *left = c->state->deadline - when;
        c->state->deadline = when;
        c->state->flags |= BM_SUSPENDING;
    }
}

static bm_flash_outcome write_while_working(const cycle *c)
{
    bm_flash_state *state = c->state;
    const bool suspends_erase =
        c->value == BM_COMMAND_SUSPEND && has(c->chip, BANKMAP_CHIP_ERASE_SUSPEND);
    if (state->job == BM_JOB_ERASE_WINDOW && c->value == BM_COMMAND_SECTOR_ERASE) {
        erase_sector(c);
    } else if (state->job == BM_JOB_ERASE_WINDOW && suspends_erase) {
        bm_flash_begin_erase(c->flash, BM_JOB_SECTOR_ERASE, c->now);
        suspend(c, &state->erase_left, 0);
    } else if (state->job == BM_JOB_ERASE_WINDOW && !c->chip->ignores_foreign_writes) {
        state->job = BM_JOB_NONE;
        state->erasing = (bm_sector_set){0};
        return BM_FLASH_CANCELLED;
    } else if (state->job == BM_JOB_SECTOR_ERASE && suspends_erase) {
        suspend(c, &state->erase_left, bm_flash_time(c->flash, BANKMAP_TIME_ERASE_SUSPEND));
    } else if (state->job == BM_JOB_PROGRAM && has(c->chip, BANKMAP_CHIP_PROGRAM_SUSPEND) &&
               (c->value == BM_COMMAND_SUSPEND || c->value == BM_COMMAND_PROGRAM_SUSPEND)) {
        suspend(c, &state->program_left, bm_flash_time(c->flash, BANKMAP_TIME_PROGRAM_SUSPEND));
    } else {
        return BM_FLASH_BUSY;
    }
    return BM_FLASH_TAKEN;
}

/* A suspended program resumes before the erase that it may be nested in. */
static void resume(const cycle *c)
{
    bm_flash_state *state = c->state;
    if ((state->flags & BM_PROGRAM_SUSPENDED) != 0) {
        state->flags ^= BM_PROGRAM_SUSPENDED;
        state->job = BM_JOB_PROGRAM;
        state->deadline = c->now + state->program_left;
    } else if ((state->flags & BM_ERASE_SUSPENDED) != 0 && c->value == BM_COMMAND_RESUME) {
        state->flags ^= BM_ERASE_SUSPENDED;
        state->job = BM_JOB_SECTOR_ERASE;
        state->deadline = c->now + state->erase_left;
    }
}

static bm_flash_outcome load_buffer(const cycle *c, bm_flash_step step)
{
    bm_flash_state *state = c->state;
    const uint32_t page = c->offset & ~(bm_buffer_size(c->chip) - 1);
    if (bm_sector_at(c->chip, c->offset).index != bm_sector_at(c->chip, state->address).index ||
        (step == BM_STEP_BUFFER_COUNT && c->value >= bm_buffer_size(c->chip)) ||
        (step == BM_STEP_BUFFER_MORE && page != state->address) ||
        (step == BM_STEP_BUFFER_CONFIRM && c->value != BM_COMMAND_BUFFER_CONFIRM)) {
        state->job = BM_JOB_ABORTED;
        state->errors |= BM_BUFFER_ABORTED | BM_PROGRAM_FAILED;
    } else if (step == BM_STEP_BUFFER_COUNT) {
        state->buffer_count = state->buffer_left = c->value;
        state->step = BM_STEP_BUFFER_FIRST;
        memset(state->buffer, 0xFF, sizeof state->buffer);
    } else if (step == BM_STEP_BUFFER_CONFIRM) {
        program(c, state->buffer, bm_buffer_size(c->chip),
                bm_flash_time(c->flash, BANKMAP_TIME_BUFFER) +
                    state->buffer_count * bm_flash_time(c->flash, BANKMAP_TIME_BUFFER_BYTE));
    } else {
        state->address = page;
        state->buffer[c->offset - page] = c->value;
        state->step = state->buffer_left-- == 0 ? BM_STEP_BUFFER_CONFIRM : BM_STEP_BUFFER_MORE;
        return take_data(c);
    }
    return BM_FLASH_TAKEN;
}

static void start_command(const cycle *c)
{
    bm_flash_state *state = c->state;
    const bool may_program = (state->flags & BM_PROGRAM_SUSPENDED) == 0;
    if (is_at(c, 0, BM_COMMAND_AUTOSELECT)) {
        state->mode = BM_MODE_AUTOSELECT;
    } else if (is_at(c, 0, BM_COMMAND_PROGRAM) && may_program) {
        state->step = BM_STEP_PROGRAM;
    } else if (is_at(c, 0, BM_COMMAND_ERASE_SETUP) && (state->flags & SUSPENDED) == 0) {
        state->step = BM_STEP_ERASE;
    } else if (c->value == BM_COMMAND_BUFFER_LOAD && has(c->chip, BANKMAP_CHIP_BUFFER) &&
               may_program) {
        state->step = BM_STEP_BUFFER_COUNT;
        state->address = c->offset;
    }
}

/* Takes a cycle of either unlock sequence. A wrong one drops the sequence and starts no other. */
static bool unlock(const cycle *c, bm_flash_step step)
{
    const bool first = step == BM_STEP_IDLE || step == BM_STEP_ERASE;
    const bool second = step == BM_STEP_UNLOCK || step == BM_STEP_ERASE_UNLOCK;
    if ((first && is_at(c, 0, BM_COMMAND_FIRST_UNLOCK)) ||
        (second && is_at(c, 1, BM_COMMAND_SECOND_UNLOCK))) {
        c->state->step = (bm_flash_step)(step + 1);
        return true;
    }
    return false;
}

static void reset(const cycle *c, bm_flash_step step)
{
    if (c->state->job != BM_JOB_ABORTED || c->chip->reset_ends_abort ||
        (step == BM_STEP_COMMAND && is_at(c, 0, BM_COMMAND_RESET))) {
        c->state->job = BM_JOB_NONE;
        c->state->mode = BM_MODE_ARRAY;
        c->state->errors = 0;
    }
}

static void run_command(const cycle *c, bm_flash_step step)
{
    bm_flash_state *state = c->state;
    if (c->value == BM_COMMAND_RESET ||
        (c->value == BM_COMMAND_CFI_EXIT && state->mode == BM_MODE_CFI)) {
        reset(c, step);
    } else if (state->job == BM_JOB_NONE && step == BM_STEP_IDLE &&
               c->value == BM_COMMAND_CFI_QUERY && has(c->chip, BANKMAP_CHIP_CFI) &&
               (c->offset & 0xFF * bm_cfi_step(c->chip)) == bm_cfi_address(c->chip)) {
        state->mode = BM_MODE_CFI;
    } else if (unlock(c, step) || state->job != BM_JOB_NONE || state->mode != BM_MODE_ARRAY) {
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
    bm_flash_state *state = c->state;
    const bm_flash_step step = state->step;
    const bool has_status = step == BM_STEP_IDLE && has(c->chip, BANKMAP_CHIP_STATUS_REGISTER);
    state->step = BM_STEP_IDLE;
    if (has_status && is_at(c, 0, BM_COMMAND_STATUS_READ)) {
        state->flags |= BM_STATUS_NEXT;
    } else if (bm_flash_is_timed(state)) {
        return write_while_working(c);
    } else if (has_status && is_at(c, 0, BM_COMMAND_STATUS_CLEAR)) {
        state->job = BM_JOB_NONE; /* that is, no longer failed or aborted */
        state->errors = 0;
    } else if (step >= BM_STEP_BUFFER_COUNT) {
        return load_buffer(c, step);
    } else if (step == BM_STEP_PROGRAM) {
        const bm_flash_outcome outcome = take_data(c);
        state->address = c->offset;
        program(c, &c->value, 1, bm_flash_time(c->flash, BANKMAP_TIME_PROGRAM));
        return outcome;
    } else {
        run_command(c, step);
    }
    return BM_FLASH_TAKEN;
}

/* An instant chip has erased the first sector of a list already. It takes another only from the
 * very next access, if that is in time and can mean nothing else, such as a switch to bank 30h. */
static bool lists_another_sector(const bm_flash_state *state, bm_flash_cycle write)
{
    return state->job == BM_JOB_ERASE_WINDOW && write.value == BM_COMMAND_SECTOR_ERASE &&
           !write.is_shared && !bm_has_passed(state->deadline, write.now);
}

bm_flash_outcome bm_flash_write(bm_flash *flash, bm_flash_cycle write)
{
    const cycle c = {flash, &flash->state, flash->array.chip, write.now, write.offset, write.value};
    const bool instant = flash->timing == BANKMAP_INSTANT;
    if (!instant || !lists_another_sector(c.state, write)) {
        bm_flash_advance(flash, c.now);
    }
    const bm_flash_outcome outcome = take_cycle(&c);
    if (instant && c.state->job != BM_JOB_ERASE_WINDOW) {
        bm_flash_advance(flash, c.now);
    }
    return outcome;
}
