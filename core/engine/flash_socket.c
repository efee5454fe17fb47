#include "engine/flash_socket.h"

#include "engine/follow.h"
#include "engine/switches.h"

/* A chip at rest never asks. */
static uint64_t time_if(bankmap *mapper, bool needed)
{
    if (!needed) {
        return 0;
    }
    const uint64_t now = bm_read_clock(&mapper->clock);
    mapper->flash.state.deadline = bm_deadline(&mapper->clock, mapper->flash.state.deadline, now);
    mapper->clock.is_unsettled = false;
    return now;
}

/* All that the pages and the switches know of the chip. */
typedef struct view {
    const uint8_t *bytes;
    bool shows_array, at_rest;
} view;

static view view_of(const bm_flash *flash)
{
    return (view){flash->array.memory->bytes, bm_flash_shows_array(&flash->state),
                  bm_flash_at_rest(&flash->state)};
}

static void follow(bankmap *mapper, view before)
{
    const view now = view_of(&mapper->flash);
    if (now.shows_array != before.shows_array || now.bytes != before.bytes) {
        bm_refresh(mapper);
    } else if (now.at_rest != before.at_rest) {
        bm_limit_switches(mapper, bm_all_switches(mapper));
    }
}

uint8_t bm_read_flash(bankmap *mapper, uint32_t offset)
{
    bm_flash *flash = &mapper->flash;
    const view before = view_of(flash);
    const uint8_t value =
        bm_flash_read(flash, offset, time_if(mapper, bm_flash_is_timed(&flash->state)));
    follow(mapper, before);
    return value;
}

uint8_t bm_peek_flash(const bankmap *mapper, uint32_t offset)
{
    bm_flash_state copy = mapper->flash.state;
    const uint64_t now = bm_flash_is_timed(&copy) ? bm_read_clock(&mapper->clock) : 0;
    copy.deadline = bm_deadline(&mapper->clock, copy.deadline, now);
    return bm_flash_peek(&mapper->flash, &copy, offset, now);
}

bm_flash_outcome bm_write_flash(bankmap *mapper, uint32_t offset, uint8_t value, bool is_shared)
{
    bm_flash *flash = &mapper->flash;
    const view before = view_of(flash);
    const uint64_t now = time_if(mapper, bm_flash_may_work(&flash->state));
    const bm_flash_outcome outcome =
        bm_flash_write(flash, (bm_flash_cycle){offset, value, is_shared, now});
    follow(mapper, before);
    return outcome;
}

void bm_sync_flash(bankmap *mapper)
{
    const bm_clock *clock = &mapper->clock;
    /* Straight after a restore, the host may have yet to set its clock. */
    if (bm_flash_is_timed(&mapper->flash.state) &&
        !(clock->is_unsettled && bm_read_clock(clock) == clock->restored_at)) {
        const view before = view_of(&mapper->flash);
        bm_flash_advance(&mapper->flash, time_if(mapper, true));
        follow(mapper, before);
    }
}

void bm_reset_flash(bankmap *mapper)
{
    bm_flash_reset(&mapper->flash, time_if(mapper, bm_flash_is_timed(&mapper->flash.state)));
}

void bankmap_set_clock(bankmap *mapper, bankmap_clock_fn *clock, void *context,
                       bankmap_timing timing)
{
    if (!mapper) {
        return;
    }
    const bool timed = bm_flash_is_timed(&mapper->flash.state);
    const uint64_t before = timed ? bm_read_clock(&mapper->clock) : 0;
    mapper->clock.read = clock;
    mapper->clock.context = context;
    mapper->flash.timing = clock && timing < BANKMAP_INSTANT ? timing : BANKMAP_INSTANT;
    const uint64_t jump = timed ? bm_read_clock(&mapper->clock) - before : 0;
    if (mapper->clock.is_unsettled) {
        mapper->clock.restored_at += jump;
    } else {
        mapper->flash.state.deadline += jump;
    }
}
