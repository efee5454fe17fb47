/* Which access last set each register bit of a mapper. */
#ifndef HISTORY_H
#define HISTORY_H

#include "engine/logic.h"
#include "trace/rig.h"

/* Where an access comes from: a line of a trace, or an instruction. */
typedef struct origin {
    uint32_t line;
    bool has_pc, is_in_cartridge;
    uint16_t pc;
    uint32_t bank;  /* of the instruction, if it is in the cartridge */
    bool is_search; /* made by the BIOS, as it looks for RAM and cartridges */
} origin;

typedef struct event {
    uint64_t number;    /* in order of time; 0 for power-on */
    uint64_t stores[2]; /* the decoders that stored it, on each of two mappers */
    uint16_t address;
    uint8_t kind, value;
    origin from;
} event;

typedef struct history {
    const bankmap *mapper;
    bm_registers known;                   /* as they were after the last event */
    event stored[BANKMAP_MAX_DECODERS];   /* the last that each decoder stored */
    event changed[BANKMAP_MAX_REGISTERS]; /* the last time that a reset or the hook set each
                                             register */
} history;

void history_start(history *h, const bankmap *mapper);
/* Call both once the mapper has made the access. The first gives the decoders that stored it. */
uint64_t history_stores(const history *h, const step *s);
void history_add(history *h, const event *e, uint64_t stores);
/* The last event that set any of these bits of the offset which an address shows, or `latest` if
 * that is later. With all bits, it counts what chose the memory too. */
const event *history_setter(const history *h, uint16_t address, uint32_t offset_bits,
                            const event *latest);

#endif
