/* The MSX: its slot system, its RAM mapper, and telling which mapper an image needs.
 *
 *   port A8h --> primary slot --> FFFFh --> sub-slot --> mapper or host device
 *
 * The slots flatten the selected mappers into one page table, so a read costs what a direct one
 * does. Empty slots and unused ports read FFh.
 */
#ifndef BANKMAP_MSX_H
#define BANKMAP_MSX_H

#include <bankmap/bankmap.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bankmap_msx bankmap_msx;

/* Bit n of `expanded` gives primary slot n its four sub-slots. */
BANKMAP_API bankmap_msx *bankmap_msx_create(uint8_t expanded, bankmap_error *error);
/* Destroy the slots before the mappers in them. */
BANKMAP_API void bankmap_msx_destroy(bankmap_msx *msx);

/* Replaces what a slot holds; NULL empties it. `secondary` is 0 in a slot that is not expanded. A
 * mapper is in one slot at a time. False if there is no such slot. */
BANKMAP_API bool bankmap_msx_insert(bankmap_msx *msx, size_t primary, size_t secondary,
                                    bankmap *mapper);
BANKMAP_API bool bankmap_msx_insert_device(bankmap_msx *msx, size_t primary, size_t secondary,
                                           const bankmap_device *device);
/* The spec of a RAM mapper on ports FCh-FFh, from 64 KB to 4 MB in steps of 16 KB. */
BANKMAP_API bankmap_spec *bankmap_msx_ram_spec(size_t size, bankmap_error *error);

static inline uint8_t bankmap_msx_read(bankmap_msx *msx, uint16_t address);
static inline uint8_t bankmap_msx_fetch(bankmap_msx *msx, uint16_t address);
static inline void bankmap_msx_write(bankmap_msx *msx, uint16_t address, uint8_t value);
BANKMAP_API uint8_t bankmap_msx_peek(const bankmap_msx *msx, uint16_t address);
/* Port A8h is the slots' own. Every mapper sees the others, and reads give the AND of them all. */
BANKMAP_API uint8_t bankmap_msx_in(bankmap_msx *msx, uint16_t port);
BANKMAP_API void bankmap_msx_out(bankmap_msx *msx, uint16_t port, uint8_t value);
/* The mapper that an access to `address` reaches, or NULL. */
BANKMAP_API bankmap *bankmap_msx_selected(const bankmap_msx *msx, uint16_t address);
BANKMAP_API void bankmap_msx_reset(bankmap_msx *msx);
BANKMAP_API void bankmap_msx_power_cycle(bankmap_msx *msx);

/* As for one mapper, covering the slot registers and every mapper inserted, but no host device. */
BANKMAP_API size_t bankmap_msx_snapshot_size(const bankmap_msx *msx, bankmap_contents contents);
BANKMAP_API bankmap_status bankmap_msx_snapshot(const bankmap_msx *msx, bankmap_contents contents,
                                                void *out, size_t capacity);
BANKMAP_API bankmap_status bankmap_msx_restore(bankmap_msx *msx, const void *snapshot, size_t size);

typedef struct bankmap_detection {
    const char *mapper;    /* a built-in name */
    const char *runner_up; /* NULL where a signature or the size decides */
    bool is_guess;
    char evidence[320];
} bankmap_detection;

BANKMAP_API bool bankmap_msx_detect(const uint8_t *image, size_t size, bankmap_detection *detection,
                                    bankmap_error *error);

/* Private, as in <bankmap/inline.h>: the slots start with their page table. */

BANKMAP_API uint32_t bankmap_msx_trap_read(bankmap_msx *msx, size_t address);
BANKMAP_API void bankmap_msx_trap_write(bankmap_msx *msx, size_t address, uint32_t value);

static inline uint8_t bankmap_msx_read(bankmap_msx *msx, uint16_t address)
{
    const struct bankmap_pages *pages = BANKMAP_VIEW(const struct bankmap_pages *, msx);
    const size_t at = address;
    return bankmap_as_byte(BANKMAP_LIKELY(bankmap_pages_hold(pages, BANKMAP_READ, at))
                               ? *bankmap_pages_byte(pages, BANKMAP_READ, at)
                               : bankmap_msx_trap_read(msx, at));
}

static inline uint8_t bankmap_msx_fetch(bankmap_msx *msx, uint16_t address)
{
    if (!BANKMAP_LIKELY(BANKMAP_VIEW(const struct bankmap_pages *, msx)->watches_fetches == 0)) {
        bankmap *mapper = bankmap_msx_selected(msx, address);
        if (mapper) {
            return bankmap_fetch(mapper, address);
        }
    }
    return bankmap_msx_read(msx, address);
}

static inline void bankmap_msx_write(bankmap_msx *msx, uint16_t address, uint8_t value)
{
    const struct bankmap_pages *pages = BANKMAP_VIEW(const struct bankmap_pages *, msx);
    if (BANKMAP_LIKELY(address < pages->hole[bankmap_page_at(BANKMAP_WRITE, address)].start)) {
        *bankmap_pages_byte(pages, BANKMAP_WRITE, address) = value;
    } else {
        bankmap_msx_trap_write(msx, address, value);
    }
}

#ifdef __cplusplus
}
#endif

#endif
