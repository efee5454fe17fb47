#include "trace/rig.h"

#include "engine/resolve.h"
#include "logic/geometry.h"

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

static bool make_pattern(rig *r, const bankmap_spec *spec, size_t size)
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
    size_t wanted = is_copied ? bankmap_memory_size(spec, memory, size) : READY_SIZE;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        wanted = spec->decoders[i].action >= BANKMAP_SET_ON_READ ? size : wanted;
    }
    r->pattern = pages;
    r->pattern_size = size;
    r->ready = wanted < size ? wanted : size;
    fill_pattern(r->pattern, 0, r->ready);
    return true;
}

/* A gigabyte of pattern costs neither time nor memory. Where the page table points at a part that
 * is not made, the byte follows from the pointer. A read that traps gets its one byte made, and now
 * and then those pages are given back. */
static uint8_t read_memory(rig *r, uint16_t address, uint32_t cycle)
{
    const struct bankmap_pages *pages = &r->mapper->bus.pages;
    if (bankmap_pages_hold(pages, BANKMAP_READ, address)) {
        const size_t offset =
            (uintptr_t)bankmap_pages_byte(pages, BANKMAP_READ, address) - (uintptr_t)r->pattern;
        if (offset >= r->ready && offset < r->pattern_size) {
            return pattern_byte(offset);
        }
    } else if (r->ready != r->pattern_size) {
        const bankmap_location at = bankmap_locate(r->mapper, BANKMAP_READ, address);
        if (at.memory != BANKMAP_NONE && at.offset >= r->ready && at.offset < r->pattern_size) {
            if (++r->touched % MOST_TOUCHED == 0) {
                madvise(r->pattern + r->ready, r->pattern_size - r->ready, MADV_DONTNEED);
            }
            fill_pattern(r->pattern, at.offset, 1);
        }
    }
    if (cycle == 0) {
        return bankmap_peek(r->mapper, address);
    }
    return cycle == BANKMAP_FETCH_CYCLE ? bankmap_fetch(r->mapper, address)
                                        : bankmap_read(r->mapper, address);
}

static uint64_t rig_clock(void *context)
{
    return ((const rig *)context)->now;
}

bool rig_start(rig *r, const bankmap_spec *spec, bankmap_setup setup, bankmap_timing timing,
               bankmap_error *error)
{
    *r = (rig){0};
    if (!setup.image && setup.image_size != 0) {
        if (!make_pattern(r, spec, setup.image_size)) {
            return bm_fail_status(error, BANKMAP_NO_MEMORY);
        }
        setup.image = r->pattern;
    }
    r->mapper = bankmap_create(spec, &setup, error);
    if (!r->mapper) {
        rig_stop(r);
        return false;
    }
    bankmap_set_clock(r->mapper, rig_clock, r, timing);
    return true;
}

void rig_stop(rig *r)
{
    bankmap_destroy(r->mapper);
    if (r->pattern) {
        munmap(r->pattern, r->pattern_size);
    }
    *r = (rig){0};
}

uint8_t rig_step(rig *r, const step *s)
{
    switch (s->kind) {
    case STEP_READ:
        return read_memory(r, s->address, BANKMAP_READ_CYCLE);
    case STEP_FETCH:
        return read_memory(r, s->address, BANKMAP_FETCH_CYCLE);
    case STEP_IN:
        return bankmap_in(r->mapper, s->address);
    case STEP_WRITE:
        bankmap_write(r->mapper, s->address, s->value);
        break;
    case STEP_SNOOP:
        bankmap_snoop(r->mapper, s->address, s->value);
        break;
    case STEP_OUT:
        bankmap_out(r->mapper, s->address, s->value);
        break;
    case STEP_WAIT:
        r->now += s->nanoseconds;
        break;
    case STEP_RESET:
        bankmap_reset(r->mapper);
        break;
    case STEP_POWER:
        bankmap_power_cycle(r->mapper);
        break;
    }
    return 0;
}

uint8_t rig_peek(rig *r, uint16_t address)
{
    return read_memory(r, address, 0);
}

static uint32_t unwrapped_bank(const bankmap *mapper, size_t lane)
{
    return bm_compute(&bm_route_of(mapper, lane)->bank, mapper->registers.value, mapper->visible);
}

static const bankmap_decoder *answering(const bankmap *mapper, const step *s)
{
    const bankmap_space space = step_space(s->kind);
    uint64_t firing = bm_decoders_at(mapper, space, BANKMAP_READ, s->address) &
                      mapper->live_decoders & ~(mapper->circuit.stores | mapper->circuit.hooks);
    return firing != 0 ? &mapper->spec->decoders[bm_take_lowest(&firing)] : NULL;
}

bool device_answers(const bankmap *mapper, const step *s)
{
    const bankmap_decoder *decoder = answering(mapper, s);
    return decoder && decoder->action == BANKMAP_DEVICE;
}

text read_source(const bankmap *mapper, const step *s)
{
    const bankmap_spec *spec = mapper->spec;
    const bankmap_decoder *decoder = answering(mapper, s);
    if (decoder) {
        return decoder->action == BANKMAP_GET
                   ? text_of("register %s", spec->registers[decoder->target].name)
                   : text_of("device %s", spec->devices[decoder->target]);
    }
    const bm_target target = bm_resolve(mapper, BANKMAP_READ, s->address);
    if (s->kind == STEP_IN || !target.rule) {
        return text_of("open bus");
    }
    const bm_memory *memory = &mapper->memories[target.rule->memory];
    const char *name = spec->memories[target.rule->memory].name;
    const uint32_t bank = target.offset == BM_OUTSIDE ? unwrapped_bank(mapper, target.lane)
                                                      : target.offset >> target.rule->bank_bits;
    text source = text_of("%s bank %s, ", name, number_text(bank).s);
    if (target.offset == BM_OUTSIDE) {
        text_add(&source, "past the image's end");
    } else {
        text_add(&source, "offset %04Xh%s", target.offset,
                 target.offset >= memory->present ? ", past the image's end" : "");
    }
    if (target.rule->memory == mapper->flash_memory &&
        !bm_flash_shows_array(&mapper->flash.state)) {
        text_add(&source, ", while the chip answers a command");
    }
    text_add(&source, "%s",
             bm_is_undefined(mapper, target.lane) ? ", by an undefined register" : "");
    return source;
}

bool flash_answers(const bankmap *mapper, const step *s)
{
    const bankmap_location at = bankmap_locate(mapper, BANKMAP_READ, s->address);
    if (s->kind != STEP_READ || !mapper->spec->chip || at.memory != bm_image_memory(mapper->spec)) {
        return false;
    }
    return !bm_flash_shows_array(&mapper->flash.state) ||
           (mapper->flash.state.flags & BM_STATUS_NEXT) != 0 ||
           bankmap_peek_memory(mapper, at.memory, at.offset) !=
               (at.offset < mapper->setup.image_size ? mapper->setup.image[at.offset] : 0xFF);
}
