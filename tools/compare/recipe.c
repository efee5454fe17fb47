#include "compare/recipe.h"

#include "compare/script.h"
#include "compare/sets.h"

static void say(json_t *recipe, const char *before, const address_set *set, bankmap_space space,
                const char *after)
{
    const text where = address_set_text(set, space);
    if (where.s[0] != '\0') {
        json_array_append_new(recipe, json_sprintf("%s%s%s", before, where.s, after));
    }
}

/* A pattern is hard to read, so it comes with the first address of each of A's registers. */
static text examples_in(const model *m, bdd addresses, bankmap_space space)
{
    const bankmap_spec *spec = m->specs[SIDE_A];
    text list = no_text;
    for (size_t reg = 0; reg < spec->register_count; reg++) {
        bdd own = NEVER;
        for (const bankmap_decoder *d = spec->decoders; d != spec->decoders + spec->decoder_count;
             d++) {
            own = bdd_or(own, d->action == BANKMAP_SET && d->target == reg && d->space == space
                                  ? decoded_by(d, &m->v.address)
                                  : NEVER);
        }
        own = bdd_and(own, addresses);
        const text example =
            own != NEVER ? text_of("%04Xh", usual_address(&m->v.address, space, &own)) : list;
        if (!strstr(list.s, example.s)) {
            text_join(&list, ", ", example.s);
        }
    }
    return text_of(" (such as %s)", list.s);
}

/* A sentence for each set of values, with all the addresses that allow just those. */
static void say_safe_writes(json_t *recipe, const model *m, step_kind kind, const inputs *safe)
{
    enum { MOST_SETS = 4 };
    bdd decoded = NEVER;
    bdd ignored = NEVER;
    for (size_t i = 0; i < m->move_count; i++) {
        if (m->moves[i].kind == kind && m->moves[i].decoders[SIDE_A] != 0) {
            decoded = bdd_or(decoded, safe->of[i]);
        } else if (m->moves[i].kind == kind) {
            ignored = bdd_or(ignored, bdd_without(m->all.of[i], safe->of[i]));
        }
    }
    for (size_t said = 0; decoded != NEVER && said < MOST_SETS; said++) {
        bdd values = NEVER;
        const bdd same = take_alike(m, &decoded, &values);
        const address_set addresses = addresses_in(m, same);
        const address_set allowed = values_in(m, values);
        const bool is_pattern =
            strchr(address_set_text(&addresses, step_space(kind)).s, 'x') != NULL;
        say(recipe, "Write to ", &addresses, step_space(kind),
            text_of("%s with %s.", is_pattern ? examples_in(m, same, step_space(kind)).s : "",
                    value_set_text(&allowed).s)
                .s);
    }
    const address_set avoided = addresses_in(m, ignored);
    say(recipe, "Make no stray writes to ", &avoided, step_space(kind), ".");
}

typedef enum caution { SET_FIRST, ON_READS, ON_WRITES, ON_SIZE, AFTER_RESET, CAUTIONS } caution;

static caution caution_for(const finding_key *key)
{
    if (key->group == RESET_STATE) {
        return key->has_input ? AFTER_RESET : SET_FIRST;
    }
    if (key->group == WINDOWS) {
        return key->effect == OTHER_BYTES ? ON_READS : ON_WRITES;
    }
    return ON_SIZE;
}

json_t *recipe_of(const pair *p, const finding *findings, const inputs *safe)
{
    static const char *const advice[CAUTIONS][2] = {
        [SET_FIRST] = {"First set every bank at ", ", before you read any of them."},
        [ON_READS] = {"Do not rely on what ", " shows."},
        [ON_WRITES] = {"Do not rely on what a write to ", " stores."},
        [ON_SIZE] = {"Select no bank past the end of the ROM at ", "."},
        [AFTER_RESET] = {"After a reset, set every bank at ", " again."},
    };
    json_t *recipe = must(json_array());
    bdd places[CAUTIONS][2] = {{NEVER}};
    for (const finding *f = findings; f && !f->is_addition; f = f->next) {
        if (f->key.group != DECODED_WRITES && f->key.group != IGNORED_WRITES) {
            bdd *own = &places[caution_for(&f->key)][f->key.space];
            *own = bdd_or(*own, f->places);
        }
    }
    say_safe_writes(recipe, p->m, STEP_WRITE, safe);
    say_safe_writes(recipe, p->m, STEP_OUT, safe);
    for (caution c = SET_FIRST; c < CAUTIONS; c++) {
        for (bankmap_space space = BANKMAP_MEMORY_SPACE; space <= BANKMAP_PORT_SPACE; space++) {
            const address_set where = places_in(p->m, places[c][space]);
            say(recipe, advice[c][0], &where, space, advice[c][1]);
        }
    }
    return recipe;
}
