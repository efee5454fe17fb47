#include "compare/words.h"

#include "compare/sets.h"

/* "6000h with any value; 6001h with the value 00h" */
static text writes_text(const model *m, bdd accesses, bankmap_space space)
{
    enum { MOST_PARTS = 4 };
    const address_set all = addresses_in(m, accesses);
    const address_set any = values_in(m, accesses);
    text list = no_text;
    for (size_t parts = 0; accesses != NEVER && parts < MOST_PARTS; parts++) {
        bdd values = NEVER;
        const address_set addresses = addresses_in(m, take_alike(m, &accesses, &values));
        const address_set taken = values_in(m, values);
        text_join(
            &list, "; ",
            text_of("%s with %s", address_set_text(&addresses, space).s, value_set_text(&taken).s)
                .s);
    }
    return accesses == NEVER ? list
                             : text_of("%s with %s, but for some pairs of address and value",
                                       address_set_text(&all, space).s, value_set_text(&any).s);
}

text heading_text(const names *n, const finding *f)
{
    static const char *const headings[] = {"Reset state", "Windows and mirrors", "decodes",
                                           "ignores", "Image size"};
    if (f->is_addition) {
        return text_of("What %s adds", n->of[SIDE_B].s);
    }
    return f->key.group == DECODED_WRITES || f->key.group == IGNORED_WRITES
               ? text_of("Writes that %s %s", n->of[SIDE_A].s, headings[f->key.group])
               : text_of("%s", headings[f->key.group]);
}

static text size_clause(const pair *p, const finding *f)
{
    const size_list *list = &p->m->sizes;
    uint32_t last = 0;
    bool has_power = false;
    for (uint32_t i = 0; i < list->count; i++) {
        const bool shows = bdd_meets(f->sizes, word_matches(&p->m->v.size, UINT32_MAX, i));
        has_power = has_power || (shows && bm_is_power_of_two(list->at[i]));
        last = shows ? i : last;
    }
    const text from = size_text(f->from_size - SIZE_STEP);
    if (list->count == 1) {
        return no_text;
    }
    if (last + 1 == list->count || list->at[last] >= largest_size(p->m->specs[SIDE_A])) {
        return f->from_size == SIZE_STEP ? text_of(" Matters at any ROM size.")
                                         : text_of(" Matters once the ROM exceeds %s.", from.s);
    }
    const bool is_exact = list->at[last] + SIZE_STEP == list->at[last + 1];
    return text_of(" Matters for ROMs %s%s %s%s.",
                   f->from_size != SIZE_STEP ? text_of("over %s and ", from.s).s : "",
                   is_exact ? "up to" : "under", size_text(list->at[last + !is_exact]).s,
                   has_power ? "" : " whose size is no power of two");
}

static text input_text(const model *m, const finding *f, const char *places, const char *a,
                       const char *b)
{
    const finding_key *key = &f->key;
    const address_set addresses = addresses_in(m, f->accesses);
    const bool is_read = key->kind == STEP_READ || key->kind == STEP_IN;
    const bankmap_space space = step_space((step_kind)key->kind);
    text words = is_read ? address_set_text(&addresses, space) : writes_text(m, f->accesses, space);
    const char *access = is_read ? "read" : "write";
    if (key->kind == STEP_SNOOP) {
        text_add(&words, ": a write made to another slot can part them at %s.", places);
    } else if (key->decoded != (1 << SIDE_A | 1 << SIDE_B)) {
        text_add(&words, ": a register only on %s. A %s there changes %s.",
                 key->decoded == 1 << SIDE_A ? a : b, access, places);
    } else {
        text_add(&words, ": a %s there can select another bank at %s.", access, places);
    }
    if (strcmp(key->transfers[SIDE_A], key->transfers[SIDE_B]) != 0) {
        text_add(&words, " %s latches %s; %s latches %s.", a,
                 key->transfers[SIDE_A][0] != '\0' ? key->transfers[SIDE_A] : "no bus bits", b,
                 key->transfers[SIDE_B][0] != '\0' ? key->transfers[SIDE_B] : "no bus bits");
    }
    return words;
}

static text undefined_text(const pair *p, const finding *f, const char *places, const char *unsure)
{
    bool is_at_once = false;
    for (size_t i = 0; i < p->site_count; i++) {
        is_at_once = is_at_once || bdd_meets(f->goals[i], p->m->start);
    }
    return is_at_once ? text_of("At power-on, %s is undefined on %s only.", places, unsure)
                      : text_of("%s can be undefined on %s only, until it is set. That is hidden "
                                "at power-on, and another write exposes it.",
                                places, unsure);
}

