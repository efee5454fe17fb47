/* A mapper description as plain data.
 *
 * The INI loader fills these structures and checks them; `bankmap show MAPPER --c` prints them as
 * constants for hosts with no loader. A spec never changes, so instances and threads may share it.
 * Initialise the structures by field name: later releases may add fields, whose zero keeps today's
 * behaviour.
 *
 *   bus access --> decoders --> registers --> window rules --> memories
 */
#ifndef BANKMAP_SPEC_H
#define BANKMAP_SPEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    BANKMAP_MAX_MEMORIES = 4,
    BANKMAP_MAX_REGISTERS = 16,
    BANKMAP_MAX_WINDOWS = 16,
    BANKMAP_MAX_DECODERS = 64,
    BANKMAP_MAX_DEVICES = 4,
    BANKMAP_MAX_PLACES = 8,
    BANKMAP_MAX_FIELDS = 8,
    BANKMAP_MAX_TESTS = 4,
    BANKMAP_MAX_NAME = 31,
    BANKMAP_NONE = 0xFF /* in place of an index */
};

typedef enum bankmap_direction { BANKMAP_READ, BANKMAP_WRITE } bankmap_direction;

/* Where a rule was written, for messages. */
typedef struct bankmap_origin {
    const char *file;
    uint32_t line;
} bankmap_origin;

/* A signal is a register's index, or one of the two buses. */
enum { BANKMAP_DATA_BUS = BANKMAP_MAX_REGISTERS, BANKMAP_ADDRESS_BUS };

/* `width` bits of a signal, from its bit `low` to bit `to` of the result. */
typedef struct bankmap_field {
    uint8_t signal, low, width, to;
} bankmap_field;

/* The value is `constant` XOR the fields, so a constant bit under a field inverts it. */
typedef struct bankmap_value {
    uint32_t constant;
    uint32_t driven; /* the bits that the value gives */
    uint8_t field_count;
    bankmap_field fields[BANKMAP_MAX_FIELDS];
} bankmap_value;

typedef enum bankmap_relation {
    BANKMAP_EQUAL,
    BANKMAP_UNEQUAL,
    BANKMAP_BELOW,
    BANKMAP_AT_LEAST
} bankmap_relation;

typedef struct bankmap_test {
    uint8_t signal, low, width;
    bool above_image; /* the bit just above the image's bank bits; `low` is log2 of the bank size */
    bankmap_relation relation;
    uint32_t operand;
} bankmap_test;

/* Holds when all its tests do. */
typedef struct bankmap_condition {
    uint8_t test_count;
    bankmap_test tests[BANKMAP_MAX_TESTS];
} bankmap_condition;

typedef struct bankmap_register {
    const char *name;
    uint8_t bits;
    bool kept_on_reset, undefined_at_power;
    uint32_t reset, power;
    bool added; /* older snapshots lack it */
} bankmap_register;

typedef enum bankmap_space { BANKMAP_MEMORY_SPACE, BANKMAP_PORT_SPACE } bankmap_space;

typedef enum bankmap_action {
    BANKMAP_SET,   /* a write puts `value` into register `target` */
    BANKMAP_GET,   /* a read of register `target` gives `value` */
    BANKMAP_DEVICE /* reads and writes go to the host's device `target` */
} bankmap_action;

/* Answers at the addresses from `first` to `last` whose `mask` bits equal `match`. */
typedef struct bankmap_decoder {
    bankmap_action action;
    bankmap_space space;
    uint16_t first, last, mask, match;
    uint8_t target;
    bool through;  /* the write also reaches the window under it */
    bool any_slot; /* the write is seen even while the cartridge is not selected */
    bankmap_value value;
    bankmap_condition condition;
    bankmap_origin origin;
} bankmap_decoder;

/* The window's byte n is byte (skew + n) mod 2^bank_bits of the bank. */
typedef struct bankmap_rule {
    uint8_t memory; /* BANKMAP_NONE is open bus */
    uint8_t bank_bits;
    uint16_t skew;
    bankmap_value bank; /* drives no bits where the memory is not banked */
    bankmap_condition condition;
    bankmap_origin origin;
} bankmap_rule;

typedef struct bankmap_place {
    uint16_t start;
    bool answers[2]; /* by direction */
} bankmap_place;

typedef struct bankmap_window {
    const char *name;
    uint32_t size;
    uint8_t place_count;
    bankmap_place places[BANKMAP_MAX_PLACES]; /* the window itself, then its mirrors */
    uint8_t rule_count[2];                    /* by direction */
    const bankmap_rule *rules[2];             /* the first whose condition holds applies */
} bankmap_window;

typedef enum bankmap_memory_type {
    BANKMAP_ROM,
    BANKMAP_RAM,
    BANKMAP_BATTERY,
    BANKMAP_FLASH
} bankmap_memory_type;

