/* Bit arithmetic, and the few C library functions that the engine needs. */
#ifndef BM_BITS_H
#define BM_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if __STDC_HOSTED__
#include <string.h>
#else
void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *a, const void *b, size_t size);
#endif

#if defined(__GNUC__)
#define BM_NOT_INLINED __attribute__((noinline))
#else
#define BM_NOT_INLINED
#endif

#if defined(__GNUC__) && !defined(__OPTIMIZE_SIZE__)
#define BM_INLINED inline __attribute__((always_inline))
#else
#define BM_INLINED inline
#endif

#define BM_COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum { BM_ADDRESSES = 0x10000, BM_PAGE_SIZE = 0x2000, BM_BLOCK_SIZE = 0x100 };

static inline uint32_t bm_ones(uint32_t width)
{
    return width >= 32 ? UINT32_MAX : (UINT32_C(1) << width) - 1;
}

static inline uint32_t bm_min(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t bm_max(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static inline bool bm_is_power_of_two(uint64_t n)
{
    return n != 0 && (n & (n - 1)) == 0;
}

/* The bits that a number needs: none for 0. */
static inline uint32_t bm_bits_in(uint32_t value)
{
    uint32_t bits = 0;
    while (value > bm_ones(bits)) {
        bits++;
    }
    return bits;
}

/* The address lines that `size` bytes need. */
static inline uint8_t bm_lines_for(uint32_t size)
{
    uint8_t lines = 0;
    while (lines < 32 && (UINT32_C(1) << lines) < size) {
        lines++;
    }
    return lines;
}

/* Removes the lowest member of a set that is not empty, and returns it. */
static inline size_t bm_take_lowest(uint64_t *set)
{
    size_t member = 0;
#if defined(__GNUC__) && defined(__x86_64__)
    /* In place, since the instruction also waits for the old value of its destination. */
    member = *set;
    __asm__("rep bsf %0, %0" : "+r"(member) : : "cc");
#elif defined(__GNUC__)
    member = (unsigned)__builtin_ctzll(*set);
#else
    while ((*set >> member & 1) == 0) {
        member++;
    }
#endif
    *set &= *set - 1;
    return member;
}

/* The same for a small set, which a 32-bit machine holds in one word. */
static inline size_t bm_take_lowest32(uint32_t *set)
{
#if defined(__GNUC__) && !defined(__x86_64__)
    const size_t member = (unsigned)__builtin_ctzl(*set);
#else
    const size_t member = bm_take_lowest(&(uint64_t){*set});
#endif
    *set &= *set - 1;
    return member;
}

static inline char bm_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* Names match in any letter case, whatever the locale. */
static inline bool bm_same_name(const char *a, const char *b)
{
    while (*a != '\0' && bm_lower(*a) == bm_lower(*b)) {
        a++;
        b++;
    }
    return *a == *b;
}

#endif
