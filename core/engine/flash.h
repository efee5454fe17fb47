/* One state machine for the JEDEC and AMD flash command sets. A bankmap_chip says which parts of it
 * a chip has. flash.c runs the chip's work in time; flash_commands.c decodes writes. */
#ifndef BM_FLASH_H
#define BM_FLASH_H

#include "engine/bits.h"

#include <bankmap/bankmap.h>

enum { BM_MAX_SECTORS = 1056, BM_FLASH_BUFFER_SIZE = 256, BM_CFI_ADDRESS = 0xAA };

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

typedef struct bm_flash {
    uint64_t deadline; /* when the job ends or suspends */
    uint64_t erase_left, program_left;
    uint32_t address; /* of the byte or buffer being programmed */
    bm_flash_mode mode;
    bm_flash_step step;
    bm_flash_job job;
    uint8_t flags, errors, toggles, last_data;
    uint8_t buffer_count, buffer_left; /* both less one, as the command gives them */
    uint8_t buffer[BM_FLASH_BUFFER_SIZE];
    uint8_t erasing[BM_MAX_SECTORS / 8];
} bm_flash;

typedef enum bm_flash_outcome {
    BM_FLASH_TAKEN,
    BM_FLASH_PROGRAMMED,
    BM_FLASH_OVERWROTE, /* programmed a byte that was not erased */
    BM_FLASH_BUSY,
    BM_FLASH_CANCELLED /* an erase that had not yet begun */
} bm_flash_outcome;

typedef struct bm_sector {
    uint32_t index, start, size;
} bm_sector;

bm_sector bm_sector_at(const bankmap_chip *chip, uint32_t offset);
bool bm_is_protected(const bankmap_spec *spec, size_t memory, uint32_t offset);

uint8_t bm_flash_read(bankmap *mapper, uint32_t offset);
uint8_t bm_flash_peek(const bankmap *mapper, uint32_t offset);
bm_flash_outcome bm_flash_write(bankmap *mapper, uint32_t offset, uint8_t value);
/* Lets the chip catch up with the clock. */
void bm_flash_sync(bankmap *mapper);
/* The caller refreshes the pages. */
void bm_flash_reset(bankmap *mapper);
/* A write means nothing to a chip at rest unless these low address lines equal those of its first
 * unlock address. */
uint32_t bm_flash_wake_lines(const bankmap_chip *chip);

/* Shared by the chip's two files. */
uint64_t bm_flash_now(const bankmap *mapper);
uint64_t bm_flash_time(const bankmap *mapper, bankmap_chip_time time);
void bm_flash_advance(bankmap *mapper, uint64_t now, bool hold_window);
void bm_flash_begin_erase(bankmap *mapper, bm_flash_job job, uint64_t start);

static inline bool bm_flash_is_erasing(const bm_flash *flash, uint32_t sector)
{
    return (flash->erasing[sector / 8] >> sector % 8 & 1) != 0;
}

static inline bool bm_flash_is_timed(const bm_flash *flash)
{
    return flash->job >= BM_JOB_PROGRAM && flash->job <= BM_JOB_CHIP_ERASE;
}

static inline bool bm_flash_shows_array(const bm_flash *flash)
{
    return flash->mode == BM_MODE_ARRAY && flash->job == BM_JOB_NONE && flash->flags == 0;
}

static inline bool bm_flash_at_rest(const bm_flash *flash)
{
    return bm_flash_shows_array(flash) && flash->step == BM_STEP_IDLE && flash->errors == 0;
}

#endif
