#include "export/c_accesses.h"

#include "export/c_stores.h"
#include "export/c_windows.h"

#include <stdlib.h>

/* Stores that one piece of code makes: one, or one for each register of a row. */
typedef struct store_group {
    const bankmap_decoder *first;
    bankmap_decoder addresses;
    address_set set;
    text index; /* gives i from the address; "" for one store */
} store_group;

static uint64_t decoders_where(const c_export *e, bankmap_space space, bankmap_direction direction,
                               uint32_t actions)
{
    uint64_t found = 0;
    for (size_t i = 0; i < e->spec->decoder_count; i++) {
        const bankmap_decoder *d = &e->spec->decoders[i];
        found |= (uint64_t)(bm_serves(d, space, direction) && (actions >> d->action & 1) != 0) << i;
    }
    return found;
}

static bool overlaps(const address_set *set, const bankmap_decoder *d)
{
    uint32_t address = d->first;
    while (address <= d->last && !(bm_decodes(d, address, 1) && address_set_has(set, address))) {
        address++;
    }
    return address <= d->last;
}

/* The registers that a store reads, and an earlier one at the same address may have changed. */
static uint32_t racing_registers(const c_export *e, uint64_t stores)
{
    uint32_t racing = 0;
    while (stores != 0) {
        const bankmap_decoder *d = &e->spec->decoders[bm_take_lowest(&stores)];
        const uint32_t changed =
            1U << d->target |
            (e->gated != 0 && d->target == e->spec->hook_registers[0] ? e->gated : 0);
        address_set set = {{0}};
        address_set_add_decoder(&set, d);
        for (uint64_t later = stores; later != 0;) {
            const bankmap_decoder *other = &e->spec->decoders[bm_take_lowest(&later)];
            const uint32_t read = bm_decoder_signals(other) & changed;
            racing |= read != 0 && overlaps(&set, other) ? read : 0;
        }
    }
    return racing;
}

static text new_value(const c_export *e, const bankmap_decoder *d)
{
    const uint32_t kept = bm_ones(e->spec->registers[d->target].bits) & ~d->value.driven;
    const text value = value_term(e, &d->value);
    return kept != 0 ? text_of("((%s & 0x%Xu) | %s)", register_term(e, d->target).s, kept, value.s)
                     : value;
}

static text store_text(c_export *e, const bankmap_decoder *d)
{
    e->member = e->registers[d->target].number;
    const text all =
        both(both(condition_term(e, &d->condition), new_value(e, d)), remapping_text(e, d->target));
    e->member = NO_MEMBER;
    return all;
}

/* Whether some address lines give each store's register number, less one constant. */
static bool lines_give_number(const c_export *e, uint64_t members, uint32_t shift, uint32_t lines,
                              int *bias)
{
    bool fits = true;
    *bias = INT16_MAX;
    while (fits && members != 0) {
        const bankmap_decoder *d = &e->spec->decoders[bm_take_lowest(&members)];
        for (uint32_t at = d->first; fits && at <= d->last; at++) {
            const int own = e->registers[d->target].number - (int)(at >> shift & lines);
            *bias = *bias == INT16_MAX && bm_decodes(d, at, 1) ? own : *bias;
            fits = own == *bias || !bm_decodes(d, at, 1);
        }
    }
    return fits;
}

static bool find_index(const c_export *e, uint64_t members, text *index)
{
    const uint32_t mask = bm_ones(bm_lines_for((uint32_t)__builtin_popcountll(members)));
    for (uint32_t choice = 0; choice < 2 * 16; choice++) {
        const uint32_t shift = choice / 2;
        const uint32_t lines = choice % 2 == 0 ? mask : 2 * mask + 1;
        int bias = 0;
        if (lines_give_number(e, members, shift, lines, &bias)) {
            *index = shift != 0 ? text_of("(size_t)address >> %u & %u", shift, lines)
                                : text_of("(size_t)address & %u", lines);
            *index = bias != 0 ? text_of("(%s) %c %d", index->s, bias < 0 ? '-' : '+',
                                         bias < 0 ? -bias : bias)
                               : *index;
            return true;
        }
    }
    return false;
}