typedef enum bankmap_past_end {
    BANKMAP_PAST_END_WRAP, /* at the next power of two */
    BANKMAP_PAST_END_OPEN, /* nothing answers */
    BANKMAP_PAST_END_AND   /* 8 KB block b of n shows block b AND (n - 1) */
} bankmap_past_end;

typedef struct bankmap_memory {
    const char *name;
    bankmap_memory_type type;
    bankmap_past_end past_end;
    uint32_t size; /* of RAM; for ROM and flash the most that fits, or 0 */
    uint32_t protected_start, protected_size;
} bankmap_memory;

typedef enum bankmap_chip_feature {
    BANKMAP_CHIP_CFI = 1 << 0,
    BANKMAP_CHIP_BUFFER = 1 << 1,
    BANKMAP_CHIP_MULTI_SECTOR = 1 << 2,
    BANKMAP_CHIP_ERASE_SUSPEND = 1 << 3,
    BANKMAP_CHIP_PROGRAM_SUSPEND = 1 << 4,
    BANKMAP_CHIP_STATUS_REGISTER = 1 << 5,
    BANKMAP_CHIP_PROTECTION = 1 << 6,
    BANKMAP_CHIP_TIME_OUT = 1 << 7 /* programming a 0 to 1 fails with DQ5 */
} bankmap_chip_feature;

typedef enum bankmap_chip_time {
    BANKMAP_TIME_PROGRAM,
    BANKMAP_TIME_BUFFER,
    BANKMAP_TIME_BUFFER_BYTE,
    BANKMAP_TIME_SECTOR_ERASE,
    BANKMAP_TIME_CHIP_ERASE, /* 0: the sum over the sectors */
    BANKMAP_TIME_ERASE_WINDOW,
    BANKMAP_TIME_ERASE_SUSPEND,
    BANKMAP_TIME_PROGRAM_SUSPEND,
    BANKMAP_TIME_PROTECTED_PROGRAM,
    BANKMAP_TIME_PROTECTED_ERASE,
    BANKMAP_TIME_COUNT
} bankmap_chip_time;

typedef struct bankmap_chip {
    const char *title;
    uint32_t size, largest;           /* the family doubles from one to the other */
    uint8_t sector_bits, boot_bits;   /* log2 sizes; boot sectors divide the first sector */
    uint16_t unlock[2], unlock_lines; /* command addresses, and the lines compared with them */
    uint8_t features;                 /* bankmap_chip_feature */
    uint8_t status_bits;              /* the DQ lines that report progress */
    uint8_t id_lines, id[32];
    uint8_t protect_flag, protect_flag_low; /* its ID offset, and the lines that must be low */
    uint8_t cfi[128];
    uint64_t nanoseconds[BANKMAP_TIME_COUNT][2]; /* typical, worst */
    bool ignores_foreign_writes; /* in the erase window, where other chips cancel the erase */
} bankmap_chip;

/* What wiring cannot say. `registers` are those that the description lists after the hook's name,
 * in that order. A hook keeps all its state in them, so that snapshots and comparisons see it.
 * Each function may be NULL. */
typedef struct bankmap_hook {
    const char *name;
    uint8_t min_registers;
    void *context;
    /* After power-on or reset has set the registers. */
    void (*reset)(void *context, uint32_t *registers, const uint8_t *image, size_t image_size);
    /* After a write rule has set registers[written]. */
    void (*write)(void *context, uint32_t *registers, size_t written, size_t count);
    /* Given the first register, the bits of the others that reach the board. The rest read as 0. */
    uint32_t (*gate)(void *context, uint32_t control);
} bankmap_hook;

/* Whether detection may choose a mapper for an image with no signature, and how readily. */
typedef enum bankmap_detect { BANKMAP_NOT_DETECTED, BANKMAP_RARE, BANKMAP_COMMON } bankmap_detect;

typedef struct bankmap_spec {
    const char *name, *title;
    const char *machine, *alias, *signature; /* each may be empty */
    bankmap_detect detect;
    uint8_t open_bus;
    bool open_bus_is_address; /* open bus reads as the high byte of the address */

    uint8_t memory_count, register_count, window_count, decoder_count, device_count;
    const bankmap_memory *memories; /* at most one ROM or flash, and one battery RAM */
    const bankmap_register *registers;
    const bankmap_window *windows;
    const bankmap_decoder *decoders;
    const char *const *devices;
    const bankmap_chip *chip; /* of the flash memory, or NULL */

    const char *hook_name;
    const bankmap_hook *hook; /* NULL picks the built-in hook of that name */
    uint8_t hook_register_count, hook_registers[BANKMAP_MAX_REGISTERS];
} bankmap_spec;

#endif
