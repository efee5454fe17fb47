#include "export/c_stores.h"

#include "export/c_memories.h"

bool has_stores(const c_export *e)
{
    bool found = false;
    for (size_t i = 0; i < e->spec->window_count; i++) {
        EACH_RULE (&e->spec->windows[i], BANKMAP_WRITE) {
            found = found || rule->memory != BANKMAP_NONE;
        }
    }
    return found;
}

static void print_store(const c_export *e, size_t depth, const bankmap_window *window,
                        const bankmap_rule *rule)
{
    line(depth, "%s;", store_term(e, window, rule).s);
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
    print_rules(e, window, BANKMAP_WRITE, print_store);
    line(0, "}\n");
    e->member = NO_MEMBER;
}

static void print_branch(const c_export *e, size_t window, const bankmap_decoder *where,
                         text position, size_t *branches)
{
    const row_member *row = &e->windows[window];
    const text test = address_test(where, "0x");
    line(1, "%sif (%s) {", (*branches)++ != 0 ? "} else " : "", test.s[0] != '\0' ? test.s : "1");
    line(2, "%s_store_%s(m%s, %s, value);", e->name, row->name.s,
         row->count > 1 ? text_of(", %d", row->number).s : "", position.s);
}

/* One branch for all the places of a window, if one test finds them and their low lines give the
 * position. Otherwise a branch for each. */
static void print_store_branches(const c_export *e, size_t window, size_t *branches)
{
    const bankmap_window *w = &e->spec->windows[window];
    address_set set = {{0}};
    bankmap_decoder all;
    bool is_aligned = bm_is_power_of_two(w->size);
    for (const bankmap_place *p = w->places; p != w->places + w->place_count; p++) {
        if (p->answers[BANKMAP_WRITE]) {
            address_set_add_range(&set, p->start, p->start + w->size - 1);
            is_aligned = is_aligned && p->start % w->size == 0;
        }
    }
    if (is_aligned && as_one_decoder(&set, &all)) {
        print_branch(e, window, &all, text_of("address & 0x%Xu", w->size - 1), branches);
        return;
    }
    for (const bankmap_place *p = w->places; p != w->places + w->place_count; p++) {
        const bankmap_decoder one = {.first = p->start, .last = (uint16_t)(p->start + w->size - 1)};
        if (p->answers[BANKMAP_WRITE]) {
            print_branch(e, window, &one, text_of("address - 0x%04Xu", p->start), branches);
        }
    }
}

void print_stores(c_export *e)
{
    const bankmap_spec *spec = e->spec;
    const char *n = e->name;
    for (size_t i = 0; i < spec->window_count; i++) {
        if (e->windows[i].first == i && spec->windows[i].rule_count[BANKMAP_WRITE] != 0) {
            print_window_store(e, &e->windows[i]);
        }
    }
    line(0, "%s_FUNCTION void %s_store(%s *m, uint16_t address, uint8_t value)\n{", n, n, n);
    size_t branches = 0;
    for (size_t i = 0; i < spec->window_count; i++) {
        if (spec->windows[i].rule_count[BANKMAP_WRITE] != 0) {
            print_store_branches(e, i, &branches);
        }
    }
    line(1, "}\n}\n");
}