/* Whether one of some earlier stores at the same address reads what this one sets. */
static bool is_read_before(const c_export *e, uint64_t earlier, const bankmap_decoder *d)
{
    address_set set = {{0}};
    bool found = false;
    address_set_add_decoder(&set, d);
    while (earlier != 0 && !found) {
        const bankmap_decoder *other = &e->spec->decoders[bm_take_lowest(&earlier)];
        const uint32_t read = bm_decoder_signals(other);
        found = ((read & ~e->saved) >> d->target & 1) != 0 && overlaps(&set, other);
    }
    return found;
}

/* Takes the first of the stores, with its likes in the rest of its row if an index can pick them. A
 * store never passes another to its own register. */
static store_group take_group(c_export *e, uint64_t *stores)
{
    const size_t lowest = bm_take_lowest(stores);
    store_group one = {.first = &e->spec->decoders[lowest], .addresses = e->spec->decoders[lowest]};
    const row_member *row = &e->registers[one.first->target];
    const text wanted = store_text(e, one.first);
    uint64_t members = UINT64_C(1) << lowest;
    uint32_t seen = 1U << one.first->target;
    address_set_add_decoder(&one.set, one.first);
    store_group all = one;
    for (uint64_t rest = *stores; rest != 0 && row->count > 1;) {
        const size_t i = bm_take_lowest(&rest);
        const bankmap_decoder *d = &e->spec->decoders[i];
        if ((seen >> d->target & 1) == 0 && e->registers[d->target].first == row->first &&
            !is_read_before(e, *stores & ((UINT64_C(1) << i) - 1) & ~members, d) &&
            strcmp(store_text(e, d).s, wanted.s) == 0) {
            members |= UINT64_C(1) << i;
            address_set_add_decoder(&all.set, d);
        }
        seen |= 1U << d->target;
    }
    if (bm_is_power_of_two(members) || !as_one_decoder(&all.set, &all.addresses) ||
        !find_index(e, members, &all.index)) {
        return one;
    }
    *stores &= ~members;
    return all;
}

static void open_if(size_t depth, text test)
{
    line(depth, test.s[0] != '\0' ? "if (%s) {" : "%s{", unbracketed(test).s);
}

static bool is_indexed(const store_group *g)
{
    return g->index.s[0] != '\0';
}

/* A constant is mostly there already, and then nothing need move. */
static text store_condition(const c_export *e, const bankmap_decoder *d)
{
    const text condition = condition_term(e, &d->condition);
    if (d->value.field_count != 0 || remapping_text(e, d->target).s[0] == '\0') {
        return condition;
    }
    return both(condition,
                text_of("%s_RARE((%s & 0x%Xu) != 0x%Xu)", e->name, register_term(e, d->target).s,
                        d->value.driven, d->value.constant));
}

static void print_store(c_export *e, size_t depth, const bankmap_decoder *d)
{
    line(depth, "%s = (%s)%s;", register_term(e, d->target).s,
         type_for(e->spec->registers[d->target].bits), new_value(e, d).s);
    print_remapping(e, depth, d->target);
}

static void print_group(c_export *e, const store_group *g)
{
    e->member = is_indexed(g) ? e->registers[g->first->target].number : NO_MEMBER;
    const text condition = store_condition(e, g->first);
    if (condition.s[0] == '\0') {
        print_store(e, 2, g->first);
    } else {
        open_if(2, condition);
        print_store(e, 3, g->first);
        line(2, "}");
    }
    e->member = NO_MEMBER;
}

/* Groups that one test of the address leads to. */
typedef struct store_block {
    const store_group *groups[BANKMAP_MAX_DECODERS];
    size_t count;
    const store_group *indexed; /* one of them that needs i, or NULL */
    bool is_last_there;         /* no later store answers at any of its addresses */
} store_block;

/* Takes the first of the groups that are left, and later ones at the same addresses. */
static store_block take_block(const store_group *groups, uint64_t *left)
{
    const store_group *first = &groups[bm_take_lowest(left)];
    store_block block = {{first}, 1, is_indexed(first) ? first : NULL, true};
    for (uint64_t rest = *left; rest != 0 && block.is_last_there;) {
        const size_t i = bm_take_lowest(&rest);
        const store_group *g = &groups[i];
        const bool shares_index =
            !block.indexed || !is_indexed(g) || strcmp(g->index.s, block.indexed->index.s) == 0;
        if (shares_index && memcmp(&g->set, &first->set, sizeof g->set) == 0) {
            block.groups[block.count++] = g;
            block.indexed = is_indexed(g) ? g : block.indexed;
            *left &= ~(UINT64_C(1) << i);
        } else {
            block.is_last_there = !overlaps(&first->set, &g->addresses);
        }
    }
    return block;
}

