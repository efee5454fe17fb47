#include "engine/geometry.h"
#include "loader/wiring.h"

/* After `above`: `rom]`. */
static bool scan_above(bm_scanner *scan, const bm_scope *scope, bankmap_field *field)
{
    uint8_t memory = 0;
    if (!bm_scan_memory(scan, scope->spec, &memory)) {
        return false;
    }
    if (scope->bank_bits == 0 || memory != bm_image_memory(scope->spec)) {
        return bm_reject(scan, "'above' works in a window's rule, on the memory with the image");
    }
    field->low = scope->bank_bits;
    field->width = 1;
    return bm_expect(scan, "]");
}

static bool scan_comparison(bm_scanner *scan, bankmap_test *test)
{
    static const struct {
        const char *token;
        bankmap_relation relation;
        uint32_t bias;
    } forms[] = {
        {"==", BANKMAP_EQUAL, 0},   {"=", BANKMAP_EQUAL, 0}, {"!=", BANKMAP_UNEQUAL, 0},
        {"<=", BANKMAP_BELOW, 1},   {"<", BANKMAP_BELOW, 0}, {">=", BANKMAP_AT_LEAST, 0},
        {">", BANKMAP_AT_LEAST, 1},
    };
    for (size_t i = 0; i < BM_COUNT(forms); i++) {
        if (bm_accept(scan, forms[i].token)) {
            const bool done =
                bm_scan_number(scan, bm_ones(test->width) - forms[i].bias, &test->operand);
            test->relation = forms[i].relation;
            test->operand += forms[i].bias;
            return done;
        }
    }
    return true;
}

static bool scan_test(bm_scanner *scan, const bm_scope *scope, bankmap_test *test)
{
    static const bankmap_relation opposites[] = {
        [BANKMAP_EQUAL] = BANKMAP_UNEQUAL,
        [BANKMAP_UNEQUAL] = BANKMAP_EQUAL,
        [BANKMAP_BELOW] = BANKMAP_AT_LEAST,
        [BANKMAP_AT_LEAST] = BANKMAP_BELOW,
    };
    const bool negated = bm_accept(scan, "not") || bm_accept(scan, "!");
    bankmap_field field;
    const char *name = "";
    if (!bm_scan_signal(scan, scope, &field, &name)) {
        return false;
    }
    const bool is_sliced = bm_accept(scan, "[");
    const bool above = is_sliced && bm_accept(scan, "above");
    if (above ? !scan_above(scan, scope, &field)
              : is_sliced && !bm_scan_slice(scan, name, field.width, &field)) {
        return false;
    }
    *test = (bankmap_test){field.signal, field.low, field.width, above, BANKMAP_UNEQUAL, 0};
    const bool done = scan_comparison(scan, test);
    test->relation = negated ? opposites[test->relation] : test->relation;
    return done;
}

bool bm_scan_condition(bm_scanner *scan, const bm_scope *scope, bankmap_condition *condition)
{
    *condition = (bankmap_condition){0};
    for (const char *word = "if"; bm_accept(scan, word); word = "and") {
        if (condition->test_count == BANKMAP_MAX_TESTS) {
            return bm_reject(scan, "too many tests: the limit is %d", BANKMAP_MAX_TESTS);
        }
        if (!scan_test(scan, scope, &condition->tests[condition->test_count++])) {
            return false;
        }
    }
    return true;
}
