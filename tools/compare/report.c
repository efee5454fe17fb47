/* Proves each finding, and draws the verdict. */
#include "compare/compare.h"
#include "compare/words.h"

#include <stdlib.h>

typedef struct report {
    search search;
    trial trial;
    names names;
    json_t *differences, *notes;
    size_t breaking[GROUPS];
    bool has_doubts, decodes_differently;
} report;

static json_t *witness_json(const trial *t)
{
    json_t *lines = json_array();
    json_array_append_new(lines,
                          json_sprintf("rom pattern %uK", t->search->pair->sizes[t->size] / 1024));
    for (size_t i = 0; i < t->taken.count; i++) {
        json_array_append_new(lines, json_string(step_text(&t->taken.steps[i]).s));
    }
    return lines;
}

static void doubt(report *r, const char *words)
{
    r->has_doubts = true;
    json_array_append_new(r->notes, string_of(words));
}

static bool prove_finding(trial *t, const finding *f)
{
    for (size_t i = 0; i < f->candidate_count; i++) {
        if (prove(t, f->candidates[i])) {
            return true;
        }
    }
    /* An empty socket and the gap after a small image both read FFh, so try the largest image. */
    suspect larger = *f->candidates[0];
    larger.size = (uint32_t)largest_size(t->search->pair->addressable);
    return f->key.group == WINDOWS && prove(t, &larger);
}

static void add_finding(report *r, const finding *f)
{
    static const char *const groups[] = {"reset", "windows", "decoded-writes", "ignored-writes",
                                         "image-size"};
    const pair *p = r->search.pair;
    const text words = finding_text(&r->names, p, f);
    if (!prove_finding(&r->trial, f)) {
        doubt(r, text_of("No trace was found to show this: %s", words.s).s);
        return;
    }
    r->breaking[f->key.group] += f->breaks;
    r->decodes_differently = r->decodes_differently || f->key.group == DECODED_WRITES;
    json_array_append_new(
        r->differences,
        json_pack(
            "{ss so sb so so sI so so so}", "group", groups[f->key.group], "heading",
            string_of(heading_text(&r->names, (group)f->key.group).s), "addition", !f->breaks,
            "text", string_of(words.s), "example", string_of(example_text(&r->names, &r->trial).s),
            "from_size", (json_int_t)p->sizes[smallest_size(f->sizes)], "writes",
            f->key.write_space == BANKMAP_MEMORY_SPACE ? address_set_json(&f->writes)
                                                       : json_array(),
            "addresses",
            f->key.site_space == BANKMAP_MEMORY_SPACE ? address_set_json(&f->sites) : json_array(),
            "witness", witness_json(&r->trial)));
}

static bool is_snooped(const pair_side *of, uint32_t address)
{
    bool snooped = false;
    for (uint64_t rest = of->decoders[address]; rest != 0;) {
        snooped = of->spec->decoders[bm_take_lowest(&rest)].any_slot || snooped;
    }
    return snooped;
}

/* What a trace cannot show, since it has one slot and one kind of image. */
static void add_untraceable(report *r)
{
    const pair_side *a = &r->search.pair->sides[SIDE_A];
    const pair_side *b = &r->search.pair->sides[SIDE_B];
    address_set snooped = {{0}};
    for (uint32_t address = 0; address < BM_ADDRESSES; address++) {
        if (is_snooped(a, address) != is_snooped(b, address)) {
            address_set_add(&snooped, address);
        }
    }
    const text where = address_set_text(&snooped, BANKMAP_MEMORY_SPACE);
    if (where.s[0] != '\0') {
        doubt(r, text_of("%s: only one of them sees writes made to other slots.", where.s).s);
    }
    const bankmap_hook *x = bm_hook_of(a->spec);
    const bankmap_hook *y = bm_hook_of(b->spec);
    if ((x ? x->reset : NULL) != (y ? y->reset : NULL)) {
        doubt(r, "A hook of one of them reads the ROM, so other ROMs may show other differences.");
    }
}

static json_t *conclude(report *r)
{
    const char *a = r->names.of[SIDE_A].s;
    const char *b = r->names.of[SIDE_B].s;
    size_t conditions = 0;
    for (group g = 0; g < GROUPS; g++) {
        conditions += r->breaking[g];
    }
    const char *verdict = "conditional";
    text summary = text_of(
        "%s is compatible with %s under these conditions: software must avoid %zu difference%s.", b,
        a, conditions, conditions == 1 ? "" : "s");
    if (conditions == 0 && r->has_doubts) {
        summary = text_of("%s is compatible with %s under the conditions in the notes.", b, a);
    } else if (conditions == 0 && json_array_size(r->differences) != 0) {
        verdict = "adds";
        summary = text_of("%s only adds to %s: software written for %s runs on it.", b, a, a);
    } else if (conditions == 0) {
        verdict = "identical";
        summary = text_of("%s and %s are identical%s.", a, b,
                          r->search.is_complete ? "" : " in everything covered");
    }
    if (json_array_size(r->differences) != 0 && conditions == r->breaking[IGNORED_WRITES] &&
        !r->has_doubts && !r->decodes_differently) {
        json_array_append_new(
            r->notes,
            string_of(
                text_of(
                    "Wherever %s shows memory, the two are alike for every write that it decodes.",
                    a)
                    .s));
    }
    return must(json_pack(
        "{so so ss so so so so sb}", "a", string_of(a), "b", string_of(b), "verdict", verdict,
        "summary", string_of(summary.s), "differences", r->differences, "notes", r->notes,
        "coverage", json_string(coverage_text(&r->search).s), "proved", r->search.is_complete));
}

json_t *compare_specs(const bankmap_spec *a, const bankmap_spec *b, uint32_t size)
{
    report r = {.names = names_of(a, b), .differences = json_array(), .notes = json_array()};
    size_t count = 0;
    run_search(&r.search, a, b, size);
    r.trial.search = &r.search;
    finding *findings = merge_suspects(&r.search, &count);
    for (size_t i = 0; i < count; i++) {
        add_finding(&r, &findings[i]);
    }
    add_untraceable(&r);
    json_t *result = conclude(&r);
    free(findings);
    trial_end(&r.trial);
    search_free(&r.search);
    return result;
}
