/* [window NAME] */
#include "engine/geometry.h"
#include "loader/builder.h"
#include "loader/wiring.h"

static bool add_place(bm_builder *builder, const bm_scanner *scan, bankmap_window *window,
                      bankmap_place place)
{
    const bankmap_window *windows = builder->out->windows;
    if (place.start % BM_BLOCK_SIZE != 0 || window->size % BM_BLOCK_SIZE != 0) {
        return bm_reject(scan, "a window starts at xx00h and ends at xxFFh");
    }
    if (place.start + window->size > BM_ADDRESSES) {
        return bm_reject(scan, "the mirror at %04Xh would run past FFFFh", place.start);
    }
    if (window->place_count == BANKMAP_MAX_PLACES) {
        return bm_reject(scan, "too many mirrors: the limit is %d", BANKMAP_MAX_PLACES - 1);
    }
    for (bankmap_direction way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
        for (uint32_t at = place.start; place.answers[way] && at < place.start + window->size;
             at += BM_BLOCK_SIZE) {
            uint8_t *owner = &builder->owners[way][at / BM_BLOCK_SIZE];
            if (*owner != 0) {
                return bm_reject(scan, "window %s overlaps window %s at %04lXh", window->name,
                                 windows[*owner - 1].name, (unsigned long)at);
            }
            *owner = (uint8_t)(window - windows + 1);
        }
    }
    window->places[window->place_count++] = place;
    return true;
}

/* Starts, or ranges that the window fills by repeating. */
static bool scan_mirrors(bm_builder *builder, bm_scanner *scan, bankmap_window *window,
                         bankmap_place place)
{
    do {
        uint32_t first = 0;
        uint32_t last = 0;
        if (!bm_scan_range(scan, UINT16_MAX, &first, &last)) {
            return false;
        }
        if (first != last && (last + 1 - first) % window->size != 0) {
            return bm_reject(scan, "a mirror's range must hold the window a whole number of times");
        }
        for (; first <= last; first += window->size) {
            place.start = (uint16_t)first;
            if (!add_place(builder, scan, window, place)) {
                return false;
            }
        }
    } while (bm_accept(scan, ","));
    return true;
}

static bool read_places(bm_builder *builder, const bm_section *section, bankmap_window *window)
{
    static const struct {
        const char *key;
        bankmap_place place;
    } mirrors[] = {
        {"mirror", {0, {true, true}}},
        {"read-mirror", {0, {true, false}}},
        {"write-mirror", {0, {false, true}}},
    };
    bm_scanner scan;
    uint32_t first = 0;
    uint32_t last = 0;
    if (!bm_require_value(builder->document, section, "range", &scan) ||
        !bm_scan_range(&scan, UINT16_MAX, &first, &last) || !bm_expect_end(&scan)) {
        return false;
    }
    window->size = last + 1 - first;
    bool done = add_place(builder, &scan, window, (bankmap_place){(uint16_t)first, {true, true}});
    for (size_t i = 0; done && i < BM_COUNT(mirrors); i++) {
        if (bm_find_value(builder->document, section, mirrors[i].key, &scan)) {
            done = (bm_accept(&scan, "none") ||
                    scan_mirrors(builder, &scan, window, mirrors[i].place)) &&
                   bm_expect_end(&scan);
        }
    }
    return done;
}

static uint8_t bank_bits_of(const bm_builder *builder, const bankmap_window *window, uint8_t memory)
{
    const uint8_t stated = memory == BANKMAP_NONE ? 0 : builder->bank_bits[memory];
    return stated != 0 ? stated : bm_lines_for(window->size);
}

/* A value, `last`, or `last - N`. A register may have that name. */
static bool scan_bank(bm_scanner *scan, const bm_scope *scope, bankmap_rule *rule)
{
    rule->from_end =
        bankmap_find_register(scope->spec, "last") == BANKMAP_NONE && bm_accept(scan, "last");
    if (!rule->from_end) {
        return bm_scan_value(scan, scope, 32, &rule->bank);
    }
    rule->bank.driven = 1;
    return !bm_accept(scan, "-") || bm_scan_number(scan, UINT16_MAX, &rule->bank.constant);
}

/* `MEMORY[BANK]`, `MEMORY` or `open`, then perhaps a condition. */
static bool scan_rule(const bm_builder *builder, bm_scanner *scan, const bankmap_window *window,
                      bankmap_rule *rule)
{
    const bankmap_spec *spec = &builder->out->spec;
    const bm_scope scope = {.spec = spec,
                            .bank_bits = bank_bits_of(builder, window, bm_image_memory(spec))};
    *rule = (bankmap_rule){.memory = BANKMAP_NONE, .bank_bits = 16, .origin = scan->at};
    if (!bm_accept(scan, "open")) {
        if (!bm_scan_memory(scan, spec, &rule->memory)) {
            return false;
        }
        if (bm_accept(scan, "[")) {
            rule->bank_bits = bank_bits_of(builder, window, rule->memory);
            /* In a window smaller than a bank, the address lines choose the part. */
            if (window->size <= bm_ones(rule->bank_bits)) {
                rule->skew = (uint16_t)(window->places[0].start & bm_ones(rule->bank_bits));
            }
            if (!scan_bank(scan, &scope, rule) || !bm_expect(scan, "]")) {
                return false;
            }
        }
    }
    return bm_scan_condition(scan, &scope, &rule->condition) && bm_expect_end(scan);
}

static bool read_rules(bm_builder *builder, const bm_section *section, bankmap_window *window,
                       bankmap_direction direction)
{
    const char *key = direction == BANKMAP_READ ? "read" : "write";
    bm_loaded_spec *out = builder->out;
    bm_scanner scan;
    window->rules[direction] = out->rules + builder->rule_count;
    for (size_t cursor = 0; bm_next_value(builder->document, section, key, &cursor, &scan);) {
        if (bm_accept(&scan, "none")) {
            if (!bm_expect_end(&scan)) {
                return false;
            }
            continue;
        }
        if (builder->rule_count == BM_MAX_RULES) {
            return bm_reject(&scan, "too many window rules: the limit is %d", BM_MAX_RULES);
        }
        bankmap_rule *rule = &out->rules[builder->rule_count++];
        window->rule_count[direction]++;
        if (!scan_rule(builder, &scan, window, rule)) {
            return false;
        }
        if (direction == BANKMAP_WRITE && rule->memory != BANKMAP_NONE &&
            out->memories[rule->memory].type == BANKMAP_ROM) {
            return bm_reject(&scan, "'%s' is ROM, which cannot be written",
                             out->memories[rule->memory].name);
        }
    }
    return true;
}

bool bm_build_window(bm_builder *builder, const bm_section *section)
{
    bankmap_spec *spec = &builder->out->spec;
    bm_scanner scan;
    if (!bm_admit(builder, section, &spec->window_count, BANKMAP_MAX_WINDOWS)) {
        return false;
    }
    bankmap_window *window = &builder->out->windows[spec->window_count - 1];
    window->name = section->name;
    return read_places(builder, section, window) &&
           (bm_find_value(builder->document, section, "write", &scan) ||
            bm_require_value(builder->document, section, "read", &scan)) &&
           read_rules(builder, section, window, BANKMAP_READ) &&
           read_rules(builder, section, window, BANKMAP_WRITE);
}
