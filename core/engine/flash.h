/* One state machine for the JEDEC and AMD flash command sets. A bankmap_chip says which parts of it
 * a chip has. The chip knows nothing of mappers: it is given an access and the time. flash.c runs
 * its work in time; flash_commands.c decodes writes. */
#ifndef BM_FLASH_H
#define BM_FLASH_H

#include "engine/sectors.h"

enum { BM_FLASH_BUFFER_SIZE = 256 /* the largest */ };

typedef enum bm_flash_command {
    BM_COMMAND_CHIP_ERASE = 0x10,
    BM_COMMAND_BUFFER_LOAD = 0x25,
    BM_COMMAND_BUFFER_CONFIRM = 0x29,
    BM_COMMAND_SECTOR_ERASE = 0x30,
    BM_COMMAND_RESUME = 0x30,
    BM_COMMAND_PROGRAM_RESUME = 0x50,
    BM_COMMAND_PROGRAM_SUSPEND = 0x51,
    BM_COMMAND_SECOND_UNLOCK = 0x55,
    BM_COMMAND_STATUS_READ = 0x70,
    BM_COMMAND_STATUS_CLEAR = 0x71,
    BM_COMMAND_ERASE_SETUP = 0x80,
    BM_COMMAND_AUTOSELECT = 0x90,
    BM_COMMAND_CFI_QUERY = 0x98,
    BM_COMMAND_PROGRAM = 0xA0,
    BM_COMMAND_FIRST_UNLOCK = 0xAA,
    BM_COMMAND_SUSPEND = 0xB0,
    BM_COMMAND_RESET = 0xF0,
    BM_COMMAND_CFI_EXIT = 0xFF
} bm_flash_command;

/* The values of these four enums are stored in snapshots. */
typedef enum bm_flash_mode { BM_MODE_ARRAY, BM_MODE_AUTOSELECT, BM_MODE_CFI } bm_flash_mode;

typedef enum bm_flash_step {
    BM_STEP_IDLE,
    BM_STEP_UNLOCK,
    BM_STEP_COMMAND,
    BM_STEP_PROGRAM,
    BM_STEP_ERASE,
    BM_STEP_ERASE_UNLOCK,
    BM_STEP_ERASE_COMMAND,
    BM_STEP_BUFFER_COUNT,
    BM_STEP_BUFFER_FIRST,
    BM_STEP_BUFFER_MORE,
    BM_STEP_BUFFER_CONFIRM
} bm_flash_step;

typedef enum bm_flash_job {
    BM_JOB_NONE,
    BM_JOB_PROGRAM,
    BM_JOB_ERASE_WINDOW,
    BM_JOB_SECTOR_ERASE,
    BM_JOB_CHIP_ERASE,
    BM_JOB_FAILED,
    BM_JOB_ABORTED
} bm_flash_job;

typedef enum bm_flash_flag {
    BM_SUSPENDING = 1 << 0,
    BM_ERASE_SUSPENDED = 1 << 1,
    BM_PROGRAM_SUSPENDED = 1 << 2,
    BM_WILL_FAIL = 1 << 3,
    BM_STATUS_NEXT = 1 << 4
} bm_flash_flag;

enum { /* the status register's error bits */
       BM_SECTOR_LOCKED = 0x02,
       BM_BUFFER_ABORTED = 0x08,
       BM_PROGRAM_FAILED = 0x10,
       BM_ERASE_FAILED = 0x20
};

typedef struct bm_flash_state {
    uint64_t deadline; /* when the job ends or suspends */
    uint64_t erase_left, program_left;
    uint32_t address; /* of the byte or buffer being programmed */
    bm_flash_mode mode;
    bm_flash_step step;
    bm_flash_job job;
    uint8_t flags, errors, toggles, last_data;
    uint8_t buffer_count, buffer_left; /* both less one, as the command gives them */
    uint8_t buffer[BM_FLASH_BUFFER_SIZE];
    bm_sector_set erasing;
} bm_flash_state;

