/* The inline half of the bus functions. Include <bankmap/bankmap.h>, not this: the names declared
 * here are private, and their layout is fixed only within one version of the shared library. */
#ifndef BANKMAP_INLINE_H
#define BANKMAP_INLINE_H

#if defined(__GNUC__)
#define BANKMAP_LIKELY(condition) __builtin_expect(!!(condition), 1)
#else
#define BANKMAP_LIKELY(condition) (condition)
#endif

#ifdef __cplusplus
#define BANKMAP_AS(type, number) static_cast<type>(number)
#define BANKMAP_VIEW(type, pointer) reinterpret_cast<type>(pointer)
#else
#define BANKMAP_AS(type, number) ((type)(number))
#define BANKMAP_VIEW(type, pointer) ((type)(pointer))
#endif

enum { BANKMAP_PAGE_BITS = 13, BANKMAP_PAGE_COUNT = 8, BANKMAP_SWITCH_COUNT = 16 };

struct bankmap_hole {
    uint32_t start, end;
};

/* The pages for reading, then those for writing. The byte at an address is at base + address,
 * except in the page's hole, where accesses trap. One odd address thus leaves the rest of its page
 * fast. */
struct bankmap_pages {
    struct bankmap_hole hole[2 * BANKMAP_PAGE_COUNT];
    uint64_t watches_fetches; /* a flag */
    uint64_t gap; /* keeps a page's hole and base, loaded together, out of one cache bank */
    uintptr_t base[2 * BANKMAP_PAGE_COUNT];
};

/* The short form of the commonest write: one register takes the bus, and slides one window over
 * plain memory. */
struct bankmap_switch {
    uint32_t flip, lines, span; /* it takes the addresses where (address ^ flip) & lines < span */
    uint32_t scale, take, keep;
    uint32_t bank_mask, bank_size;
    uint32_t limit; /* banks from here up need the engine */
    uint32_t pages; /* see below; one word, since loads are what limits a switch */
    int32_t mirror; /* what the second run of pages adds to the base of the first */
    uint32_t *reg;
    uintptr_t origin;
    const struct bm_switch_plan *plan;
};

/* A switch moves one run of pages, and perhaps a second: the window's mirror, its upper half, or
 * its pages for writing. `pages` has the first page of each run, 16 bits apart, and these flags. */
enum {
    BANKMAP_TWO_RUNS = 0x100,
    BANKMAP_RUNS_OF_TWO = 0x200,
    BANKMAP_COPIED = 0x400,  /* a slot system keeps a copy of the pages */
    BANKMAP_REPORTED = 0x800 /* the host must be told */
};

/* The start of every instance. */
struct bankmap_bus {
    struct bankmap_pages pages;
    struct bankmap_switch switches[BANKMAP_SWITCH_COUNT]; /* the first takes no address */
    uint8_t switch_at[256]; /* by bankmap_switch_slot: where in `switches`, in words */
    bool direct;
};

BANKMAP_API uint32_t bankmap_trap_read(bankmap *mapper, size_t address);
BANKMAP_API uint8_t bankmap_trap_fetch(bankmap *mapper, uint16_t address);
BANKMAP_API void bankmap_trap_write(bankmap *mapper, uint16_t address, uint8_t value);
BANKMAP_API void bankmap_trap_moved(bankmap *mapper, const struct bankmap_switch *to,
                                    uintptr_t base);

static inline size_t bankmap_page_at(bankmap_direction direction, size_t address)
{
    return BANKMAP_AS(size_t, direction) * BANKMAP_PAGE_COUNT + (address >> BANKMAP_PAGE_BITS);
}

static inline bool bankmap_pages_hold(const struct bankmap_pages *pages,
                                      bankmap_direction direction, size_t address)
{
    const size_t page = bankmap_page_at(direction, address);
    return BANKMAP_LIKELY(BANKMAP_AS(uint32_t, address) < pages->hole[page].start) ||
           BANKMAP_AS(uint32_t, address) >= pages->hole[page].end;
}

static inline uint8_t *bankmap_pages_byte(const struct bankmap_pages *pages,
                                          bankmap_direction direction, size_t address)
{
    return BANKMAP_VIEW(uint8_t *, pages->base[bankmap_page_at(direction, address)] + address);
}

/* A trap gives its byte in a word. Told so, compilers do not widen every byte read a second time.
 */
static inline uint8_t bankmap_as_byte(uint32_t byte)
{
#if defined(__GNUC__)
    if (byte > UINT8_MAX) {
        __builtin_unreachable();
    }
#endif
    return BANKMAP_AS(uint8_t, byte);
}

/* Mappers tell their registers apart by the top six address lines and the lowest two. */
static inline size_t bankmap_switch_slot(size_t address)
{
    return BANKMAP_AS(uint32_t, address) * 0x40004000U >> 24;
}

static inline const struct bankmap_switch *bankmap_switch_in(const struct bankmap_bus *bus,
                                                             size_t words)
{
    const void *found = BANKMAP_VIEW(const char *, bus->switches) + sizeof(uintptr_t) * words;
    return BANKMAP_AS(const struct bankmap_switch *, found);
}

