#include "trial/verdict.h"

#include "analysis/notation.h"
#include "analysis/switching.h"
#include "engine/resolve.h"

#include <inttypes.h>

static text counted(uint64_t count, const char *one, const char *many)
{
    return text_of("%" PRIu64 " %s", count, count == 1 ? one : many);
}

static text event_text(const event *e)
{
    return step_text(&(step){.kind = (step_kind)e->kind, .address = e->address, .value = e->value});
}

static text origin_text(const origin *from)
{
    if (!from->has_pc) {
        return text_of("on line %" PRIu32 "%s", from->line,
                       from->is_search ? " in the BIOS's search" : "");
    }
    if (from->is_in_cartridge) {
        return text_of("at PC %04Xh in bank %s", from->pc, number_text(from->bank).s);
    }
    return text_of("at PC %04Xh %s", from->pc,
                   from->is_search ? "in the BIOS's search" : "outside the cartridge");
}

static bool shows_after(const trial *t, const bankmap_spec *spec, const cause *c, uint16_t address)
{
    const bankmap_setup setup = {.image = t->own->setup.image,
                                 .image_size = t->own->setup.image_size};
    bankmap *fresh = must(bankmap_create(spec, &setup, NULL));
    bankmap_write(fresh, address, c->write.value);
    const bankmap_location at = bankmap_locate(fresh, BANKMAP_READ, c->read.address);
    bankmap_destroy(fresh);
    return at.memory == bm_image_memory(spec) && at.offset == c->wanted.offset && !at.undefined;
}

/* An address at which the same value selects the wanted bank on both, found by trying; or -1. */
static int32_t better_address(const trial *t, const cause *c)
{
    const bankmap_spec *specs[] = {t->own->spec, t->other.mapper->spec};
    for (size_t whose = OWN; whose <= OTHER; whose++) {
        for (size_t i = 0; i < specs[whose]->decoder_count; i++) {
            const uint16_t address = bm_usual_address(&specs[whose]->decoders[i]);
            const step write = {.kind = STEP_WRITE, .address = address, .value = c->write.value};
            if (address != c->write.address &&
                (history_stores(&t->histories[OWN], &write) & c->write.stores[OWN]) != 0 &&
                shows_after(t, specs[OWN], c, address) &&
                shows_after(t, specs[OTHER], c, address)) {
                return address;
            }
        }
    }
    return -1;
}

static text advice_on_bank(const trial *t, const names *n, const cause *c)
{
    const char *own = n->of[OWN].s;
    const char *other = n->of[OTHER].s;
    if (c->write.number == 0 || c->write.from.is_search || c->write.kind > STEP_WAIT) {
        return text_of("Select a bank for %04Xh before using it, if both mappers can.",
                       c->read.address);
    }
    if (c->write.stores[OWN] == 0) {
        return text_of("Remove the write: %s ignores it, and %s takes it as a bank switch.", own,
                       other);
    }
    const int32_t address = better_address(t, c);
    if (address >= 0) {
        return text_of("Write to %04Xh instead, which selects that bank on both.",
                       (unsigned)address);
    }
    return c->is_past_the_end ? text_of("Select a bank inside the ROM: this one is past its end, "
                                        "where the two differ.")
                              : text_of("No one write selects that bank on both. Switch it as %s "
                                        "does; `bankmap show` tells how.",
                                        other);
}

static text advice(const trial *t, const names *n, const cause *c)
{
    switch (c->kind) {
    case CAUSE_UNDEFINED:
        return text_of("Set the bank for %04Xh before using it: on %s it is undefined until then.",
                       c->read.address, n->of[c->is_own_undefined ? OWN : OTHER].s);
    case CAUSE_UNMAPPED:
        return text_of("Do not read the cartridge's slot there: %s has no window at %04Xh.",
                       n->of[OWN].s, c->read.address);
    case CAUSE_CONTENTS:
        return text_of(
            "Do without it: the two do not have the same RAM, flash or register at %04Xh.",
            c->read.address);
    default:
        return advice_on_bank(t, n, c);
    }
}

/* OUT (n),A puts A on the high address lines, which most boards ignore. */
static bool has_wide_ports(const bankmap_spec *spec)
{
    bool has = false;
    for (const bankmap_decoder *d = spec->decoders; d != spec->decoders + spec->decoder_count;
         d++) {
        has = has || (d->space == BANKMAP_PORT_SPACE &&
                      !is_short_port(d, bm_bits_read(d, BANKMAP_ADDRESS_BUS)));
    }
    return has;
}

