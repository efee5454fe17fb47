#include "export/c_memories.h"

#include "engine/geometry.h"

uint32_t ram_start(const bankmap_spec *spec, size_t memory)
{
    uint32_t start = 0;
    while (memory-- > 0) {
        start += bm_is_ram(&spec->memories[memory]) ? spec->memories[memory].size : 0;
    }
    return start;
}

static bool has_odd_size(const bankmap_memory *memory)
{
    return memory->size != 0 && !bm_is_power_of_two(memory->size);
}

bool can_miss(const c_export *e, const bankmap_rule *rule)
{
    const bankmap_memory *memory = &e->spec->memories[rule->memory];
    return memory->past_end == BANKMAP_PAST_END_OPEN || has_odd_size(memory) ||
           memory->type == BANKMAP_FLASH ||
           (memory->type == BANKMAP_ROM && memory->past_end == BANKMAP_PAST_END_WRAP &&
            (rule->from_end || rule->bank_bits > e->least_image_bits) && rule->bank.driven != 0) ||
           (bm_is_ram(memory) && memory->past_end == BANKMAP_PAST_END_AND &&
            memory->size < BM_PAGE_SIZE);
}

static text within_bank(const bankmap_window *window, const bankmap_rule *rule, bool has_at)
{
    const uint32_t in_bank = bm_ones(rule->bank_bits);
    if (!has_at) {
        return rule->skew != 0 ? text_of("0x%Xu", rule->skew) : no_text;
    }
    const text within = rule->skew != 0 ? text_of("(0x%Xu + at)", rule->skew) : text_of("at");
    return rule->skew + window->size - 1 > in_bank ? text_of("(%s & 0x%Xu)", within.s, in_bank)
                                                   : within;
}

text offset_term(const c_export *e, const bankmap_window *window, const bankmap_rule *rule,
                 bool has_at)
{
    const bankmap_memory *memory = &e->spec->memories[rule->memory];
    const text size = bm_is_ram(memory) ? text_of("0x%Xu", memory->size)
                                        : text_of("m->%s_size", e->memories[rule->memory].s);
    const text bank = rule->from_end ? text_of("(((%s - 1) >> %d) - %uu)", size.s, rule->bank_bits,
                                               rule->bank.constant)
                                     : value_term(e, &rule->bank);
    const text within = within_bank(window, rule, has_at);
    text start = strcmp(bank.s, "0u") != 0
                     ? text_of("((uint32_t)%s << %d)", bank.s, rule->bank_bits)
                     : no_text;
    if (memory->past_end != BANKMAP_PAST_END_WRAP &&
        (rule->from_end || bm_bits_in(rule->bank.driven) + rule->bank_bits > 32)) {
        start = text_of("(%s | ((uint32_t)%s >> %d ? 0x80000000u : 0))",
                        start.s[0] != '\0' ? start.s : "0", bank.s, 32 - rule->bank_bits);
    }
    const bool pads = memory->type == BANKMAP_ROM && memory->past_end == BANKMAP_PAST_END_WRAP &&
                      rule->bank.driven != 0;
    start = pads && start.s[0] != '\0'
                ? text_of("(%s & m->%s_mask)", start.s, e->memories[rule->memory].s)
                : start;
    text offset = start.s[0] != '\0' && within.s[0] != '\0'
                      ? text_of("(%s | %s)", start.s, within.s)
                      : text_of("%s%s", start.s, within.s);
    if (offset.s[0] == '\0' || pads || memory->past_end == BANKMAP_PAST_END_OPEN) {
        return offset.s[0] != '\0' ? offset : text_of("0");
    }
    if (memory->past_end == BANKMAP_PAST_END_AND) {
        return text_of("%s_wrap(%s, %s)", e->name, unbracketed(offset).s, size.s);
    }
    return bm_is_ram(memory)
               ? text_of("(%s & 0x%Xu)", offset.s, bm_ones(bm_lines_for(memory->size)))
               : text_of("(%s & m->%s_mask)", offset.s, e->memories[rule->memory].s);
}

text open_term(const c_export *e)
{
    return e->has_floating ? text_of("0") : text_of("(uintptr_t)%s_blank", e->name);
}

text page_term(const c_export *e, const bankmap_window *window, const bankmap_rule *rule)
{
    if (rule->memory == BANKMAP_NONE) {
        return open_term(e);
    }
    const text offset = offset_term(e, window, rule, window->size >> e->page_bits > 1);
    const char *name = e->memories[rule->memory].s;
    return can_miss(e, rule) ? text_of("%s_in_%s(m, %s)", e->name, name, unbracketed(offset).s)
                             : text_of("(uintptr_t)m->%s + %s", name, offset.s);
}

