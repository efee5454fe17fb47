#include "export/c_windows.h"

#include "engine/geometry.h"

#define EACH_RULE(w, direction)                                                                    \
    for (const bankmap_rule *rule = (w)->rules[direction];                                         \
         rule != (w)->rules[direction] + (w)->rule_count[direction]; rule++)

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

/* Whether a rule's offset can lie past the memory's end, or past the image's. */
static bool can_miss(const c_export *e, const bankmap_rule *rule)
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
        return text_of(rule->skew != 0 ? "0x%Xu" : "%.0u", rule->skew);
    }
    const text within = text_of(rule->skew != 0 ? "(0x%Xu + at)" : "%.0uat", rule->skew);
    return rule->skew + window->size - 1 > in_bank ? text_of("(%s & 0x%Xu)", within.s, in_bank)
                                                   : within;
}

/* The offset in the memory of the window's byte `at`, after wrapping. */
static text offset_term(const c_export *e, const bankmap_window *window, const bankmap_rule *rule,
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
                     : text_of("%s", "");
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

static text open_term(const c_export *e)
{
    return e->has_floating ? text_of("0") : text_of("(uintptr_t)%s_blank", e->name);
}

static text page_term(const c_export *e, const bankmap_window *window, const bankmap_rule *rule)
{
    if (rule->memory == BANKMAP_NONE) {
        return open_term(e);
    }
    const text offset = offset_term(e, window, rule, window->size >> e->page_bits > 1);
    const char *name = e->memories[rule->memory].s;
    return can_miss(e, rule) ? text_of("%s_in_%s(m, %s)", e->name, name, unbracketed(offset).s)
                             : text_of("(uintptr_t)m->%s + %s", name, offset.s);
}

static text store_term(const c_export *e, const bankmap_window *window, const bankmap_rule *rule)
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

static bool are_alike(c_export *e, size_t a, size_t b, int first_number)
{
    const bankmap_window *w[] = {&e->spec->windows[a], &e->spec->windows[b]};
    bool alike = w[0]->size == w[1]->size && w[0]->place_count == w[1]->place_count &&
                 memcmp(w[0]->rule_count, w[1]->rule_count, sizeof w[0]->rule_count) == 0;
    for (size_t i = 0; alike && i < w[0]->place_count; i++) {
        alike = w[0]->places[i].answers[BANKMAP_READ] == w[1]->places[i].answers[BANKMAP_READ];
    }
    for (bankmap_direction way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
        for (size_t r = 0; alike && r < w[0]->rule_count[way]; r++) {
            text said[2];
            for (size_t i = 0; i < 2; i++) {
                e->member = first_number + (int)(i * (b - a));
                said[i] = both(
                    condition_term(e, &w[i]->rules[way][r].condition),
                    (way == BANKMAP_READ ? page_term : store_term)(e, w[i], &w[i]->rules[way][r]));
            }
            alike = strcmp(said[0].s, said[1].s) == 0;
        }
    }
    e->member = NO_MEMBER;
    return alike;
}

static void choose_pages(c_export *e)
{
    const bankmap_spec *spec = e->spec;
    uint32_t edges = 1U << e->least_image_bits;
    uint32_t covered = 0;
    bool can_open = false;
    for (const bankmap_window *w = spec->windows; w != spec->windows + spec->window_count; w++) {
        bool falls_through = true;
        EACH_RULE(w, BANKMAP_READ)
        {
            const bankmap_memory *memory =
                rule->memory != BANKMAP_NONE ? &spec->memories[rule->memory] : NULL;
            const bool misses = memory && can_miss(e, rule);
            edges |= memory ? rule->skew | 1U << rule->bank_bits | memory->size : 0;
            falls_through = falls_through && rule->condition.test_count != 0;
            can_open = can_open || !memory ||
                       (misses &&
                        (memory->type != BANKMAP_ROM || memory->past_end == BANKMAP_PAST_END_OPEN));
            e->has_blank =
                e->has_blank ||
                (misses && !bm_is_ram(memory) &&
                 (memory->type == BANKMAP_FLASH || memory->past_end != BANKMAP_PAST_END_OPEN));
        }
        for (size_t i = 0; i < w->place_count; i++) {
            edges |= w->places[i].start | w->size;
            covered += w->places[i].answers[BANKMAP_READ] && !falls_through ? w->size : 0;
        }
    }
    can_open = can_open || covered != BM_ADDRESSES;
    e->has_floating = can_open && (spec->open_bus_is_address || spec->open_bus != 0xFF);
    e->has_blank = e->has_blank || (can_open && !e->has_floating);
    e->page_bits = bm_max(8, (uint32_t)bm_take_lowest32(&edges));
}

static const char *window_name(const bankmap_spec *spec, size_t index)
{
    return spec->windows[index].name;
}

void plan_windows(c_export *e, name_pool *functions)
{
    choose_pages(e);
    find_rows(e, &(row_kind){window_name, are_alike}, e->spec->window_count, functions, e->windows);
}

static bool can_miss_in(const c_export *e, size_t memory, bankmap_direction direction)
{
    bool found = false;
    for (size_t w = 0; w < e->spec->window_count; w++) {
        EACH_RULE(&e->spec->windows[w], direction)
        {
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

static void print_helpers(const c_export *e)
{
    const char *n = e->name;
    bool wraps_by_and = false;
    for (size_t i = 0; i < e->spec->memory_count; i++) {
        wraps_by_and = wraps_by_and || e->spec->memories[i].past_end == BANKMAP_PAST_END_AND;
    }
    if (e->has_blank) {
        line(0, "#define %s_4(x) x, x, x, x\n#define %s_2(x) x, x", n, n);
        text all = text_of("0xFF");
        for (uint32_t bits = 0; bits < e->page_bits; bits += 2) {
            all = text_of("%s_%d(%s)", n, bits + 1 == e->page_bits ? 2 : 4, all.s);
        }
        line(0, "static const uint8_t %s_blank[0x%X] = {%s};\n", n, 1U << e->page_bits, all.s);
    }
    if (wraps_by_and) {
        line(0, "/* Past the end, 8 KB block b of n shows block b AND (n - 1). */");
        line(0, "%s_FUNCTION uint32_t %s_wrap(uint32_t offset, uint32_t size)\n{", n, n);
        line(1, "const uint32_t last = (size - 1) | 0x1FFF;\n    return offset > last ? offset & "
                "last : offset;\n}\n");
    }
    for (size_t i = 0; i < e->spec->memory_count; i++) {
        if (can_miss_in(e, i, BANKMAP_READ)) {
            print_locator(e, i);
        }
    }
    line(0, "%s_FUNCTION void %s_show(%s *m, size_t address, uintptr_t bytes)\n{", n, n, n);
    line(1, "m->page[address >> %u] = bytes%s;\n}\n", e->page_bits,
         e->has_floating ? " ? bytes - address + 1 : 0" : " - address");
}

/* Where a place of each window in a row starts, from i. */
static text start_term(const c_export *e, const row_member *row, size_t place)
{
    const bankmap_window *w = &e->spec->windows[row->first];
    const uint32_t first = w->places[place].start;
    const uint32_t step = row->count > 1 ? (uint32_t)w[1].places[place].start - first : 0;
    const uint32_t flip = first ^ w->places[0].start;
    bool is_stepped = step < BM_ADDRESSES && first >= step * (uint32_t)row->number;
    bool is_flipped = place != 0;
    text choices = {""};
    for (uint32_t i = 0; i < row->count; i++) {
        is_stepped = is_stepped && w[i].places[place].start == first + i * step;
        is_flipped = is_flipped && (w[i].places[place].start ^ w[i].places[0].start) == flip;
        text_add(&choices, i + 1 < row->count ? "i == %u ? " : "%.0u",
                 i + 1 < row->count ? (uint32_t)row->number + i : 0);
        text_add(&choices, "0x%04Xu%s", w[i].places[place].start, i + 1 < row->count ? " : " : "");
    }
    if (row->count > 1 && is_flipped) {
        return text_of("(start ^ 0x%04X)", flip);
    }
    if (row->count > 1 && is_stepped) {
        const uint32_t base = first - step * (uint32_t)row->number;
        return text_of(base != 0 ? "(0x%04X + 0x%X * i)" : "(%.0u0x%X * i)", base, step);
    }
    return row->count > 1 ? text_of("(%s)", choices.s) : choices;
}

/* The first rule that holds applies. */
static void print_rules(const c_export *e, const bankmap_window *window,
                        bankmap_direction direction)
{
    const char *lead = direction == BANKMAP_READ ? "bytes = " : "";
    size_t count = 0;
    EACH_RULE(window, direction)
    {
        const text condition = unbracketed(condition_term(e, &rule->condition));
        const text action = (direction == BANKMAP_READ ? page_term : store_term)(e, window, rule);
        if (condition.s[0] == '\0') {
            line(1, count != 0 ? "} else {\n        %s%s;\n    }" : "%s%s;", lead, action.s);
            return;
        }
        line(1, "%sif (%s) {\n        %s%s;", count++ != 0 ? "} else " : "", condition.s, lead,
             action.s);
    }
    line(1, direction == BANKMAP_READ ? "} else {\n        bytes = %s;\n    }" : "}%.0s",
         open_term(e).s);
}

static void print_mapper(c_export *e, const row_member *row)
{
    const bankmap_window *window = &e->spec->windows[row->first];
    const uint32_t page = 1U << e->page_bits;
    const bool is_divided = window->size > page;
    const char *index = row->count > 1 ? ", size_t i" : "";
    const char *n = e->name;
    e->member = row->number;
    line(0, "%s_FUNCTION void %s_%s_%s(%s *m%s%s)\n{", n, n, is_divided ? "part" : "map",
         row->name.s, n, index, is_divided ? ", uint32_t at" : "");
    line(1, "const size_t start = %s;\n    uintptr_t bytes;", unbracketed(start_term(e, row, 0)).s);
    print_rules(e, window, BANKMAP_READ);
    for (size_t i = 0; i < window->place_count; i++) {
        const text start = i == 0 ? text_of("start") : start_term(e, row, i);
        if (window->places[i].answers[BANKMAP_READ]) {
            line(1, "%s_show(m, %s%s, bytes);", n, is_divided ? start.s : unbracketed(start).s,
                 is_divided ? " + at" : "");
        }
    }
    line(0, "}\n");
    if (is_divided) {
        const text call = text_of("%s_part_%s(m%s", n, row->name.s, row->count > 1 ? ", i" : "");
        line(0, "%s_FUNCTION void %s_map_%s(%s *m%s)\n{", n, n, row->name.s, n, index);
        if (window->size == 2 * page) {
            line(1, "%s, 0);\n    %s, 0x%X);\n}\n", call.s, call.s, page);
        } else {
            line(1,
                 "uint32_t at;\n    for (at = 0; at < 0x%Xu; at += 0x%X) {\n        %s, at);\n    "
                 "}\n}\n",
                 window->size, page, call.s);
        }
    }
    e->member = NO_MEMBER;
}

static text map_call(const c_export *e, size_t window)
{
    const row_member *w = &e->windows[window];
    const text index = w->number == e->member ? text_of(", i") : text_of(", %d", w->number);
    return text_of("%s_map_%s(m%s);", e->name, w->name.s, w->number != NO_MEMBER ? index.s : "");
}

static void print_gate(const c_export *e)
{
    const bankmap_hook *hook = bm_hook_of(e->spec);
    const uint32_t count = 1U << e->spec->registers[e->spec->hook_registers[0]].bits;
    printf("    static const uint32_t gates[] = {");
    for (uint32_t i = 0; i < count; i++) {
        printf("%s0x%Xu,", i % 8 == 0 && count > 8 ? "\n        " : &" "[i == 0],
               hook -> gate(hook->context, i));
    }
    line(0, "};");
}

void print_mapping(c_export *e)
{
    const bankmap_spec *spec = e->spec;
    uint32_t covered = 0;
    print_helpers(e);
    for (size_t i = 0; i < spec->window_count; i++) {
        const bankmap_window *w = &spec->windows[i];
        for (size_t p = 0; w->rule_count[BANKMAP_READ] != 0 && p < w->place_count; p++) {
            covered += w->places[p].answers[BANKMAP_READ] ? w->size : 0;
        }
        if (e->windows[i].first == i && w->rule_count[BANKMAP_READ] != 0) {
            print_mapper(e, &e->windows[i]);
        }
    }
    line(0, "/* Derives the pages from the registers. Call it after you have loaded them. */");
    line(0, "%s_FUNCTION void %s_update(%s *m)\n{", e->name, e->name, e->name);
    if (e->gated != 0) {
        print_gate(e);
    }
    if (covered != BM_ADDRESSES) {
        line(1, "uint32_t address;\n    for (address = 0; address <= 0xFFFFu; address += 0x%X) {",
             1U << e->page_bits);
        line(2, "%s_show(m, address, %s);\n    }", e->name, open_term(e).s);
    }
    if (e->gated != 0) {
        line(1, "m->gate = gates[%s & 0x%Xu];", register_term(e, spec->hook_registers[0]).s,
             bm_ones(spec->registers[spec->hook_registers[0]].bits));
    }
    for (size_t i = 0; i < spec->window_count; i++) {
        if (spec->windows[i].rule_count[BANKMAP_READ] != 0) {
            line(1, "%s", map_call(e, i).s);
        }
    }
    line(0, "}\n");
}

text remapping_text(const c_export *e, size_t reg)
{
    text calls = {""};
    size_t count = 0;
    for (size_t i = 0; i < e->spec->window_count; i++) {
        if ((bm_window_signals(&e->spec->windows[i], BANKMAP_READ) >> reg & 1) != 0) {
            text_add(&calls, "%s\n", map_call(e, i).s);
            count++;
        }
    }
    const bool moves_all = (count > 2 && count == e->spec->window_count) ||
                           (e->gated != 0 && reg == e->spec->hook_registers[0]);
    return moves_all || count > 8 ? text_of("%s_update(m);\n", e->name) : calls;
}

void print_remapping(c_export *e, size_t depth, size_t reg)
{
    const text calls = remapping_text(e, reg);
    for (const char *call = calls.s; *call != '\0'; call = strchr(call, '\n') + 1) {
        line(depth, "%.*s", (int)strcspn(call, "\n"), call);
    }
}

bool has_stores(const c_export *e)
{
    bool found = false;
    for (size_t i = 0; i < e->spec->window_count; i++) {
        EACH_RULE(&e->spec->windows[i], BANKMAP_WRITE)
        {
            found = found || rule->memory != BANKMAP_NONE;
        }
    }
    return found;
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

static void print_window_store(c_export *e, const row_member *row)
{
    const bankmap_window *window = &e->spec->windows[row->first];
    const bankmap_rule *first = window->rules[BANKMAP_WRITE];
    e->member = row->number;
    line(0, "%s_FUNCTION void %s_store_%s(%s *m%s, uint32_t at, uint8_t value)\n{", e->name,
         e->name, row->name.s, e->name, row->count > 1 ? ", size_t i" : "");
    if (first->memory == BANKMAP_NONE ||
        (row->count > 1 && !strstr(store_term(e, window, first).s, "[i]"))) {
        line(1, "(void)m, (void)at, (void)value%s;", row->count > 1 ? ", (void)i" : "");
    }
    print_rules(e, window, BANKMAP_WRITE);
    line(0, "}\n");
    e->member = NO_MEMBER;
}

void print_stores(c_export *e)
{
    const bankmap_spec *spec = e->spec;
    const char *n = e->name;
    for (size_t i = 0; i < spec->memory_count; i++) {
        if (can_miss_in(e, i, BANKMAP_WRITE)) {
            print_putter(e, i);
        }
    }
    for (size_t i = 0; i < spec->window_count; i++) {
        if (e->windows[i].first == i && spec->windows[i].rule_count[BANKMAP_WRITE] != 0) {
            print_window_store(e, &e->windows[i]);
        }
    }
    line(0, "%s_FUNCTION void %s_store(%s *m, uint16_t address, uint8_t value)\n{", n, n, n);
    size_t count = 0;
    for (size_t i = 0; i < (size_t)spec->window_count * BANKMAP_MAX_PLACES; i++) {
        const bankmap_window *w = &spec->windows[i / BANKMAP_MAX_PLACES];
        const bankmap_place *place = &w->places[i % BANKMAP_MAX_PLACES];
        const row_member *row = &e->windows[i / BANKMAP_MAX_PLACES];
        if (i % BANKMAP_MAX_PLACES < w->place_count && place->answers[BANKMAP_WRITE] &&
            w->rule_count[BANKMAP_WRITE] != 0) {
            const text test = address_term(&(bankmap_decoder){
                .first = place->start, .last = (uint16_t)(place->start + w->size - 1)});
            line(1, "%sif (%s) {", count++ != 0 ? "} else " : "", test.s[0] != '\0' ? test.s : "1");
            line(2, "%s_store_%s(m%s, address - 0x%04Xu, value);", n, row->name.s,
                 row->count > 1 ? text_of(", %d", row->number).s : "", place->start);
        }
    }
    line(1, "}\n}\n");
}
