#include "export/c_windows.h"

#include "engine/geometry.h"
#include "export/c_memories.h"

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
        EACH_RULE (w, BANKMAP_READ) {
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

/* A bank of the image is one addition away, given a table of each page's origin. Small pages would
 * make that table large. */
static bool slides(const c_export *e, const bankmap_rule *rule)
{
    return rule->memory != BANKMAP_NONE && rule->memory == e->image && !can_miss(e, rule) &&
           rule->bank.field_count != 0 && !e->has_floating && e->page_bits >= 13;
}

static const char *window_name(const bankmap_spec *spec, size_t index)
{
    return spec->windows[index].name;
}

void plan_windows(c_export *e, name_pool *functions)
{
    choose_pages(e);
    for (size_t i = 0; i < e->spec->window_count; i++) {
        EACH_RULE (&e->spec->windows[i], BANKMAP_READ) {
            e->has_origins = e->has_origins || slides(e, rule);
        }
    }
    find_rows(e, &(row_kind){window_name, are_alike}, e->spec->window_count, functions, e->windows);
}

/* The addresses whose reads some window with rules answers. */
static uint32_t mapped_addresses(const bankmap_spec *spec)
{
    uint32_t count = 0;
    for (const bankmap_window *w = spec->windows; w != spec->windows + spec->window_count; w++) {
        for (size_t i = 0; w->rule_count[BANKMAP_READ] != 0 && i < w->place_count; i++) {
            count += w->places[i].answers[BANKMAP_READ] ? w->size : 0;
        }
    }
    return count;
}

static bool needs_show(const c_export *e)
{
    bool found = mapped_addresses(e->spec) != BM_ADDRESSES;
    for (size_t i = 0; i < e->spec->window_count; i++) {
        const bankmap_window *window = &e->spec->windows[i];
        EACH_RULE (window, BANKMAP_READ) {
            found = found || !slides(e, rule) || rule->condition.test_count != 0;
        }
    }
    return found;
}

static void print_page_setters(const c_export *e)
{
    const char *n = e->name;
    if (needs_show(e)) {
        line(0, "%s_FUNCTION void %s_show(%s *m, size_t page, uintptr_t bytes)\n{", n, n, n);
        line(1,
             e->has_floating ? "m->page[page] = bytes ? bytes - (page << %u) + 1 : 0;"
                             : "m->page[page] = bytes - (page << %u);",
             e->page_bits);
        line(0, "}\n");
    }
    if (e->has_origins) {
        line(0, "%s_FUNCTION void %s_slide(%s *m, size_t page, uint32_t offset)\n{", n, n, n);
        line(1, "m->page[page] = m->origin[page] + offset;");
        line(0, "}\n");
    }
}

static uint32_t first_page(const c_export *e, const bankmap_window *window, size_t place)
{
    return (uint32_t)window->places[place].start >> e->page_bits;
}

/* The first page of one place of each window in a row, from i. */
static text page_number_term(const c_export *e, const row_member *row, size_t place)
{
    const bankmap_window *w = &e->spec->windows[row->first];
    const uint32_t first = first_page(e, w, place);
    if (row->count == 1) {
        return text_of("%u", first);
    }
    const uint32_t step = first_page(e, &w[1], place) - first;
    const uint32_t flip = first ^ first_page(e, w, 0);
    bool is_stepped = step < BM_ADDRESSES && first >= step * (uint32_t)row->number;
    bool is_flipped = place != 0;
    text choices = no_text;
    for (uint32_t i = 0; i < row->count; i++) {
        const uint32_t own = first_page(e, &w[i], place);
        is_stepped = is_stepped && own == first + i * step;
        is_flipped = is_flipped && (own ^ first_page(e, &w[i], 0)) == flip;
        if (i + 1 < row->count) {
            text_add(&choices, "i == %u ? %uu : ", (uint32_t)row->number + i, own);
        } else {
            text_add(&choices, "%uu", own);
        }
    }
    if (is_flipped) {
        return text_of("(page ^ %u)", flip);
    }
    if (!is_stepped) {
        return text_of("(%s)", choices.s);
    }
    const uint32_t base = first - step * (uint32_t)row->number;
    const text stride = step == 1 ? text_of("i") : text_of("%u * i", step);
    return base != 0 ? text_of("(%u + %s)", base, stride.s) : stride;
}

static bool is_divided(const c_export *e, const bankmap_window *window)
{
    return window->size >> e->page_bits > 1;
}

/* Sets the page of each of the window's places. */
static void print_showing(const c_export *e, size_t depth, const bankmap_window *window,
                          const bankmap_rule *rule)
{
    const row_member *row = &e->windows[window - e->spec->windows];
    if (slides(e, rule)) {
        line(depth, "const uint32_t offset = %s;",
             unbracketed(offset_term(e, window, rule, is_divided(e, window))).s);
    } else {
        line(depth, "const uintptr_t bytes = %s;", page_term(e, window, rule).s);
    }
    for (size_t i = 0; i < window->place_count; i++) {
        const text first = i == 0 ? text_of("page") : page_number_term(e, row, i);
        const text page = is_divided(e, window) ? text_of("%s + (at >> %u)", first.s, e->page_bits)
                                                : unbracketed(first);
        if (window->places[i].answers[BANKMAP_READ]) {
            line(depth, slides(e, rule) ? "%s_slide(m, %s, offset);" : "%s_show(m, %s, bytes);",
                 e->name, page.s);
        }
    }
}

static text starts_text(const c_export *e, const row_member *row)
{
    text all = no_text;
    for (size_t i = 0; i < row->count; i++) {
        text_join(&all, ", ", text_of("%04Xh", e->spec->windows[row->first + i].places[0].start).s);
    }
    return all;
}

/* A window of several pages is mapped a page at a time. */
static void print_parts_loop(const c_export *e, const row_member *row)
{
    const uint32_t size = e->spec->windows[row->first].size;
    const uint32_t page = 1U << e->page_bits;
    const char *n = e->name;
    const text call = text_of("%s_part_%s(m%s", n, row->name.s, row->count > 1 ? ", i" : "");
    line(0, "%s_FUNCTION void %s_map_%s(%s *m%s)\n{", n, n, row->name.s, n,
         row->count > 1 ? ", size_t i" : "");
    if (size == 2 * page) {
        line(1, "%s, 0);", call.s);
        line(1, "%s, 0x%X);", call.s, page);
    } else {
        line(1, "uint32_t at;");
        line(1, "for (at = 0; at < 0x%Xu; at += 0x%X) {", size, page);
        line(2, "%s, at);", call.s);
        line(1, "}");
    }
    line(0, "}\n");
}

static void print_mapper(c_export *e, const row_member *row)
{
    const bankmap_window *window = &e->spec->windows[row->first];
    const bool has_parts = is_divided(e, window);
    const char *n = e->name;
    e->member = row->number;
    line(0, "%s_FUNCTION void %s_%s_%s(%s *m%s%s)\n{", n, n, has_parts ? "part" : "map",
         row->name.s, n, row->count > 1 ? ", size_t i" : "", has_parts ? ", uint32_t at" : "");
    line(1, "const size_t page = %s; /* %s */", unbracketed(page_number_term(e, row, 0)).s,
         starts_text(e, row).s);
    print_rules(e, window, BANKMAP_READ, print_showing);
    line(0, "}\n");
    if (has_parts) {
        print_parts_loop(e, row);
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
        const char *gap = i == 0 ? "" : " ";
        printf("%s0x%Xu,", i % 8 == 0 && count > 8 ? "\n        " : gap,
               hook->gate(hook->context, i));
    }
    line(0, "};");
}

void print_mapping(c_export *e)
{
    const bankmap_spec *spec = e->spec;
    print_page_setters(e);
    for (size_t i = 0; i < spec->window_count; i++) {
        const bankmap_window *w = &spec->windows[i];
        if (e->windows[i].first == i && w->rule_count[BANKMAP_READ] != 0) {
            print_mapper(e, &e->windows[i]);
        }
    }
    line(0, "/* Derives the pages from the registers. Call it after you have loaded them. */");
    line(0, "%s_FUNCTION void %s_update(%s *m)\n{", e->name, e->name, e->name);
    if (e->gated != 0) {
        print_gate(e);
    }
    if (mapped_addresses(spec) != BM_ADDRESSES) {
        line(1, "size_t page;");
        line(1, "for (page = 0; page < %u; page++) {", BM_ADDRESSES >> e->page_bits);
        line(2, "%s_show(m, page, %s);", e->name, open_term(e).s);
        line(1, "}");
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
    text calls = no_text;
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
