#include "compare/novelty.h"

typedef struct features {
    uint64_t words[MOST_FEATURES / 64];
    size_t count;
} features;

static void add_bits(features *f, uint32_t value, size_t width)
{
    const size_t shift = f->count % 64;
    f->words[f->count / 64] |= (uint64_t)value << shift;
    f->words[f->count / 64 + 1] = shift > 32 ? (uint64_t)value >> (64 - shift) : 0;
    f->count += width;
}

static void add_test(novelty *n, side s, bankmap_test test)
{
    for (size_t i = 0; i < n->test_count[s]; i++) {
        const bankmap_test *old = &n->tests[s][i];
        if (old->signal == test.signal && old->low == test.low && old->width == test.width &&
            old->relation == test.relation && old->operand == test.operand) {
            return;
        }
    }
    if (n->test_count[s] < BM_COUNT(n->tests[s])) {
        n->tests[s][n->test_count[s]++] = test;
    }
}

/* A wide test also counts byte by byte, which leads the search to its one value. */
static void add_tests(novelty *n, side s, const bankmap_condition *condition)
{
    for (const bankmap_test *test = condition->tests;
         test != condition->tests + condition->test_count; test++) {
        if (test->width == 1 || (n->cone->registers[s] >> test->signal & 1) == 0) {
            continue;
        }
        add_test(n, s, *test);
        for (uint8_t low = 0; low < test->width; low += 8) {
            add_test(n, s,
                     (bankmap_test){.signal = test->signal,
                                    .low = (uint8_t)(test->low + low),
                                    .width = (uint8_t)bm_min(8, (uint32_t)test->width - low),
                                    .operand = test->operand >> low & 0xFF});
        }
    }
}

static void find_tests(novelty *n, side s)
{
    const bankmap_spec *spec = n->cone->pair->sides[s].spec;
    for (size_t i = 0; i < spec->decoder_count; i++) {
        add_tests(n, s, &spec->decoders[i].condition);
    }
    for (size_t w = 0; w < spec->window_count; w++) {
        for (bankmap_direction way = BANKMAP_READ; way <= BANKMAP_WRITE; way++) {
            for (size_t i = 0; i < spec->windows[w].rule_count[way]; i++) {
                add_tests(n, s, &spec->windows[w].rules[way][i].condition);
            }
        }
    }
}

static void add_side(features *f, novelty *n, side s, const bm_registers *registers)
{
    const bankmap_spec *spec = n->cone->pair->sides[s].spec;
    const bm_inputs in = {.registers = registers};
    if (!n->has_tests) {
        find_tests(n, s);
    }
    for (size_t i = 0; i < n->test_count[s]; i++) {
        add_bits(f, bm_test_holds(&n->tests[s][i], &in), 1);
    }
    for (uint64_t rest = n->cone->registers[s]; rest != 0;) {
        const size_t i = bm_take_lowest(&rest);
        add_bits(f, registers->value[i], spec->registers[i].bits);
        if (spec->registers[i].undefined_at_power) {
            add_bits(f, registers->undefined[i], spec->registers[i].bits);
        }
    }
}

static bool note_values(uint64_t *zeros, uint64_t *ones, const features *f, size_t count)
{
    uint64_t fresh = 0;
    for (size_t i = 0; i < (count + 63) / 64; i++) {
        fresh |= (~f->words[i] & ~zeros[i]) | (f->words[i] & ~ones[i]);
        zeros[i] |= ~f->words[i];
        ones[i] |= f->words[i];
    }
    return fresh != 0;
}

novelty_tier note_state(novelty *n, const bm_registers registers[SIDES])
{
    features f = {.count = 0};
    for (side s = SIDE_A; s < SIDES; s++) {
        add_side(&f, n, s, &registers[s]);
    }
    n->has_tests = true;
    const size_t paired = f.count < MOST_PAIRED ? f.count : MOST_PAIRED;
    novelty_tier tier = NOTHING_NEW;
    for (size_t i = 0; i < paired; i++) {
        uint64_t(*with)[MOST_PAIRED / 64] = n->seen_with[i][f.words[i / 64] >> i % 64 & 1];
        tier = note_values(with[0], with[1], &f, paired) ? NEW_PAIR : tier;
    }
    return note_values(n->seen[0], n->seen[1], &f, f.count) ? NEW_FEATURE : tier;
}
