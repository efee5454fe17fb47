#include "trace/pattern.h"

#include "engine/instance.h"

#include <sys/mman.h>

enum { READY_SIZE = 2 << 20, MOST_TOUCHED = 512 };

uint8_t pattern_byte(size_t offset)
{
    return (uint8_t)((uint32_t)offset * 0x9E3779B1U >> 24);
}

void fill_pattern(uint8_t *image, size_t first, size_t count)
{
    for (size_t offset = first; offset < first + count; offset++) {
        image[offset] = pattern_byte(offset);
    }
}

bool pattern_open(pattern_image *p, const bankmap_spec *spec, size_t size)
{
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) {
        return false;
    }
#ifdef MADV_NOHUGEPAGE
    madvise(pages, size, MADV_NOHUGEPAGE);
#endif
    /* Flash and RAM copy their image, and a read that sets a register or passes through the hook
     * cannot be foreseen. So those need all that they can reach. */
    const uint8_t memory = bm_image_memory(spec);
    const bool is_copied = memory != BANKMAP_NONE && spec->memories[memory].type != BANKMAP_ROM;
    const size_t usual = is_copied ? bankmap_memory_size(spec, memory, size) : READY_SIZE;
    const size_t wanted = bm_reads_can_switch(spec) ? size : usual;
    *p = (pattern_image){.bytes = pages, .size = size, .ready = wanted < size ? wanted : size};
    fill_pattern(p->bytes, 0, p->ready);
    return true;
}

void pattern_close(pattern_image *p)
{
    if (p->bytes) {
        munmap(p->bytes, p->size);
    }
}

static bool is_unmade(const pattern_image *p, size_t offset)
{
    return offset >= p->ready && offset < p->size;
}

/* Where the page table points at a part that is not made, the byte follows from the pointer. A read
 * that traps gets its one byte made, and now and then those pages are given back. */
bool pattern_before_read(pattern_image *p, const bankmap *mapper, uint16_t address, uint8_t *byte)
{
    const struct bankmap_pages *pages = &mapper->bus.pages;
    if (p->ready == p->size) {
        return false;
    }
    if (bankmap_pages_hold(pages, BANKMAP_READ, address)) {
        const size_t offset =
            (uintptr_t)bankmap_pages_byte(pages, BANKMAP_READ, address) - (uintptr_t)p->bytes;
        *byte = pattern_byte(offset);
        return is_unmade(p, offset);
    }
    const bankmap_location at = bankmap_locate(mapper, BANKMAP_READ, address);
    if (at.memory != BANKMAP_NONE && is_unmade(p, at.offset)) {
        if (++p->touched % MOST_TOUCHED == 0) {
            madvise(p->bytes + p->ready, p->size - p->ready, MADV_DONTNEED);
        }
        fill_pattern(p->bytes, at.offset, 1);
    }
    return false;
}