static void print_block(c_export *e, const store_block *block, bool may_return)
{
    const bankmap_decoder *first = block->groups[0]->first;
    const text where = address_test(&block->groups[0]->addresses, "0x");
    if (block->count == 1 && !block->indexed) {
        open_if(1, both(where, store_condition(e, first)));
        print_store(e, 2, first);
    } else {
        /* Most writes to a cartridge are for its bank registers. */
        const bool is_likely = block->indexed && first->action == BANKMAP_SET && where.s[0] != '\0';
        open_if(1, is_likely ? text_of("%s_LIKELY(%s)", e->name, where.s) : where);
        if (block->indexed) {
            line(2, "const size_t i = %s;", block->indexed->index.s);
        }
        for (size_t i = 0; i < block->count; i++) {
            print_group(e, block->groups[i]);
        }
    }
    if (may_return && block->is_last_there) {
        line(2, "return;");
    }
    line(1, "}");
}

/* All stores see the registers as they were, so those that race are copied first. */
static void print_copies(c_export *e, uint64_t stores)
{
    const uint32_t racing = racing_registers(e, stores);
    for (uint32_t rest = racing; rest != 0;) {
        const uint8_t reg = (uint8_t)bm_take_lowest32(&rest);
        const bankmap_value whole = {
            .field_count = 1, .fields = {{.signal = reg, .width = e->spec->registers[reg].bits}}};
        line(1, "const uint32_t %s = %s;", saved_term(e, reg).s,
             unbracketed(value_term(e, &whole)).s);
    }
    e->saved = racing;
}

static void print_register_stores(c_export *e, uint64_t stores, bool may_return)
{
    store_group *groups = must(calloc(BANKMAP_MAX_DECODERS, sizeof *groups));
    uint64_t left = 0;
    for (size_t count = 0; stores != 0; count++) {
        groups[count] = take_group(e, &stores);
        left |= UINT64_C(1) << count;
    }
    while (left != 0) {
        const store_block block = take_block(groups, &left);
        print_block(e, &block, may_return && left != 0);
    }
    free(groups);
    e->saved = 0;
}

static text firing_term(const c_export *e, const bankmap_decoder *d)
{
    return both(address_test(d, "0x"), condition_term(e, &d->condition));
}

/* Memory sees a write first, unless a register or a device takes it. */
static void print_memory_store(const c_export *e, uint64_t decoders)
{
    address_set always = {{0}};
    bankmap_decoder merged;
    uint64_t blockers = 0;
    uint64_t plain = 0;
    for (uint64_t rest = decoders; rest != 0;) {
        const size_t i = bm_take_lowest(&rest);
        const bankmap_decoder *d = &e->spec->decoders[i];
        blockers |= (uint64_t)!d->through << i;
        if (!d->through && d->condition.test_count == 0) {
            plain |= UINT64_C(1) << i;
            address_set_add_decoder(&always, d);
        }
    }
    const bool takes_all = blockers == decoders;
    const bool is_merged = as_one_decoder(&always, &merged);
    blockers &= is_merged ? ~plain : UINT64_MAX;
    if (blockers == 0 && !is_merged) {
        line(1, "%s_store(m, address, value);", e->name);
        return;
    }
    printf("    if (");
    for (bool is_first = true; is_first || blockers != 0; is_first = false) {
        const text test = firing_term(
            e, is_first && is_merged ? &merged : &e->spec->decoders[bm_take_lowest(&blockers)]);
        printf("%s!(%s)", is_first ? "" : " &&\n        ", test.s[0] != '\0' ? test.s : "1");
    }
    line(0, ") {");
    line(2, "%s_store(m, address, value);", e->name);
    if (takes_all) {
        line(2, "return;");
    }
    line(1, "}");
}

/* Whether code for these decoders surely names the address, the value and the mapper. */
static void print_unused(const c_export *e, uint64_t decoders, bool has_value)
{
    bool uses_address = false;
    bool uses_value = !has_value;
    for (uint64_t rest = decoders; rest != 0;) {
        const bankmap_decoder *d = &e->spec->decoders[bm_take_lowest(&rest)];
        uses_address =
            uses_address || (d->action != BANKMAP_GET && address_test(d, "0x").s[0] != '\0' &&
                             e->registers[d->target].count == 1);
        uses_address = uses_address || (bm_is_store(d) && d->first != 0);
        uses_value = uses_value || (bm_value_signals(&d->value) >> BANKMAP_DATA_BUS & 1) != 0;
    }
    if (!uses_address || !uses_value) {
        line(1, "(void)m, (void)address%s;", has_value ? ", (void)value" : "");
    }
}