static text cause_text(const trial *t, const cause *c)
{
    if (c->kind == CAUSE_UNDEFINED) {
        return text_of("A register is used before it is set, in %s.",
                       counted(c->reads, "read", "reads").s);
    }
    if (c->write.number == 0) {
        return text_of("The two differ from power-on, in %s.",
                       counted(c->reads, "read", "reads").s);
    }
    const bool is_narrow = c->write.kind == STEP_OUT && !has_wide_ports(t->own->spec) &&
                           !has_wide_ports(t->other.mapper->spec);
    text said = text_of("The step '%s'", event_text(&c->write).s);
    if (c->write.kind == STEP_WRITE) {
        said = text_of("The write of %02Xh to %04Xh", c->write.value, c->write.address);
    } else if (c->write.kind == STEP_OUT) {
        said = text_of("The write of %02Xh to port %02Xh", c->write.value,
                       is_narrow ? c->write.address & 0xFFU : c->write.address);
    }
    text_add(&said, " %s %s.", origin_text(&c->write.from).s,
             c->kind == CAUSE_BANK ? "leaves the wrong bank in place" : "has another effect");
    text_add(&said, " It happened %s",
             c->times == 1 ? "once" : counted(c->times, "time", "times").s);
    if (c->lowest != c->highest && !is_narrow) {
        text_add(&said, ", at addresses in %s,", range_text(c->lowest, c->highest).s);
    }
    text_add(&said, " and spoiled %s.", counted(c->reads, "read", "reads").s);
    return said;
}

static text example_of(const names *n, const cause *c)
{
    return text_of("%s gives %02Xh on %s (%s) and %02Xh on %s (%s).", event_text(&c->read).s,
                   c->values[OWN], n->of[OWN].s, c->sources[OWN].s, c->values[OTHER],
                   n->of[OTHER].s, c->sources[OTHER].s);
}

static json_t *event_json(const event *e)
{
    const origin *from = &e->from;
    return e->number == 0
               ? NULL
               : json_pack("{si si so* so* so* sb}", "address", e->address, "value", e->value,
                           "line", from->has_pc ? NULL : json_integer(from->line), "pc",
                           from->has_pc ? json_integer(from->pc) : NULL, "bank",
                           from->is_in_cartridge ? json_integer(from->bank) : NULL, "bios",
                           from->is_search);
}

static json_t *causes_of(const trial *t, const names *n)
{
    static const char *const kinds[] = {"bank", "contents", "unmapped", "undefined"};
    json_t *all = must(json_array());
    for (const cause *c = t->causes; c != t->causes + t->cause_count; c++) {
        const text example =
            text_of("First seen %s: %s", origin_text(&c->read.from).s, example_of(n, c).s);
        json_array_append_new(
            all, json_pack("{ss so so so so? so sI sI}", "kind", kinds[c->kind], "text",
                           string_of(cause_text(t, c).s), "example", string_of(example.s), "advice",
                           string_of(advice(t, n, c).s), "write", event_json(&c->write), "read",
                           event_json(&c->read), "times", (json_int_t)c->times, "reads",
                           (json_int_t)c->reads));
    }
    return all;
}

/* The smallest bank that the software's own mapper switches, but at least 8 KB. */
static uint32_t bank_size_of(const bankmap_spec *spec)
{
    uint32_t smallest = UINT32_MAX;
    for (const bankmap_window *w = spec->windows; w != spec->windows + spec->window_count; w++) {
        for (const bankmap_rule *r = w->rules[BANKMAP_READ];
             r != w->rules[BANKMAP_READ] + w->rule_count[BANKMAP_READ]; r++) {
            const bool is_banked = r->memory == bm_image_memory(spec) && r->bank.field_count != 0;
            smallest = is_banked ? bm_min(smallest, 1U << r->bank_bits) : smallest;
        }
    }
    return smallest != UINT32_MAX ? bm_max(smallest, BM_PAGE_SIZE) : BM_PAGE_SIZE;
}

