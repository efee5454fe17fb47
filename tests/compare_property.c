/* Mutates random descriptions, and holds the verdict to brute force and the witnesses to replay. */
#include "compare/compare.h"
#include "reference/interpreter.h"
#include "support/random.h"
#include "support/support.h"

enum { SIZE = 64 * KB, STATES = 1 << 12, MOVES = 16 * 8 + 1, ALIKE = -1 };

static bool reads_differ(interpreter both[2])
{
    for (uint32_t address = 0; address <= UINT16_MAX; address += 0x801) {
        if (interpreter_read(&both[0], BANKMAP_MEMORY_SPACE, BANKMAP_READ_CYCLE,
                             (uint16_t)address) != interpreter_read(&both[1], BANKMAP_MEMORY_SPACE,
                                                                    BANKMAP_READ_CYCLE,
                                                                    (uint16_t)address)) {
            return true;
        }
    }
    return false;
}

static uint32_t move_from(interpreter both[2], uint32_t state, uint32_t move)
{
    uint32_t next = 0;
    for (uint32_t side = 0; side < 2; side++) {
        interpreter *it = &both[side];
        it->registers[0] = state >> 6 * side & 7;
        it->registers[1] = state >> (6 * side + 3) & 7;
        if (move == MOVES - 1) {
            interpreter_reset(it);
        } else {
            interpreter_write(it, BANKMAP_MEMORY_SPACE,
                              (uint16_t)((move >> 4) * 0x2000 + (move >> 3 & 1)), move & 7);
        }
        next |= (it->registers[0] | it->registers[1] << 3) << 6 * side;
    }
    return next;
}

/* The fewest steps after which a read differs, over all joint states. */
static int shortest_difference(const bankmap_spec *a, const bankmap_spec *b, const uint8_t *image)
{
    interpreter both[2];
    int depths[STATES] = {1};
    uint32_t queue[STATES] = {0};
    cr_assert(interpreter_start(&both[0], a, image, SIZE, 0) &&
              interpreter_start(&both[1], b, image, SIZE, 0));
    if (reads_differ(both)) {
        return 0;
    }
    for (size_t head = 0, tail = 1; head < tail; head++) {
        for (uint32_t move = 0; move < MOVES; move++) {
            const uint32_t next = move_from(both, queue[head], move);
            if (depths[next] == 0 && reads_differ(both)) {
                return depths[queue[head]];
            }
            if (depths[next] == 0) {
                depths[next] = depths[queue[head]] + 1;
                queue[tail++] = next;
            }
        }
    }
    return ALIKE;
}

static bool passes(const bankmap_spec *spec, const json_t *witness)
{
    static trace t;
    const text lines = joined(witness, "\n");
    rig r;
    bool passed = true;
    t = (trace){0};
    bm_lines_from_memory(&t.lines, "witness", lines.s, strlen(lines.s));
    cr_assert(
        trace_begin(&t, NULL) &&
        rig_start(&r, spec, (bankmap_setup){.image_size = t.pattern_size}, BANKMAP_TYPICAL, NULL));
    for (step s; trace_next(&t, &s);) {
        passed = (rig_step(&r, &s) == s.value || !s.expects) && passed;
    }
    rig_stop(&r);
    return passed;
}

/* Returns the steps of the shortest witness, without its image and its read. */
static int check_witnesses(const json_t *report, const bankmap_spec *a, const bankmap_spec *b,
                           uint32_t seed)
{
    int shortest = ALIKE;
    size_t i = 0;
    const json_t *difference = NULL;
    json_array_foreach (json_object_get(report, "differences"), i, difference) {
        const json_t *witness = json_object_get(difference, "witness");
        const int steps = (int)json_array_size(witness) - 2;
        cr_assert(passes(a, witness) && !passes(b, witness), "seed %u: %s", seed,
                  string_at(difference, "text"));
        shortest = shortest == ALIKE || steps < shortest ? steps : shortest;
    }
    return shortest;
}

Test(compare_property, the_verdict_and_the_shortest_witness_equal_brute_force)
{
    const uint8_t *image = pattern(SIZE);
    size_t identical = 0;
    for (uint32_t seed = 0; seed < 200; seed++) {
        const description a = tiny_description(&(dice){.seed = seed});
        const description b = tiny_description(&(dice){.seed = seed, .mutated = 1 + seed % 24});
        const bankmap_spec *specs[] = {spec_from(a.ini), spec_from(b.ini)};
        json_t *report = compare_specs(specs[0], specs[1], SIZE);
        const int expected = shortest_difference(specs[0], specs[1], image);
        cr_assert_eq(strcmp(string_at(report, "verdict"), "identical") == 0, expected == ALIKE,
                     "seed %u\n%s\n%s", seed, a.ini, b.ini);
        cr_assert_eq(check_witnesses(report, specs[0], specs[1], seed), expected, "seed %u\n%s\n%s",
                     seed, a.ini, b.ini);
        identical += expected == ALIKE;
        json_decref(report);
    }
    cr_assert(identical > 10 && identical < 150, "%zu identical", identical);
}

/* Too large for brute force, so random traffic stands in for it. */
Test(compare_property, rich_descriptions_called_identical_agree_on_random_traffic)
{
    size_t different = 0;
    for (uint32_t seed = 0; seed < 16; seed++) {
        const bankmap_spec *a = spec_from(random_description(&(dice){.seed = seed}).ini);
        const bankmap_spec *b =
            spec_from(random_description(&(dice){.seed = seed, .mutated = 1 + seed * 7 % 90}).ini);
        json_t *report = compare_specs(a, b, SIZE);
        rig *rigs[] = {rig_for(a, SIZE, BANKMAP_TYPICAL), rig_for(b, SIZE, BANKMAP_TYPICAL)};
        traffic bus = {.dice = {.seed = seed}, .spec = b};
        different += check_witnesses(report, a, b, seed) != ALIKE;
        for (size_t i = 0; i < 20000 && strcmp(string_at(report, "verdict"), "identical") == 0;
             i++) {
            const step s = next_step(&bus);
            if (rig_step(rigs[0], &s) != rig_step(rigs[1], &s)) {
                cr_assert_fail("seed %u, step %zu", seed, i);
            }
        }
        json_decref(report);
    }
    cr_assert_gt(different, 2);
}
