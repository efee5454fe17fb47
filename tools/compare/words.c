#include "compare/words.h"

#include <inttypes.h>

names names_of(const bankmap_spec *a, const bankmap_spec *b)
{
    const bool clash = bm_same_name(a->name, b->name);
    return (names){{text_of("%s%s", a->name, clash ? " (A)" : ""),
                    text_of("%s%s", b->name, clash ? " (B)" : "")}};
}

text heading_text(const names *n, group g)
{
    static const char *const headings[] = {"Reset state", "Windows and mirrors", "decodes",
                                           "ignores", "Image size"};
    return g == DECODED_WRITES || g == IGNORED_WRITES
               ? text_of("Writes that %s %s", n->of[SIDE_A].s, headings[g])
               : text_of("%s", headings[g]);
}

static text size_clause(const pair *p, const finding *f)
{
    const size_t first = smallest_size(f->sizes);
    const size_t last = largest_size(f->sizes);
    size_set powers = 0;
    for (size_t i = 0; i < p->size_count; i++) {
        powers |= bm_is_power_of_two(p->sizes[i]) ? UINT64_C(1) << i : 0;
    }
    if (p->size_count == 1) {
        return text_of("%s", "");
    }
    if ((f->sizes & powers) == 0) {
        return text_of(" Matters only where the ROM's size is not a power of two.");
    }
    if (p->addressable >> last > 1) {
        return text_of(" Matters for ROMs of %s to %s.", size_text(p->sizes[first]).s,
                       size_text(p->sizes[last]).s);
    }
    return first == 0
               ? text_of(" Matters at any ROM size.")
               : text_of(" Matters once the ROM exceeds %s.", size_text(p->sizes[first - 1]).s);
}

static text reset_text(const finding *f, const char *sites, const char *a, const char *b)
{
    const effect e = (effect)f->key.effect;
    const bool is_undefined = e == UNDEFINED_ON_A || e == UNDEFINED_ON_B;
    const char *unsure = e == UNDEFINED_ON_A ? a : b;
    if (f->key.cause == BY_WRITE) {
        return text_of("The first write to %s makes the other windows undefined on %s, each until "
                       "it is set: %s.",
                       address_set_text(&f->writes, (bankmap_space)f->key.write_space).s, unsure,
                       sites);
    }
    const char *when = f->key.cause == BY_RESET ? "After a reset" : "At power-on";
    if (is_undefined) {
        return text_of("%s, %s is undefined on %s only.", when, sites, unsure);
    }
    if (f->candidates[0]->needs_detour) {
        return text_of("A value written before a reset comes back at %s on only one of them.",
                       sites);
    }
    return text_of("%s, %s shows something else.", when, sites);
}

static text write_text(const finding *f, const char *sites, const char *a, const char *b)
{
    const finding_key *key = &f->key;
    const text writes = address_set_text(&f->writes, (bankmap_space)key->write_space);
    if (key->decoded != (1 << SIDE_A | 1 << SIDE_B)) {
        return text_of("%s: a register only on %s. A write there changes %s.", writes.s,
                       key->decoded == 1 << SIDE_A ? a : b, sites);
    }
    const char *what = key->effect == OTHER_KIND ? "another kind of memory" : "another bank";
    text words = text_of("%s: a write can select %s at %s.", writes.s,
                         key->effect == ADDED ? "memory for open bus" : what, sites);
    if (strcmp(key->transfers[SIDE_A], key->transfers[SIDE_B]) != 0) {
        text_add(&words, " %s latches %s; %s latches %s.", a,
                 key->transfers[SIDE_A][0] != '\0' ? key->transfers[SIDE_A] : "no bus bits", b,
                 key->transfers[SIDE_B][0] != '\0' ? key->transfers[SIDE_B] : "no bus bits");
    }
    return words;
}

