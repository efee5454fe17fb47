/* The inline half of the bus functions. Include <bankmap/bankmap.h>, not this: the names declared
 * here are private, and their layout is fixed only within one version of the shared library. */
#ifndef BANKMAP_INLINE_H
#define BANKMAP_INLINE_H

#if defined(__GNUC__)
#define BANKMAP_LIKELY(condition) __builtin_expect(!!(condition), 1)
#else
#define BANKMAP_LIKELY(condition) (condition)
#endif

enum {
    BANKMAP_PAGE_BITS = 13,
    BANKMAP_PAGE_COUNT = 8,
    BANKMAP_ROUTE_ROWS = 4,
    BANKMAP_SWITCH_COUNT = 13
};

/* The byte at an address is at base + address, except in the page's hole, where accesses trap. One
 * odd address thus leaves the rest of its page fast. */
struct bankmap_pages {
    uintptr_t base[BANKMAP_PAGE_COUNT];
    uint32_t hole_start[BANKMAP_PAGE_COUNT];
    uint32_t hole_end[BANKMAP_PAGE_COUNT];
};

/* A register write that, in the present state, only moves one window over plain memory. */
struct bankmap_switch {
    uint32_t *reg;
    uintptr_t *pages[4]; /* both halves of the window, then of its mirror */
    uintptr_t origin, mirror;
    uint32_t keep, take, data_scale, address_bits;
    uint32_t bank_mask, bank_size;
    uint32_t limit; /* banks from here up need the general path; 0 disarms the switch */
};

/* The start of every instance. */
struct bankmap_bus {
    struct bankmap_pages pages[2]; /* by direction */
    struct bankmap_switch switches[BANKMAP_SWITCH_COUNT];
    uint8_t rows[256];                       /* by low address byte */
    uint8_t routes[BANKMAP_ROUTE_ROWS][256]; /* by row and high byte: a switch, or 0 */
    bool direct;
};

BANKMAP_API uint8_t bankmap_trap_read(bankmap *mapper, uint16_t address);
BANKMAP_API void bankmap_trap_write(bankmap *mapper, uint16_t address, uint8_t value);

static inline bool bankmap_pages_hold(const struct bankmap_pages *pages, size_t address)
{
    const size_t page = address >> BANKMAP_PAGE_BITS;
    return BANKMAP_LIKELY((uint32_t)address < pages->hole_start[page]) ||
           (uint32_t)address >= pages->hole_end[page];
}

static inline uint8_t *bankmap_pages_byte(const struct bankmap_pages *pages, size_t address)
{
    return (uint8_t *)(pages->base[address >> BANKMAP_PAGE_BITS] + address);
}

static inline size_t bankmap_route(const struct bankmap_bus *bus, size_t address)
{
    return bus->routes[bus->rows[address & 0xFF]][address >> 8];
}

static inline bool bankmap_try_switch(const struct bankmap_switch *to, uint32_t limit,
                                      uint32_t address, uint32_t value)
{
    const uint32_t taken = (value * to->data_scale | (address & to->address_bits)) & to->take;
    const uint32_t stored = (*to->reg & to->keep) | taken;
    const uint32_t bank = stored & to->bank_mask;
    if (!BANKMAP_LIKELY(bank < limit)) {
        return false;
    }
    const uintptr_t base = to->origin + (uintptr_t)bank * to->bank_size;
    const uintptr_t mirror = base + to->mirror;
    *to->reg = stored;
    *to->pages[0] = base;
    *to->pages[1] = base;
    *to->pages[2] = mirror;
    *to->pages[3] = mirror;
    return true;
}

static inline uint8_t bankmap_read_direct(const bankmap *mapper, uint16_t address)
{
    return *bankmap_pages_byte(&((const struct bankmap_bus *)mapper)->pages[BANKMAP_READ], address);
}

static inline bool bankmap_reads_are_direct(const bankmap *mapper)
{
    return ((const struct bankmap_bus *)mapper)->direct;
}

static inline uint8_t bankmap_read(bankmap *mapper, uint16_t address)
{
    const struct bankmap_pages *pages = &((struct bankmap_bus *)mapper)->pages[BANKMAP_READ];
    if (BANKMAP_LIKELY(bankmap_pages_hold(pages, address))) {
        return *bankmap_pages_byte(pages, address);
    }
    return bankmap_trap_read(mapper, address);
}

static inline void bankmap_write(bankmap *mapper, uint16_t address, uint8_t value)
{
    struct bankmap_bus *bus = (struct bankmap_bus *)mapper;
    const size_t route = bankmap_route(bus, address);
    if (route != 0) {
        const struct bankmap_switch *to = &bus->switches[route];
        if (bankmap_try_switch(to, to->limit, address, value)) {
            return;
        }
    } else if (bankmap_pages_hold(&bus->pages[BANKMAP_WRITE], address)) {
        *bankmap_pages_byte(&bus->pages[BANKMAP_WRITE], address) = value;
        return;
    }
    bankmap_trap_write(mapper, address, value);
}

#endif
