#include "analysis/address_set.h"

#include "engine/logic.h"

enum { MOST_NAMED = 16, PORTS = 0x100 };

void address_set_add_range(address_set *set, uint32_t first, uint32_t last)
{
    for (uint32_t address = first; address <= last; address++) {
        address_set_add(set, address);
    }
}

void address_set_add_decoder(address_set *set, const bankmap_decoder *decoder)
{
    for (uint32_t address = decoder->first; address <= decoder->last; address++) {
        if (bm_decodes(decoder, address, 1)) {
            address_set_add(set, address);
        }
    }
}

bool address_set_next_run(const address_set *set, uint32_t from, address_run *run)
{
    while (from < BM_ADDRESSES && !address_set_has(set, from)) {
        from++;
    }
    *run = (address_run){from, from, address_set_has(set, from + 1) ? 1 : 2};
    while (address_set_has(set, run->last + run->step) &&
           (run->step == 1 || !address_set_has(set, run->last + 1))) {
        run->last += run->step;
    }
    /* The last of these may rather begin the next, whole, range. */
    if (run->step == 2 && run->last % 2 == 0 && address_set_has(set, run->last + 1)) {
        run->last -= 2;
    }
    run->step = run->last == run->first ? 1 : run->step;
    return from < BM_ADDRESSES;
}

static bool ignores_high_byte(const address_set *set)
{
    return memcmp(set->bits, set->bits + PORTS / 8, sizeof set->bits - PORTS / 8) == 0;
}

static text run_text(address_run run, bool is_low_port)
{
    const char *parity = "";
    if (run.step == 2) {
        parity = run.first % 2 == 0 ? " even" : " odd";
        run.first &= ~1U;
        run.last |= 1;
    }
    if (!is_low_port) {
        return text_of("%s%s", range_text(run.first, run.last).s, parity);
    }
    return run.first == run.last
               ? text_of("%02Xh", run.first)
               : text_of("%02Xh-%02Xh%s", run.first, bm_min(run.last, 0xFF), parity);
}

/* Scattered addresses, by the lines on which they all agree: "0xxx xxxx xxxx xx0x except 7FFDh". */
static text pattern_text(const address_set *set)
{
    enum { MOST_EXCEPTIONS = 4 };
    uint32_t ones = UINT16_MAX;
    uint32_t zeros = UINT16_MAX;
    uint32_t members = 0;
    for (uint32_t address = 0; address < BM_ADDRESSES; address++) {
        if (address_set_has(set, address)) {
            ones &= address;
            zeros &= ~address;
            members++;
        }
    }
    text pattern = {""};
    for (uint32_t bit = 16; bit-- > 0;) {
        text_add(&pattern, "%s%c", bit % 4 == 3 && bit != 15 ? " " : "",
                 "x01"[(zeros >> bit & 1) | (ones >> bit & 1) << 1]);
    }
    if ((UINT32_C(1) << (16 - __builtin_popcount(ones | zeros))) - members > MOST_EXCEPTIONS) {
        return text_of("%s", "");
    }
    const char *separator = " except ";
    for (uint32_t address = 0; address < BM_ADDRESSES; address++) {
        if ((address & (ones | zeros)) == ones && !address_set_has(set, address)) {
            text_add(&pattern, "%s%04Xh", separator, address);
            separator = ", ";
        }
    }
    return pattern;
}

text address_set_text(const address_set *set, bankmap_space space)
{
    const bool is_low_port = space == BANKMAP_PORT_SPACE && ignores_high_byte(set);
    text list = {""};
    size_t count = 0;
    address_run run;
    for (uint32_t from = 0;
         address_set_next_run(set, from, &run) && (!is_low_port || run.first < PORTS);
         from = run.last + 1) {
        if (count++ < MOST_NAMED) {
            text_join(&list, ", ", run_text(run, is_low_port).s);
        }
    }
    if (count > MOST_NAMED) {
        const text pattern = pattern_text(set);
        text_add(&list, " and %zu more", count - MOST_NAMED);
        list = pattern.s[0] != '\0' ? pattern : list;
    }
    return space == BANKMAP_PORT_SPACE && count != 0 ? text_of("port %s", list.s) : list;
}

json_t *address_set_json(const address_set *set)
{
    json_t *runs = json_array();
    address_run run;
    for (uint32_t from = 0; address_set_next_run(set, from, &run); from = run.last + 1) {
        json_array_append_new(runs, json_pack("{si si si}", "first", (int)run.first, "last",
                                              (int)run.last, "step", (int)run.step));
    }
    return runs;
}