static void print_write(c_export *e, bankmap_space space, const char *name, uint64_t among)
{
    const uint64_t stores = among & decoders_where(e, space, BANKMAP_WRITE, 1 << BANKMAP_SET);
    const uint64_t devices = among & decoders_where(e, space, BANKMAP_WRITE, 1 << BANKMAP_DEVICE);
    const bool reaches_memory =
        space == BANKMAP_MEMORY_SPACE && among == UINT64_MAX && has_stores(e);
    line(0, "%s_FUNCTION void %s_%s(%s *m, uint16_t address, uint8_t value)\n{", e->name, e->name,
         name, e->name);
    print_copies(e, stores);
    if (reaches_memory) {
        print_memory_store(e, stores | devices);
    } else {
        print_unused(e, stores | devices, true);
    }
    for (uint64_t rest = devices; rest != 0;) {
        const bankmap_decoder *d = &e->spec->decoders[bm_take_lowest(&rest)];
        open_if(1, firing_term(e, d));
        line(2, "%s_WRITE_%s(m, address, value);\n    }", e->name, e->devices[d->target].s);
    }
    print_register_stores(e, stores, true);
    line(0, "}\n");
}

static text answer_term(const c_export *e, const bankmap_decoder *d)
{
    const uint32_t floating = ~d->value.driven & UINT8_MAX;
    if (d->action == BANKMAP_DEVICE) {
        return text_of("%s_READ_%s(m, address)", e->name, e->devices[d->target].s);
    }
    const text value = value_term(e, &d->value);
    if (floating == 0) {
        return text_of("(uint8_t)%s", value.s);
    }
    return e->spec->open_bus_is_address
               ? text_of("(uint8_t)(%s | (address >> 8 & 0x%02Xu))", value.s, floating)
               : text_of("(uint8_t)(%s | 0x%02Xu)", value.s, floating & e->spec->open_bus);
}

static void print_read(c_export *e, bankmap_space space, const char *name)
{
    const uint64_t stores = decoders_where(e, space, BANKMAP_READ, 1 << BANKMAP_SET_ON_READ);
    uint64_t answers =
        decoders_where(e, space, BANKMAP_READ, 1 << BANKMAP_GET | 1 << BANKMAP_DEVICE);
    line(0, "%s_FUNCTION uint8_t %s_%s(%s *m, uint16_t address)\n{", e->name, e->name, name,
         e->name);
    if (space == BANKMAP_MEMORY_SPACE) {
        line(1, "const size_t at = address;");
    }
    print_copies(e, stores);
    if (space == BANKMAP_PORT_SPACE) {
        print_unused(e, stores, false);
    }
    print_register_stores(e, stores, false);
    while (answers != 0) {
        const bankmap_decoder *d = &e->spec->decoders[bm_take_lowest(&answers)];
        open_if(1, firing_term(e, d));
        line(2, "return %s;\n    }", answer_term(e, d).s);
    }
    if (space == BANKMAP_PORT_SPACE) {
        line(1, "return %s;", floating_term(e));
    } else if (e->has_floating) {
        line(1, "return m->page[at >> %u] ? *(const uint8_t *)(m->page[at >> %u] + at - 1) : %s;",
             e->page_bits, e->page_bits, floating_term(e));
    } else {
        line(1, "return *(const uint8_t *)(m->page[at >> %u] + at);", e->page_bits);
    }
    line(0, "}\n");
}

void print_accesses(c_export *e)
{
    uint64_t snooping = 0;
    for (size_t i = 0; i < e->spec->decoder_count; i++) {
        snooping |= (uint64_t)e->spec->decoders[i].any_slot << i;
    }
    print_read(e, BANKMAP_MEMORY_SPACE, "read");
    print_write(e, BANKMAP_MEMORY_SPACE, "write", UINT64_MAX);
    print_read(e, BANKMAP_PORT_SPACE, "in");
    print_write(e, BANKMAP_PORT_SPACE, "out", UINT64_MAX);
    if (snooping != 0) {
        line(0, "/* A write made while another slot is selected. */");
        print_write(e, BANKMAP_MEMORY_SPACE, "snoop", snooping);
    }
}
