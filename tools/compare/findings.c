#include "compare/findings.h"

#include "analysis/notation.h"

#include <stdlib.h>

enum { BOTH_SIDES = 1 << SIDE_A | 1 << SIDE_B };

static const address_class *trigger_of(const search *s, const suspect *at)
{
    return at->key.cause == BY_WRITE ? class_at(&s->cones[at->key.cone].triggers, at->key.trigger)
                                     : NULL;
}

/* Whether the same write or state gives the site a plainer fault than this one. */
static bool is_by_product(const search *s, const suspect *at)
{
    suspect_key key = at->key;
    for (key.effect = OTHER_BANK; at->key.effect == PAST_END && key.effect < PAST_END;
         key.effect++) {
        const uint32_t index = table_find(&s->suspects, &key);
        if (index != TABLE_MISSING &&
            (((const suspect *)table_at(&s->suspects, index))->sizes & s->pair->addressable) != 0) {
            return true;
        }
    }
    return false;
}

static void describe_transfers(const pair *p, const address_class *trigger, finding_key *key)
{
    for (side s = SIDE_A; s < SIDES; s++) {
        const bankmap_spec *spec = p->sides[s].spec;
        text list = {""};
        for (uint64_t rest = p->sides[s].decoders[trigger->last] & p->sides[s].setters;
             rest != 0;) {
            const bankmap_decoder *decoder = &spec->decoders[bm_take_lowest(&rest)];
            const text transfer = transfer_text(spec, decoder);
            if (decoder->value.field_count != 0 && !strstr(list.s, transfer.s)) {
                text_join(&list, " and ", transfer.s);
            }
        }
        snprintf(key->transfers[s], sizeof key->transfers[s], "%.127s", list.s);
    }
}

static uint32_t first_size_of(const pair *p, size_set sizes)
{
    const size_t first = smallest_size(sizes);
    return p->sizes[first] <= BM_ADDRESSES && (p->addressable >> first & 1) != 0 ? 0
                                                                                 : (uint32_t)first;
}

static finding_key key_for(const search *s, const suspect *at)
{
    const address_class *trigger = trigger_of(s, at);
    const effect e = (effect)at->key.effect;
    finding_key key = {.group = RESET_STATE,
                       .cause = at->key.cause,
                       .effect = e,
                       .site_space = space_of(site_at(s, at)->first)};
    if (e >= STORE_LOST) {
        key.group = e == STORE_ADDED || e == FLASH_ADDED ? IGNORED_WRITES : DECODED_WRITES;
        key.cause = AT_POWER_ON;
    } else if (e == PAST_END) {
        key.group = IMAGE_SIZE;
        key.cause = AT_POWER_ON;
    } else if (!trigger) {
        key.effect = e == OTHER_KIND ? OTHER_BANK : e;
    } else {
        const bool is_undefined = e == UNDEFINED_ON_A || e == UNDEFINED_ON_B;
        key.decoded = trigger->key.decoded;
        key.write_space = trigger->key.space;
        key.first_size = first_size_of(s->pair, at->sizes);
        if (key.decoded != BOTH_SIDES) {
            key.group = key.decoded == 1 << SIDE_A ? DECODED_WRITES : IGNORED_WRITES;
            key.effect = only_adds(e) ? ADDED : OTHER_BANK;
        } else if (!is_undefined) {
            key.group = DECODED_WRITES;
            describe_transfers(s->pair, trigger, &key);
        }
    }
    return key;
}

/* The shortest first; then one in the middle of the address space, where cartridges live. */
static bool is_better(const search *s, const suspect *a, const suspect *b)
{
    uint64_t weights[2];
    for (size_t i = 0; i < 2; i++) {
        const suspect *at = i == 0 ? a : b;
        const address_class *trigger = trigger_of(s, at);
        const uint32_t first = site_at(s, at)->first;
        weights[i] = (uint64_t)((s->pair->addressable >> at->size & 1) == 0) << 60 |
                     (uint64_t)(at->key.effect >= PAST_END ? at->key.effect : 0) << 56 |
                     (uint64_t)bm_min(at->depth, 0xFF) << 48 |
                     (uint64_t)(at->key.effect == UNDEFINED_ON_B) << 47 |
                     (uint64_t)(first - 0x4000 >= 0x8000) << 46 | (uint64_t)(at->rank >> 8) << 36 |
                     (uint64_t)(trigger ? LOCATIONS - trigger->last : 0) << 18 | first;
    }
    return weights[0] < weights[1];
}

static void add_members(address_set *set, const partition *part, uint32_t index)
{
    for (uint32_t at = class_at(part, index)->first; at <= class_at(part, index)->last; at++) {
        if (part->class_of[at] == index) {
            address_set_add(set, at % BM_ADDRESSES);
        }
    }
}