text store_term(const c_export *e, const bankmap_window *window, const bankmap_rule *rule)
{
    if (rule->memory == BANKMAP_NONE) {
        return text_of("(void)0");
    }
    const text offset = unbracketed(offset_term(e, window, rule, true));
    const bankmap_memory *memory = &e->spec->memories[rule->memory];
    const char *name = e->memories[rule->memory].s;
    return can_miss(e, rule)   ? text_of("%s_put_%s(m, %s, value)", e->name, name, offset.s)
           : bm_is_ram(memory) ? text_of("m->%s[%s] = value", name, offset.s)
                               : text_of("(void)0");
}

static bool can_miss_in(const c_export *e, size_t memory, bankmap_direction direction)
{
    bool found = false;
    for (size_t w = 0; w < e->spec->window_count; w++) {
        EACH_RULE (&e->spec->windows[w], direction) {
            found = found || (rule->memory == memory && can_miss(e, rule));
        }
    }
    return found;
}

static void print_locator(const c_export *e, size_t index)
{
    const bankmap_memory *memory = &e->spec->memories[index];
    const char *name = e->memories[index].s;
    const text blank = text_of("(uintptr_t)%s_blank", e->name);
    text outside = memory->type == BANKMAP_ROM && memory->past_end != BANKMAP_PAST_END_OPEN
                       ? blank
                       : open_term(e);
    if (memory->type == BANKMAP_FLASH && e->has_floating) {
        outside = text_of("offset < m->%s_size ? %s : 0", name, blank.s);
    }
    const text end = bm_is_ram(memory) ? text_of("0x%Xu", memory->size)
                                       : text_of("m->%s_%s", name,
                                                 memory->type == BANKMAP_FLASH ? "filled" : "size");
    line(0, "%s_FUNCTION uintptr_t %s_in_%s(const %s *m, uint32_t offset)\n{", e->name, e->name,
         name, e->name);
    line(1, "return offset < %s ? (uintptr_t)m->%s + offset : %s;\n}\n", end.s, name, outside.s);
}

static void print_putter(const c_export *e, size_t index)
{
    const bankmap_memory *memory = &e->spec->memories[index];
    const char *name = e->memories[index].s;
    line(0, "%s_FUNCTION void %s_put_%s(%s *m, uint32_t offset, uint8_t value)\n{", e->name,
         e->name, name, e->name);
    if (bm_is_ram(memory)) {
        line(1, "if (offset < 0x%Xu) {\n        m->%s[offset] = value;", memory->size, name);
    } else {
        line(1, "if (offset < m->%s_size) {\n        %s_WRITE_FLASH(m, offset, value);", name,
             e->name);
    }
    line(1, "}\n}\n");
}

static void print_blank_page(const c_export *e)
{
    const char *n = e->name;
    text all = text_of("0xFF");
    for (uint32_t bits = 0; bits < e->page_bits; bits += 2) {
        all = text_of("%s_%d(%s)", n, bits + 1 == e->page_bits ? 2 : 4, all.s);
    }
    line(0, "#define %s_4(x) x, x, x, x", n);
    line(0, "#define %s_2(x) x, x", n);
    line(0, "static const uint8_t %s_blank[0x%X] = {%s};\n", n, 1U << e->page_bits, all.s);
}

static void print_wrapper(const c_export *e)
{
    line(0, "/* Past the end, 8 KB block b of n shows block b AND (n - 1). */");
    line(0, "%s_FUNCTION uint32_t %s_wrap(uint32_t offset, uint32_t size)\n{", e->name, e->name);
    line(1, "const uint32_t last = (size - 1) | 0x1FFF;");
    line(1, "return offset > last ? offset & last : offset;");
    line(0, "}\n");
}

void print_memory_helpers(const c_export *e)
{
    bool wraps_by_and = false;
    for (size_t i = 0; i < e->spec->memory_count; i++) {
        wraps_by_and = wraps_by_and || e->spec->memories[i].past_end == BANKMAP_PAST_END_AND;
    }
    if (e->has_blank) {
        print_blank_page(e);
    }
    if (wraps_by_and) {
        print_wrapper(e);
    }
    for (size_t i = 0; i < e->spec->memory_count; i++) {
        if (can_miss_in(e, i, BANKMAP_READ)) {
            print_locator(e, i);
        }
        if (can_miss_in(e, i, BANKMAP_WRITE)) {
            print_putter(e, i);
        }
    }
}
