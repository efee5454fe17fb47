/* The inside of an instance, shared by the engine's files. */
#ifndef BM_INSTANCE_H
#define BM_INSTANCE_H

#include "engine/clock.h"
#include "engine/flash.h"
#include "engine/logic.h"
#include "engine/save.h"

enum { BM_ALL_PAGES = 0xFF };

/* What the engine knows of the switches beyond what the inline write needs, by slot. */
typedef struct bm_switch_plans {
    uint32_t armed;                      /* a set */
    uint16_t last[BANKMAP_SWITCH_COUNT]; /* banks up to this move the window and nothing else */
    uint8_t window[BANKMAP_SWITCH_COUNT], memory[BANKMAP_SWITCH_COUNT];
} bm_switch_plans;

struct bankmap {
    struct bankmap_bus bus;
    const bankmap_spec *spec;
    bankmap_setup setup;
    bm_registers registers;
    bm_memory memories[BANKMAP_MAX_MEMORIES];
    bm_flash flash;
    uint8_t flash_memory;
    uint8_t image_lines;
    bool has_ram, battery_written;

    /* Compiled once from the spec. */
    uint64_t by_nibble[4][16]; /* the decoders that accept each value of each address nibble */
    uint64_t serving[2][2];    /* the decoders of each space and direction */
    uint8_t places[2][256];    /* by direction and block: window * 8 + place, or BANKMAP_NONE */
    uint8_t pages_of[BANKMAP_MAX_REGISTERS]; /* the pages that depend on each register */

    bm_switch_plans plans;

    /* The decoders that may fire in the present state. */
    uint64_t live;

    /* The host, and what it has been told. */
    bankmap_device devices[BANKMAP_MAX_DEVICES];
    bankmap_change_fn *on_change;
    bankmap_direct_fn *on_direct;
    bankmap_warning_fn *on_warning;
    void *change_context, *direct_context, *warning_context;
    bm_clock clock;
    bm_save_history history;
    uint32_t reported[BANKMAP_MAX_WINDOWS][2];
    uint16_t warned_windows;
};

/* Where an access lands when no decoder takes it. */
typedef struct bm_target {
    const bankmap_rule *rule; /* NULL for open bus */
    uint32_t offset;          /* BM_OUTSIDE in a gap of a ROM */
    uint32_t run;             /* how many bytes follow on in order, this one included */
    uint8_t window;
    bool undefined;
} bm_target;

static inline bm_inputs bm_inputs_of(const bankmap *mapper, uint16_t address, uint8_t data)
{
    return (bm_inputs){&mapper->registers, address, data, mapper->image_lines};
}

/* Whether the host has yet to hear that this window depends on an undefined register. */
static inline bool bm_owes_warning(const bankmap *mapper, const bm_target *target)
{
    return target->undefined && mapper->on_warning &&
           (mapper->warned_windows >> target->window & 1) == 0;
}

/* compile.c */
void bm_compile(bankmap *mapper);
/* The decoders that answer at an address, whatever their conditions. */
uint64_t bm_decoders_at(const bankmap *mapper, bankmap_space space, bankmap_direction direction,
                        uint16_t address);

/* pages.c */
bm_target bm_resolve(const bankmap *mapper, bankmap_direction direction, uint16_t address);
/* Whether accesses to a target must come to the engine although it is memory. */
bool bm_traps(const bankmap *mapper, bankmap_direction direction, const bm_target *target);
/* Derives a set of pages from the registers, and tells the host what changed. */
void bm_refresh(bankmap *mapper, uint32_t pages);

/* report.c */
void bm_report_window(bankmap *mapper, size_t index);
void bm_report_changes(bankmap *mapper, uint64_t changed_decoders);
void bm_warn(const bankmap *mapper, bankmap_warning warning, uint16_t address);

/* switches.c */
bool bm_switch(bankmap *mapper, uint16_t address, uint8_t value);
/* Lets the inline write drop further writes to an address where the last did nothing. */
void bm_drop_writes(bankmap *mapper, uint16_t address);
void bm_disarm_switches(bankmap *mapper);

/* instance.c */
void bm_set_registers(bankmap *mapper, const bm_registers *registers);

/* flash_socket.c: the chip, with the clock and the pages kept in step. */
uint8_t bm_read_flash(bankmap *mapper, uint32_t offset);
uint8_t bm_peek_flash(const bankmap *mapper, uint32_t offset);
bm_flash_outcome bm_write_flash(bankmap *mapper, uint32_t offset, uint8_t value, bool is_shared);
/* Lets the chip catch up with the clock. */
void bm_sync_flash(bankmap *mapper);
/* The caller refreshes the pages. */
void bm_reset_flash(bankmap *mapper);

#endif
