/* The CRC's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so every square of that too
 * (Russell, "Chorba: a novel CRC32 implementation"). A whole word can thus be cleared by XORing it
 * into four later ones, which leaves the checksum as it was. That takes no large table, and only
 * the last 300 words are left for the slow way. */
#include "engine/crc.h"

enum { LAGS = 300, RING = 512, WORD_SIZE = sizeof(size_t) };

#define CRC_BIT(x) ((x) >> 1 ^ ((x)&1U) * 0xEDB88320U)
#define CRC_NIBBLE(x) CRC_BIT(CRC_BIT(CRC_BIT(CRC_BIT(x))))
#define CRC_ROW(x) CRC_NIBBLE(x), CRC_NIBBLE((x) + 1U), CRC_NIBBLE((x) + 2U), CRC_NIBBLE((x) + 3U)

static uint32_t shift_in(uint32_t crc, const uint8_t *bytes, size_t size)
{
    static const uint32_t table[16] = {CRC_ROW(0U), CRC_ROW(4U), CRC_ROW(8U), CRC_ROW(12U)};
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        crc = crc >> 4 ^ table[crc & 15];
        crc = crc >> 4 ^ table[crc & 15];
    }
    return crc;
}

static inline size_t word_at(const uint8_t *bytes, size_t size, size_t offset)
{
    size_t word = SIZE_MAX;
    if (offset + WORD_SIZE <= size) {
        memcpy(&word, bytes + offset, WORD_SIZE);
    } else if (offset < size) {
        size_t last = SIZE_MAX;
        memcpy(&last, bytes + offset, size - offset);
        word = last;
    }
    return word;
}

static inline size_t carried_to(const size_t *ring, size_t i)
{
    return ring[(i - 145) % RING] ^ ring[(i - 183) % RING] ^ ring[(i - 211) % RING] ^
           ring[(i - LAGS) % RING];
}

uint32_t bm_crc32_padded(uint32_t crc, const uint8_t *bytes, size_t present, size_t total)
{
    const size_t cleared = total / WORD_SIZE > LAGS ? total / WORD_SIZE - LAGS : 0;
    size_t ring[RING] = {0};
    size_t i = 0;
    crc = ~crc;
    if (cleared != 0) {
        /* To start from a value is to XOR it into the first four bytes. */
        const uint8_t start[WORD_SIZE] = {(uint8_t)crc, (uint8_t)(crc >> 8), (uint8_t)(crc >> 16),
                                          (uint8_t)(crc >> 24)};
        ring[i++] = word_at(start, WORD_SIZE, 0) ^ word_at(bytes, present, 0);
        crc = 0;
    }
    for (; i < cleared; i++) {
        ring[i % RING] = word_at(bytes, present, i * WORD_SIZE) ^ carried_to(ring, i);
    }
    for (; i * WORD_SIZE < total; i++) {
        const size_t word = word_at(bytes, present, i * WORD_SIZE) ^ carried_to(ring, i);
        const size_t left = total - i * WORD_SIZE;
        ring[i % RING] = 0;
        crc = shift_in(crc, (const uint8_t *)&word, left < WORD_SIZE ? left : WORD_SIZE);
    }
    return ~crc;
}
