#include "loader/signals.h"

#include "hosted/suggestion.h"

bool bm_scan_register(bm_scanner *scan, const bankmap_spec *spec, uint8_t *index)
{
    bm_name name;
    if (!bm_scan_name(scan, name, "a register")) {
        return false;
    }
    *index = (uint8_t)bankmap_find_register(spec, name);
    bm_suggestion nearest = {.unknown = name};
    for (size_t i = 0; *index == BANKMAP_NONE && i < spec->register_count; i++) {
        bm_offer(&nearest, spec->registers[i].name);
    }
    return *index != BANKMAP_NONE || bm_reject(scan, "unknown register '%s'%s", name,
                                               strchr(name, '-') && nearest.text[0] == '\0'
                                                   ? "; to subtract, put spaces around the '-'"
                                                   : nearest.text);
}

bool bm_scan_memory(bm_scanner *scan, const bankmap_spec *spec, uint8_t *index)
{
    for (*index = 0; *index < spec->memory_count; ++*index) {
        if (bm_accept(scan, spec->memories[*index].name)) {
            return true;
        }
    }
    bm_name name;
    if (!bm_scan_name(scan, name, "a memory")) {
        return false;
    }
    bm_suggestion nearest = {.unknown = name};
    for (size_t i = 0; i < spec->memory_count; i++) {
        bm_offer(&nearest, spec->memories[i].name);
    }
    return bm_reject(scan, "unknown memory '%s'%s", name, nearest.text);
}

bool bm_scan_slice(bm_scanner *scan, const char *owner, uint32_t bits, bankmap_field *field)
{
    uint32_t high = 0;
    if (!bm_scan_number(scan, UINT32_MAX, &high)) {
        return false;
    }
    uint32_t low = high;
    if (bm_accept(scan, ":") && !bm_scan_number(scan, UINT32_MAX, &low)) {
        return false;
    }
    if (bm_max(high, low) >= bits) {
        return bm_reject(scan, "bit %lu is outside %s, which has bits %lu to 0",
                         (unsigned long)bm_max(high, low), owner, (unsigned long)bits - 1);
    }
    field->low = (uint8_t)low;
    field->width = (uint8_t)(high - low + 1);
    return high >= low ? bm_expect(scan, "]") : bm_reject(scan, "write the high bit first: [7:0]");
}

bool bm_scan_signal(bm_scanner *scan, const bm_scope *scope, bankmap_field *field,
                    const char **name)
{
    const bool is_data = bm_accept(scan, "D");
    if (is_data || bm_accept(scan, "A")) {
        *field = is_data ? (bankmap_field){.signal = BANKMAP_DATA_BUS, .width = 8}
                         : (bankmap_field){.signal = BANKMAP_ADDRESS_BUS, .width = 16};
        *name = is_data ? "D" : "A";
        return (scope->buses >> field->signal & 1) != 0 ||
               bm_reject(scan, "%s cannot be used here; latch it in a register first", *name);
    }
    *field = (bankmap_field){0};
    if (!bm_scan_register(scan, scope->spec, &field->signal)) {
        return false;
    }
    field->width = scope->spec->registers[field->signal].bits;
    *name = scope->spec->registers[field->signal].name;
    return true;
}