static json_t *coverage_of(const trial *t)
{
    const uint64_t size = t->own->setup.image_size;
    const uint32_t bank_size = bank_size_of(t->own->spec);
    const uint64_t banks = (size + bank_size - 1) / bank_size;
    uint64_t seen = 0;
    for (uint64_t page = 0, uncounted = 0; page * BM_PAGE_SIZE < size; page++) {
        const uint64_t bank = page * BM_PAGE_SIZE / bank_size;
        if ((t->seen[page / 8] >> page % 8 & 1) != 0 && bank >= uncounted) {
            uncounted = bank + 1;
            seen++;
        }
    }
    text said = text_of("Covered: %s, and reads from %" PRIu64 " of %s.",
                        counted(t->switches, "bank switch", "bank switches").s, seen,
                        counted(banks, "bank", "banks").s);
    if (t->ignored_probes != 0) {
        text_add(&said, " Left out: %s by the BIOS that %s.",
                 counted(t->ignored_probes, "probe", "probes").s,
                 t->ignored_probes == 1 ? "differs" : "differ");
    }
    if (t->unlisted_reads != 0) {
        text_add(&said, " Further causes, which spoiled %s, are not listed.",
                 counted(t->unlisted_reads, "read", "reads").s);
    }
    if (size > bankmap_capacity(t->other.mapper->spec)) {
        text_add(&said, " The image is larger than the %s that %s can address.",
                 size_text(bankmap_capacity(t->other.mapper->spec)).s, t->other.mapper->spec->name);
    }
    return json_pack("{so sI sI sI sI sI}", "text", string_of(said.s), "reads",
                     (json_int_t)t->reads, "switches", (json_int_t)t->switches, "banks_seen",
                     (json_int_t)seen, "banks", (json_int_t)banks, "probes",
                     (json_int_t)t->ignored_probes);
}

static json_t *headline_of_trace(const trial *t, const names *n, const char *file)
{
    const cause *c = t->causes;
    if (t->cause_count == 0) {
        const text summary = text_of("%s: all %" PRIu64 " reads give the same on %s and %s.", file,
                                     t->reads, n->of[OWN].s, n->of[OTHER].s);
        return json_pack("{ss so}", "verdict", "same", "summary", string_of(summary.s));
    }
    const text summary =
        text_of("%s:%" PRIu32 ": the first read that %s: %s", file, c->read.from.line,
                c->values[OWN] != c->values[OTHER] ? "differs" : "may differ", example_of(n, c).s);
    const text blame = c->write.number == 0
                           ? text_of("No write caused it: the two differ there from power-on.")
                           : text_of("%s:%" PRIu32 ": caused by: %s", file, c->write.from.line,
                                     event_text(&c->write).s);
    return json_pack("{ss so sI so sI}", "verdict", "differs", "summary", string_of(summary.s),
                     "line", (json_int_t)c->read.from.line, "cause", string_of(blame.s),
                     "cause_line", (json_int_t)c->write.from.line);
}

static json_t *headline_of_game(const trial *t, const names *n)
{
    const char *verdict = "differs";
    text summary = text_of("%s: the game goes wrong, for %s.", n->of[OTHER].s,
                           counted(t->cause_count, "reason", "reasons").s);
    if (t->cause_count == 0) {
        verdict = t->reads != 0 ? "same" : "untried";
        summary = text_of(t->reads != 0 ? "%s: the game runs as it does on %s."
                                        : "%s: not tried, since the game never started on %s.",
                          n->of[OTHER].s, n->of[OWN].s);
    }
    return json_pack("{ss so}", "verdict", verdict, "summary", string_of(summary.s));
}

json_t *verdict_of(const trial *t, const char *file)
{
    const names n = names_of(t->own->spec, t->other.mapper->spec);
    json_t *verdict = must(file ? headline_of_trace(t, &n, file) : headline_of_game(t, &n));
    json_object_set_new(verdict, "mapper", string_of(t->other.mapper->spec->name));
    json_object_set_new(verdict, "causes", causes_of(t, &n));
    json_object_set_new(verdict, "coverage", coverage_of(t));
    return verdict;
}

void print_verdict(const json_t *verdict)
{
    size_t i = 0;
    const json_t *item = NULL;
    print_line(stdout, "%s", string_at(verdict, "summary"));
    if (json_object_get(verdict, "cause")) {
        print_line(stdout, "%s", string_at(verdict, "cause"));
    }
    json_array_foreach (json_object_get(verdict, "causes"), i, item) {
        const text number = text_of("%3zu. ", i + 1);
        print_folded(number.s, string_at(item, "text"));
        print_folded("     ", string_at(item, "example"));
        print_folded("     ", string_at(item, "advice"));
    }
    print_folded("  ", string_at(json_object_get(verdict, "coverage"), "text"));
}