static void add_suspect(table *findings, const finding_key *key, const search *s, const suspect *at)
{
    finding *f = table_at(findings, table_add(findings, key));
    const site *where = site_at(s, at);
    if (!address_set_has(&f->sites, where->first % BM_ADDRESSES)) {
        add_members(&f->sites, &s->sites[where->direction], where->index);
    }
    if (key->cause == BY_WRITE) {
        add_members(&f->writes, &s->cones[at->key.cone].triggers, at->key.trigger);
    }
    f->sizes |= at->sizes;
    f->breaks = f->breaks ||
                (!only_adds((effect)at->key.effect) && (at->sizes & s->pair->addressable) != 0);
    f->candidate_count += f->candidate_count < MOST_CANDIDATES;
    for (size_t i = 0; at && i < f->candidate_count; i++) {
        if (!f->candidates[i] || is_better(s, at, f->candidates[i])) {
            const suspect *displaced = f->candidates[i];
            f->candidates[i] = at;
            at = displaced;
        }
    }
}

/* Where the two put different things at a site, that is the difference, whichever write shows it. A
 * register that only one of them has is worth telling as well. */
static void file_suspect(table *findings, const search *s, const suspect *at)
{
    const site *where = site_at(s, at);
    const address_class *trigger = trigger_of(s, at);
    const effect e = (effect)at->key.effect;
    const finding_key layout = {
        .group = WINDOWS,
        .site_space = space_of(where->first),
        .shapes = {shape_of(s->pair, SIDE_A, where, e), shape_of(s->pair, SIDE_B, where, e)}};
    const bool is_layout =
        where->direction == BANKMAP_READ &&
        memcmp(&layout.shapes[SIDE_A], &layout.shapes[SIDE_B], sizeof(shape)) != 0;
    if (is_layout) {
        add_suspect(findings, &layout, s, at);
    }
    if (!is_layout || (trigger && trigger->key.decoded != BOTH_SIDES && e < PAST_END)) {
        const finding_key key = key_for(s, at);
        add_suspect(findings, &key, s, at);
    }
}

static bool is_subset(const address_set *part, const address_set *whole)
{
    for (size_t i = 0; i < sizeof part->bits; i++) {
        if ((part->bits[i] & ~whole->bits[i]) != 0) {
            return false;
        }
    }
    return true;
}

/* The same writes with the same effect from a smaller size on, or a reset that acts as power-on. */
static bool covers(const finding *whole, const finding *part)
{
    finding_key key = part->key;
    const bool repeats_power_on = key.cause == BY_RESET && !part->candidates[0]->needs_detour;
    key.first_size = whole->key.first_size;
    key.cause = repeats_power_on ? AT_POWER_ON : key.cause;
    return memcmp(&key, &whole->key, sizeof key) == 0 &&
           (repeats_power_on ? is_subset(&part->sites, &whole->sites)
                             : key.first_size < part->key.first_size &&
                                   is_subset(&part->writes, &whole->writes));
}

static int weightiest_first(const void *left, const void *right)
{
    const finding *a = left;
    const finding *b = right;
    const uint32_t x[] = {a->key.group, !a->breaks, a->key.first_size, a->key.cause, a->key.effect};
    const uint32_t y[] = {b->key.group, !b->breaks, b->key.first_size, b->key.cause, b->key.effect};
    for (size_t i = 0; i < BM_COUNT(x); i++) {
        if (x[i] != y[i]) {
            return x[i] < y[i] ? -1 : 1;
        }
    }
    return a->candidates[0] < b->candidates[0] ? -1 : a->candidates[0] > b->candidates[0];
}

finding *merge_suspects(const search *s, size_t *count)
{
    table all = {.key_size = sizeof(finding_key), .item_size = sizeof(finding)};
    for (uint32_t i = 0; i < s->suspects.count; i++) {
        const suspect *at = table_at(&s->suspects, i);
        if (!is_by_product(s, at)) {
            file_suspect(&all, s, at);
        }
    }
    finding *kept = must(calloc(all.count + 1U, sizeof *kept));
    *count = 0;
    for (uint32_t i = 0; i < all.count; i++) {
        bool is_covered = false;
        for (uint32_t other = 0; other < all.count; other++) {
            is_covered = is_covered || covers(table_at(&all, other), table_at(&all, i));
        }
        if (!is_covered) {
            kept[(*count)++] = *(const finding *)table_at(&all, i);
        }
    }
    table_free(&all);
    qsort(kept, *count, sizeof *kept, weightiest_first);
    return kept;
}