static text subject_text(const finding *f, const char *sites, const char *a, const char *b)
{
    if (f->key.group == WINDOWS) {
        return text_of("%s: %s has %s; %s has %s.", sites, a,
                       shape_text(f->key.shapes[SIDE_A], &f->sites).s, b,
                       shape_text(f->key.shapes[SIDE_B], &f->sites).s);
    }
    switch (f->key.effect) {
    case PAST_END:
        return text_of("A bank past the end of the ROM shows something else at %s.", sites);
    case STORE_LOST:
    case STORE_ADDED:
        return text_of("%s: a write can reach memory only on %s.", sites,
                       f->key.effect == STORE_LOST ? a : b);
    case STORE_MOVED:
        return text_of("%s: a write is stored elsewhere, or kept differently.", sites);
    case FLASH_ADDED:
        return text_of("%s: writes reach a flash chip only on %s. It ignores all but its commands.",
                       sites, b);
    case OTHER_CHIP:
        return text_of("%s: the flash chips answer commands differently.", sites);
    default:
        return f->key.group == RESET_STATE ? reset_text(f, sites, a, b)
                                           : write_text(f, sites, a, b);
    }
}

text finding_text(const names *n, const pair *p, const finding *f)
{
    const text sites = address_set_text(&f->sites, (bankmap_space)f->key.site_space);
    return text_of("%s%s%s", f->breaks ? "" : "(Addition) ",
                   subject_text(f, sites.s, n->of[SIDE_A].s, n->of[SIDE_B].s).s,
                   size_clause(p, f).s);
}

static text step_words(const step *s)
{
    switch (s->kind) {
    case STEP_WRITE:
        return text_of("write %02Xh to %04Xh", s->value, s->address);
    case STEP_OUT:
        return text_of("write %02Xh to port %02Xh", s->value, s->address);
    case STEP_POWER:
        return text_of("power off and on");
    default:
        return step_text(s);
    }
}

text example_text(const names *n, trial *t)
{
    const step *read = &t->taken.steps[t->taken.count - 1];
    text steps = {""};
    for (const step *s = t->taken.steps; s != read; s++) {
        text_join(&steps, ", ", step_words(s).s);
    }
    text words = text_of(
        "Example (%s ROM): %s. Then %s%0*Xh reads", size_text(t->search->pair->sizes[t->size]).s,
        steps.s[0] != '\0' ? steps.s : "power on", read->kind == STEP_IN ? "port " : "",
        read->kind == STEP_IN ? 2 : 4, read->address);
    for (side s = SIDE_A; s < SIDES; s++) {
        rig *r = &t->rigs[s];
        const uint8_t value =
            read->kind == STEP_IN ? rig_step(r, read) : rig_peek(r, read->address);
        text_add(&words, " %02Xh on %s (%s)%s", value, n->of[s].s, rig_source(r, read).s,
                 s == SIDE_A ? " and" : ".");
    }
    return words;
}

static void add_limit(text *words, bool applies, const char *limit)
{
    if (applies && !strstr(words->s, limit)) {
        text_join(words, " ", limit);
    }
}

static void add_limits(text *words, const bankmap_spec *spec)
{
    const bankmap_hook *hook = bm_hook_of(spec);
    add_limit(words, spec->device_count != 0, "Host devices count as empty sockets.");
    add_limit(words, hook && hook->reset, "A hook that reads the ROM saw only the test pattern.");
    for (size_t i = 0; i < spec->register_count; i++) {
        add_limit(words, spec->registers[i].undefined_at_power,
                  "What is undefined on both counts as alike.");
    }
}

text coverage_text(const search *s)
{
    const pair *p = s->pair;
    text words = text_of("Every value at every address and port, and the reset line, from ");
    if (s->is_complete) {
        text_add(&words,
                 "every reachable state of the registers (%" PRIu64
                 ", counting independent registers apart).",
                 s->states_seen);
    } else {
        text_add(&words,
                 "power-on and %" PRIu64 " other states%s; every read compared in %" PRIu64
                 " states. "
                 "There are more states than that, so this is not a proof.",
                 s->states_expanded - s->cone_count,
                 s->has_every_bit ? ", among them one for each value that a register bit or a "
                                    "condition was seen to take"
                                  : "",
                 s->states_seen);
    }
    if (p->size_count == 1) {
        text_add(&words, " ROM size: %s.", size_text(p->sizes[0]).s);
    } else {
        text_add(&words, " ROM sizes: the powers of two from %s to %s, and those half-way between.",
                 size_text(p->sizes[0]).s, size_text(p->sizes[p->size_count - 1]).s);
    }
    add_limits(&words, p->sides[SIDE_A].spec);
    add_limits(&words, p->sides[SIDE_B].spec);
    return words;
}