static inline const struct bankmap_switch *bankmap_switch_for(const struct bankmap_bus *bus,
                                                              size_t address)
{
    return bankmap_switch_in(bus, bus->switch_at[bankmap_switch_slot(address)]);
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

static inline bool bankmap_switch_allows(const struct bankmap_switch *to, uint32_t stored)
{
    return (stored & to->bank_mask) < to->limit;
}

static inline uintptr_t bankmap_switch_base(const struct bankmap_switch *to, uint32_t stored)
{
    const uint32_t offset = (stored & to->bank_mask) * to->bank_size;
    return to->origin + offset;
}

static inline void bankmap_switch_move(bankmap *mapper, const struct bankmap_switch *to,
                                       uint32_t stored)
{
    uintptr_t *const bases = BANKMAP_VIEW(struct bankmap_bus *, mapper)->pages.base;
    const uintptr_t base = bankmap_switch_base(to, stored);
    const uint32_t pages = to->pages;
    uintptr_t *const first = bases + (pages & 0xFF);
    first[0] = base;
    if ((pages & BANKMAP_TWO_RUNS) != 0) {
        uintptr_t *const second = bases + (pages >> 16);
        const uintptr_t mirror = base + BANKMAP_AS(uintptr_t, to->mirror);
        if ((pages & BANKMAP_RUNS_OF_TWO) != 0) {
            first[1] = base;
            second[1] = mirror;
        }
        second[0] = mirror;
    }
    *to->reg = stored;
    if ((pages & (BANKMAP_COPIED | BANKMAP_REPORTED)) != 0) {
        bankmap_trap_moved(mapper, to, base);
    }
}

static inline uint8_t bankmap_read_direct(const bankmap *mapper, uint16_t address)
{
    return *bankmap_pages_byte(&BANKMAP_VIEW(const struct bankmap_bus *, mapper)->pages,
                               BANKMAP_READ, address);
}

/* A host's table is refilled on every switch, so a page that needs no search costs no call. */
static inline bool bankmap_page_is_plain(const bankmap *mapper, bankmap_direction direction,
                                         size_t page, size_t size)
{
    const struct bankmap_pages *pages = &BANKMAP_VIEW(const struct bankmap_bus *, mapper)->pages;
    return BANKMAP_LIKELY(size - 1 < BANKMAP_BLANK_SIZE && ((page | size) & (size - 1)) == 0 &&
                          page + size <= pages->hole[bankmap_page_at(direction, page)].start);
}

static inline const uint8_t *bankmap_inline_read_pointer(const bankmap *mapper, uint16_t page,
                                                         size_t size)
{
    return bankmap_page_is_plain(mapper, BANKMAP_READ, page, size)
               ? bankmap_pages_byte(&BANKMAP_VIEW(const struct bankmap_bus *, mapper)->pages,
                                    BANKMAP_READ, page)
               : bankmap_read_pointer(mapper, page, size);
}

#define bankmap_read_pointer(mapper, page, size) bankmap_inline_read_pointer(mapper, page, size)

static inline bool bankmap_reads_are_direct(const bankmap *mapper)
{
    return BANKMAP_VIEW(const struct bankmap_bus *, mapper)->direct;
}

static inline uint8_t bankmap_read(bankmap *mapper, uint16_t address)
{
    const struct bankmap_pages *pages = &BANKMAP_VIEW(struct bankmap_bus *, mapper)->pages;
    const size_t at = address;
    return bankmap_as_byte(BANKMAP_LIKELY(bankmap_pages_hold(pages, BANKMAP_READ, at))
                               ? *bankmap_pages_byte(pages, BANKMAP_READ, at)
                               : bankmap_trap_read(mapper, at));
}

static inline uint8_t bankmap_fetch(bankmap *mapper, uint16_t address)
{
    return BANKMAP_LIKELY(BANKMAP_VIEW(struct bankmap_bus *, mapper)->pages.watches_fetches == 0)
               ? bankmap_read(mapper, address)
               : bankmap_trap_fetch(mapper, address);
}

static inline void bankmap_write(bankmap *mapper, uint16_t address, uint8_t value)
{
    struct bankmap_bus *bus = BANKMAP_VIEW(struct bankmap_bus *, mapper);
    const struct bankmap_switch *to = bankmap_switch_for(bus, address);
    if (BANKMAP_LIKELY(bankmap_switch_takes(to, address))) {
        const uint32_t stored = bankmap_switch_merge(to, address, value);
        if (BANKMAP_LIKELY(bankmap_switch_allows(to, stored))) {
            bankmap_switch_move(mapper, to, stored);
            return;
        }
    } else if (bankmap_pages_hold(&bus->pages, BANKMAP_WRITE, address)) {
        *bankmap_pages_byte(&bus->pages, BANKMAP_WRITE, address) = value;
        return;
    }
    bankmap_trap_write(mapper, address, value);
}

#endif
