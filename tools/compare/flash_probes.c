#include "compare/flash_probes.h"

#include "engine/flash.h"

typedef enum cue { END, FIRST, SECOND, QUERY, TARGET, SOONER, LATER, RESET } cue;

typedef struct cycle {
    cue to;
    uint8_t value; /* to write, or which time to wait */
} cycle;

/* clang-format off */
#define UNLOCK {FIRST, BM_COMMAND_FIRST_UNLOCK}, {SECOND, BM_COMMAND_SECOND_UNLOCK}
#define COMMAND(code) UNLOCK, {FIRST, code}
#define ERASE COMMAND(BM_COMMAND_ERASE_SETUP), UNLOCK
/* clang-format on */

/* The first WHOLE_CHIP ask the chip as a whole. The others go through the finding's own access. */
enum { WHOLE_CHIP = 4 };
static const cycle probes[][9] = {
    {COMMAND(BM_COMMAND_AUTOSELECT)},
    {{QUERY, BM_COMMAND_CFI_QUERY}},
    {{FIRST, BM_COMMAND_STATUS_READ}},
    {COMMAND(BM_COMMAND_AUTOSELECT), {RESET, 0}},
    {COMMAND(BM_COMMAND_PROGRAM), {TARGET, 0}, {LATER, 0}},
    {COMMAND(BM_COMMAND_PROGRAM), {TARGET, 0}},
    {COMMAND(BM_COMMAND_AUTOSELECT), {TARGET, BM_COMMAND_RESET}},
    {ERASE, {TARGET, BM_COMMAND_SECTOR_ERASE}, {LATER, 0}},
    {COMMAND(BM_COMMAND_PROGRAM), {TARGET, 0}, {SOONER, BANKMAP_TIME_PROGRAM}},
    {ERASE,
     {TARGET, BM_COMMAND_SECTOR_ERASE},
     {SOONER, BANKMAP_TIME_ERASE_WINDOW},
     {SOONER, BANKMAP_TIME_SECTOR_ERASE}},
    {ERASE, {TARGET, BM_COMMAND_SECTOR_ERASE}, {TARGET, 0}, {LATER, 0}},
};

static uint64_t sooner(const model *m, uint8_t time)
{
    uint64_t soonest = UINT64_MAX;
    for (side s = SIDE_A; s < SIDES; s++) {
        const bankmap_chip *chip = m->specs[s]->chip;
        soonest = chip && chip->nanoseconds[time][BANKMAP_TYPICAL] < soonest
                      ? chip->nanoseconds[time][BANKMAP_TYPICAL]
                      : soonest;
    }
    return soonest;
}

/* Through an address that no register has, if there is one. */
static bool go_to_chip(hunt *h, side s, cycle c)
{
    const model *m = h->p->m;
    const bankmap_chip *chip = m->specs[s]->chip;
    const uint32_t lines =
        c.to == QUERY ? 0xFF * bm_cfi_step(chip) | chip->unlock_lines : chip->unlock_lines;
    const uint32_t offset = c.to == QUERY ? bm_cfi_address(chip) : chip->unlock[c.to == SECOND];
    for (size_t pass = 0; pass < 2; pass++) {
        EACH_SITE (h->p) {
            const word reached = offset_of(&at->seen[s]);
            const bool is_wanted =
                at->direction == BANKMAP_WRITE &&
                (pass != 0 || (at->spots[SIDE_A].decoders | at->spots[SIDE_B].decoders) == 0);
            const bdd goal = c.to == TARGET ? h->f->goals[at - h->p->sites]
                                            : bdd_and(at->seen[s].is[IS_FLASH],
                                                      word_matches(&reached, lines | 1, offset));
            /* The pattern starts with a zero, which programming would not change. */
            const bdd data = c.to == TARGET ? bdd_not(word_matches(&reached, UINT32_MAX, 0))
                                            : word_matches(&m->v.data, UINT8_MAX, c.value);
            h->goals[at - h->p->sites] =
                is_wanted ? bdd_and(bdd_and(goal, at->where), data) : NEVER;
        }
        if (steer(&h->s, h->goals, &m->all)) {
            return true;
        }
    }
    return false;
}

/* Reads the chip here or in the bank that was written: where the two would otherwise agree, if they
 * do anywhere. */
static bool read_chip(hunt *h, side s, uint32_t offset)
{
    bdd places = NEVER;
    bdd agreeing = NEVER;
    EACH_SITE (h->p) {
        const bdd shown =
            at->direction == BANKMAP_READ ? bdd_and(at->where, at->seen[s].is[IS_FLASH]) : NEVER;
        const word reached = offset_of(&at->seen[s]);
        places = bdd_or(places, as_it_stands(&h->s, at, shown));
        agreeing = bdd_or(agreeing, as_it_stands(&h->s, at, bdd_without(shown, at->differs)));
        h->goals[at - h->p->sites] =
            bdd_and(bdd_without(shown, at->differs),
                    word_matches(&reached, ~bm_ones(FIRST_CELL_BIT), offset));
    }
    return read_at(h, BANKMAP_MEMORY_SPACE, agreeing != NEVER ? agreeing : places) ||
           (go_to_goals(h) && read_at(h, BANKMAP_MEMORY_SPACE, h->s.rest));
}

static bool run_probe(hunt *h, side s, size_t index)
{
    uint32_t written = 0;
    h->s = begin_script(h->p, h->s.w, h->s.sizes);
    /* First to the finding's state, since a write on the way there would spoil the command. */
    if (index >= WHOLE_CHIP && !go_to_chip(h, s, (cycle){TARGET, 0})) {
        return false;
    }
    for (const cycle *c = probes[index]; c->to != END; c++) {
        if (c->to >= SOONER) {
            add_step(&h->s, (step){.kind = c->to == RESET ? STEP_RESET : STEP_WAIT,
                                   .nanoseconds = c->to == SOONER ? sooner(h->p->m, c->value)
                                                                  : UINT64_C(20000000000)});
        } else if (go_to_chip(h, s, *c)) {
            word offset = offset_of(&h->s.at->seen[s]);
            for (size_t i = 0; i < WORD_BITS; i++) {
                offset.bit[i] = as_it_stands(&h->s, h->s.at, offset.bit[i]);
            }
            written = word_least(&offset, &h->s.rest);
            write_there(h, c->value);
        } else {
            return false;
        }
    }
    return read_chip(h, s, written);
}

bool command_the_chip(hunt *h)
{
    const pair *p = h->p;
    const bool asks_whole_chip =
        h->f->key.effect == OTHER_CHIP || !p->takes_commands[SIDE_A] || !p->takes_commands[SIDE_B];
    for (size_t i = 0; i < BM_COUNT(probes); i++) {
        for (side s = SIDE_A; s < SIDES; s++) {
            if (p->takes_commands[s] &&
                run_probe(h, s, (i + (asks_whole_chip ? 0 : WHOLE_CHIP)) % BM_COUNT(probes))) {
                return true;
            }
        }
    }
    return false;
}