typedef struct bm_flash {
    bm_flash_state state;
    bm_array array;
    const bankmap_memory *wiring; /* for its protected sectors */
    bankmap_timing timing;
} bm_flash;

typedef struct bm_flash_cycle {
    uint32_t offset;
    uint8_t value;
    bool is_shared; /* something else on the board takes this write too */
    uint64_t now;
} bm_flash_cycle;

typedef enum bm_flash_outcome {
    BM_FLASH_TAKEN,
    BM_FLASH_PROGRAMMED,
    BM_FLASH_OVERWROTE, /* programmed a byte that was not erased */
    BM_FLASH_BUSY,
    BM_FLASH_CANCELLED /* an erase that had not yet begun */
} bm_flash_outcome;

/* `now` matters to a read only while bm_flash_is_timed, and to a write while bm_flash_may_work. */
uint8_t bm_flash_read(bm_flash *flash, uint32_t offset, uint64_t now);
/* Works on a copy of the state, and leaves the chip alone. */
uint8_t bm_flash_peek(const bm_flash *flash, bm_flash_state *copy, uint32_t offset, uint64_t now);
bm_flash_outcome bm_flash_write(bm_flash *flash, bm_flash_cycle write);
/* Lets the chip catch up with the time. An instant chip finishes whatever it has to do. */
void bm_flash_advance(bm_flash *flash, uint64_t now);
void bm_flash_reset(bm_flash *flash, uint64_t now);
/* A write means nothing to a chip at rest unless these low address lines equal those of its first
 * unlock address. */
uint32_t bm_flash_wake_lines(const bankmap_chip *chip);

/* For flash_commands.c. */
uint64_t bm_flash_time(const bm_flash *flash, bankmap_chip_time time);
void bm_flash_begin_erase(bm_flash *flash, bm_flash_job job, uint64_t start);

static inline uint32_t bm_buffer_size(const bankmap_chip *chip)
{
    return chip->buffer_bits != 0 ? UINT32_C(1) << chip->buffer_bits : BM_FLASH_BUFFER_SIZE;
}

/* A chip that also has an x16 mode gives each CFI entry two addresses. */
static inline uint32_t bm_cfi_step(const bankmap_chip *chip)
{
    return chip->has_packed_cfi ? 1 : 2;
}

static inline uint32_t bm_cfi_address(const bankmap_chip *chip)
{
    return 0x55 * bm_cfi_step(chip);
}

static inline bool bm_has_passed(uint64_t deadline, uint64_t now)
{
    return now - deadline <= INT64_MAX;
}

static inline bool bm_flash_is_timed(const bm_flash_state *chip)
{
    return chip->job >= BM_JOB_PROGRAM && chip->job <= BM_JOB_CHIP_ERASE;
}

/* Whether the chip is at work, or the next write may set it to work. */
static inline bool bm_flash_may_work(const bm_flash_state *chip)
{
    return bm_flash_is_timed(chip) || chip->step == BM_STEP_PROGRAM ||
           chip->step == BM_STEP_ERASE_COMMAND || chip->step == BM_STEP_BUFFER_CONFIRM ||
           (chip->flags & (BM_ERASE_SUSPENDED | BM_PROGRAM_SUSPENDED)) != 0;
}

static inline bool bm_flash_shows_array(const bm_flash_state *chip)
{
    return chip->mode == BM_MODE_ARRAY && chip->job == BM_JOB_NONE && chip->flags == 0;
}

static inline bool bm_flash_at_rest(const bm_flash_state *chip)
{
    return bm_flash_shows_array(chip) && chip->step == BM_STEP_IDLE && chip->errors == 0;
}

/* At rest, only a few values mean anything. */
static inline bool bm_flash_ignores(const bm_flash_state *chip, uint8_t value)
{
    return value != BM_COMMAND_FIRST_UNLOCK && value != BM_COMMAND_CFI_QUERY &&
           value != BM_COMMAND_STATUS_READ && bm_flash_at_rest(chip);
}

#endif
