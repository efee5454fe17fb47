/* The inline half of the bus functions. Include <bankmap/bankmap.h>, not this: the names declared
 * here are private, and their layout is fixed only within one version of the shared library. */
#ifndef BANKMAP_INLINE_H
#define BANKMAP_INLINE_H

#if defined(__GNUC__)
#define BANKMAP_LIKELY(condition) __builtin_expect(!!(condition), 1)
#else
#define BANKMAP_LIKELY(condition) (condition)
#endif

enum { BANKMAP_PAGE_BITS = 13, BANKMAP_PAGE_COUNT = 8, BANKMAP_SWITCH_COUNT = 32 };

/* The byte at an address is at base + address, except in the page's hole, where accesses trap. One
 * odd address thus leaves the rest of its page fast. */
struct bankmap_pages {
    uintptr_t base[BANKMAP_PAGE_COUNT];
    uint32_t hole_start[BANKMAP_PAGE_COUNT];
    uint32_t hole_end[BANKMAP_PAGE_COUNT];
};

/* A register write that, in the present state, only moves one window over plain memory. It is 64
 * bytes on a 64-bit host, so that finding it takes no multiplication. */
struct bankmap_switch {
    uint32_t flip, lines, span; /* it takes the addresses where (address ^ flip) & lines < span */
    uint32_t scale, take, keep;
    uint32_t bank_mask, bank_size; /* with a size of 0 the write does nothing */
    uint32_t limit;                /* banks from here up need the engine */
    int32_t mirror;                /* how far the window is from its mirror */
    uint8_t pages[4];              /* the window's first and last, then the mirror's */
    uint32_t *reg;
    uintptr_t origin;
};

/* The start of every instance. */
struct bankmap_bus {
    struct bankmap_pages pages[2];                        /* by direction */
    struct bankmap_switch switches[BANKMAP_SWITCH_COUNT]; /* a cache, by bankmap_switch_slot */
    bool direct;
};

BANKMAP_API uint8_t bankmap_trap_read(bankmap *mapper, size_t address);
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

/* Mappers tell their registers apart by the top five address lines and the lowest two. */
static inline size_t bankmap_switch_slot(size_t address)
{
    return ((address >> 11) + 8 * address) % BANKMAP_SWITCH_COUNT;
}

static inline bool bankmap_switch_takes(const struct bankmap_switch *to, uint32_t address)
{
    return ((address ^ to->flip) & to->lines) < to->span;
}

static inline uint32_t bankmap_switch_merge(const struct bankmap_switch *to, uint32_t address,
                                            uint32_t value)
{
    return (((address & 0xFF00) | value) * to->scale & to->take) | (*to->reg & to->keep);
}

static inline void bankmap_switch_move(struct bankmap_bus *bus, const struct bankmap_switch *to,
                                       uint32_t stored, uintptr_t base)
{
    uintptr_t *const bases = bus->pages[BANKMAP_READ].base;
    const size_t first = to->pages[0];
    const size_t mirror_last = to->pages[3];
    if (mirror_last != first) {
        const size_t last = to->pages[1];
        const size_t mirror_first = to->pages[2];
        const uintptr_t mirror = base + (uintptr_t)(intptr_t)to->mirror;
        bases[last] = base;
        bases[mirror_first] = mirror;
        bases[mirror_last] = mirror;
    }
    bases[first] = base;
    *to->reg = stored;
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
    const struct bankmap_switch *to = &bus->switches[bankmap_switch_slot(address)];
    if (BANKMAP_LIKELY(bankmap_switch_takes(to, address))) {
        const uint32_t stored = bankmap_switch_merge(to, address, value);
        const uint32_t bank = stored & to->bank_mask;
        if (BANKMAP_LIKELY(bank < to->limit)) {
            bankmap_switch_move(bus, to, stored, to->origin + (uintptr_t)(bank * to->bank_size));
            return;
        }
        if (to->bank_size == 0) {
            return;
        }
    } else if (bankmap_pages_hold(&bus->pages[BANKMAP_WRITE], address)) {
        *bankmap_pages_byte(&bus->pages[BANKMAP_WRITE], address) = value;
        return;
    }
    bankmap_trap_write(mapper, address, value);
}

#endif