static text shapes_text(const finding *f, const address_set *where, const char *places,
                        const char *a, const char *b)
{
    const text own = shape_text(f->key.shapes[SIDE_A], where);
    const text other = shape_text(f->key.shapes[SIDE_B], where);
    if (f->key.effect == FILLS_OPEN_BUS && f->key.shapes[SIDE_A].kind != SHAPE_OPEN) {
        return text_of("%s: when %s has open bus there, %s can have %s.", places, a, b, other.s);
    }
    return strcmp(own.s, other.s) == 0
               ? text_of("%s: each has %s, but they show different things from power-on.", places,
                         own.s)
               : text_of("%s: %s has %s; %s has %s.", places, a, own.s, b, other.s);
}

static text subject_text(const pair *p, const finding *f, const char *a, const char *b)
{
    const address_set where = places_in(p->m, f->places);
    const text places = address_set_text(&where, (bankmap_space)f->key.space);
    if (f->key.has_input) {
        return f->key.kind == STEP_RESET
                   ? text_of("After a reset, %s can show something else.", places.s)
                   : input_text(p->m, f, places.s, a, b);
    }
    switch (f->key.effect) {
    case PAST_END:
        return text_of("A bank past the end of the ROM shows something else at %s.", places.s);
    case STORE_LOST:
    case STORE_ADDED:
        return text_of("%s: a write can reach memory only on %s.", places.s,
                       f->key.effect == STORE_LOST ? a : b);
    case STORE_MOVED:
        return text_of("%s: a write is stored elsewhere, or kept differently.", places.s);
    case FLASH_ADDED:
        return text_of("%s: writes reach a flash chip only on %s. It ignores all but its commands.",
                       places.s, b);
    case OTHER_CHIP:
        return text_of("%s: the flash chips answer commands differently.", places.s);
    case UNDEFINED_ON_A:
    case UNDEFINED_ON_B:
        return undefined_text(p, f, places.s, f->key.effect == UNDEFINED_ON_A ? a : b);
    default:
        return f->key.group == RESET_STATE
                   ? text_of("At power-on, %s shows something else.", places.s)
                   : shapes_text(f, &where, places.s, a, b);
    }
}

text finding_text(const names *n, const pair *p, const finding *f)
{
    return text_of("%s%s", subject_text(p, f, n->of[SIDE_A].s, n->of[SIDE_B].s).s,
                   size_clause(p, f).s);
}

static text step_words(const step *s)
{
    switch (s->kind) {
    case STEP_WRITE:
    case STEP_SNOOP:
        return text_of("write %02Xh to %04Xh%s", s->value, s->address,
                       s->kind == STEP_SNOOP ? " in another slot" : "");
    case STEP_OUT:
        return text_of("write %02Xh to port %02Xh", s->value, s->address);
    case STEP_READ:
    case STEP_IN:
        return text_of("read %s%02Xh", s->kind == STEP_IN ? "port " : "", s->address);
    case STEP_POWER:
        return text_of("power off and on");
    default:
        return step_text(s);
    }
}

/* Whether both reads came from the image, in banks of one size but not the same. */
static bool shows_other_bank(const witness *w)
{
    const bankmap_location *at = w->shown;
    bool plain = at[SIDE_A].bank_size == at[SIDE_B].bank_size && at[SIDE_A].bank != at[SIDE_B].bank;
    for (side s = SIDE_A; s < SIDES; s++) {
        plain = plain && w->is_image[s] && !at[s].undefined;
    }
    return plain;
}

text example_text(const names *n, const witness *w)
{
    enum { MOST_TOLD = 12 };
    const step *read = &w->steps[w->count - 1];
    text words = text_of("Example (%s ROM): ", size_text(w->size).s);
    if (w->count == 2 && w->steps[0].kind == STEP_WRITE && shows_other_bank(w)) {
        text_add(&words, "writing %s to %04Xh selects bank %s on %s, and bank %s on %s, at %04Xh.",
                 number_text(w->steps[0].value).s, w->steps[0].address,
                 number_text(w->shown[SIDE_A].bank).s, n->of[SIDE_A].s,
                 number_text(w->shown[SIDE_B].bank).s, n->of[SIDE_B].s, read->address);
        return words;
    }
    for (size_t i = 0; i + 1 < w->count && i < MOST_TOLD; i++) {
        text_add(&words, "%s%s", i != 0 ? ", " : "", step_words(&w->steps[i]).s);
    }
    if (w->count > MOST_TOLD + 1) {
        text_add(&words, " and %zu more steps", w->count - MOST_TOLD - 1);
    }
    text_add(&words, "%s. Then %s%0*Xh reads", w->count == 1 ? "power on" : "",
             read->kind == STEP_IN ? "port " : "", read->kind == STEP_IN ? 2 : 4, read->address);
    for (side s = SIDE_A; s < SIDES; s++) {
        text_add(&words, " %02Xh on %s (%s)%s", w->values[s], n->of[s].s, w->sources[s].s,
                 s == SIDE_A ? " and" : ".");
    }
    return words;
}
