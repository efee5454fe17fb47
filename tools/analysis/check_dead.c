/* Banks that nothing reaches, and rules that never fire. */
#include "analysis/address_set.h"
#include "analysis/check.h"
#include "analysis/notation.h"
#include "analysis/sweep.h"
#include "engine/geometry.h"

#include <stdlib.h>

/* Which 256-byte blocks of each memory some window can show. */
typedef struct reached {
    uint8_t *blocks[BANKMAP_MAX_MEMORIES];
    uint32_t counts[BANKMAP_MAX_MEMORIES];
    bool is_partial;
} reached;

static void mark(reached *seen, const bankmap_spec *spec, const bankmap_window *window,
                 const bm_selection *chosen)
{
    const bankmap_rule *rule = chosen->rule;
    const uint32_t size =
        bm_min(window->size, (1U << rule->bank_bits) - rule->skew) / BM_BLOCK_SIZE;
    const uint32_t count = seen->counts[rule->memory];
    const bool wraps = spec->memories[rule->memory].past_end == BANKMAP_PAST_END_WRAP;
    const uint64_t first =
        chosen->offset / BM_BLOCK_SIZE & (wraps ? bm_ones(bm_lines_for(count)) : UINT64_MAX);
    if (first < count) {
        memset(seen->blocks[rule->memory] + first, 1, bm_min(size, count - (uint32_t)first));
    }
}

/* Marks what a window shows, and returns the set of its rules that can apply. */
static uint64_t sweep_window(reached *seen, const bankmap_spec *spec, const bankmap_window *window,
                             bankmap_direction direction, uint8_t image_lines)
{
    const bankmap_rule *rules = window->rules[direction];
    const size_t count = window->rule_count[direction];
    uint64_t applied = 0;
    sweep s;
    sweep_begin(&s, spec, image_lines);
    for (size_t i = 0; i < count; i++) {
        sweep_vary_value(&s, &rules[i].bank);
        sweep_vary_condition(&s, &rules[i].condition);
    }
    if (sweep_is_too_wide(&s)) {
        seen->is_partial = true;
        return UINT64_MAX;
    }
    while (sweep_next(&s)) {
        size_t first = 0;
        while (first < count && !bm_holds(&rules[first].condition, &s.in)) {
            first++;
        }
        applied |= first < count ? UINT64_C(1) << first : 0;
        const bm_selection chosen = bm_select(window, direction, 0, &s.in);
        if (chosen.rule && direction == BANKMAP_READ) {
            mark(seen, spec, window, &chosen);
        }
    }
    return applied;
}

/* Whether every write to the window is always taken by a register or device. */
static bool is_write_blocked(const bankmap_spec *spec, const bankmap_window *window)
{
    address_set taken = {{0}};
    for (size_t i = 0; i < spec->decoder_count; i++) {
        const bankmap_decoder *decoder = &spec->decoders[i];
        if (bm_serves(decoder, BANKMAP_MEMORY_SPACE, BANKMAP_WRITE) && !decoder->through &&
            decoder->condition.test_count == 0) {
            address_set_add_decoder(&taken, decoder);
        }
    }
    for (size_t i = 0; i < window->place_count; i++) {
        for (uint32_t at = 0; window->places[i].answers[BANKMAP_WRITE] && at < window->size; at++) {
            if (!address_set_has(&taken, window->places[i].start + at)) {
                return false;
            }
        }
    }
    return true;
}

static void add_dead_rule(json_t *findings, bankmap_origin at, const char *rule, const char *reason)
{
    add_finding(findings, "dead-rule", at, text_of("'%s' never fires: %s.", rule, reason).s,
                "Correct the rule or its order, or remove it.");
}

static void check_window(json_t *findings, reached *seen, const bankmap_spec *spec,
                         const bankmap_window *window, bankmap_direction direction)
{
    /* The bit above the image is in the register for a small image, and not for a large one. */
    enum { LINES_OF_64_KB = 16, LINES_OF_2_GB = 31 };
    const uint64_t applied = sweep_window(seen, spec, window, direction, LINES_OF_64_KB) |
                             sweep_window(seen, spec, window, direction, LINES_OF_2_GB);
    const bool blocked = direction == BANKMAP_WRITE && is_write_blocked(spec, window);
    for (size_t i = 0; i < window->rule_count[direction]; i++) {
        const bankmap_rule *rule = &window->rules[direction][i];
        if (blocked) {
            add_dead_rule(findings, rule->origin, rule_text(spec, rule).s,
                          "registers take every write to its window");
        } else if ((applied >> i & 1) == 0) {
            add_dead_rule(findings, rule->origin, rule_text(spec, rule).s,
                          can_both_hold(spec, &rule->condition, &rule->condition)
                              ? "an earlier rule always applies first"
                              : "its condition cannot hold");
        }
    }
}

/* An earlier read wins, and a later write to the same bits. */
static bool overrides(const bankmap_decoder *other, const bankmap_decoder *decoder)
{
    if (other->space != decoder->space || other->condition.test_count != 0) {
        return false;
    }
    if (decoder->action == BANKMAP_SET) {
        return other > decoder && other->action == BANKMAP_SET &&
               other->target == decoder->target &&
               (decoder->value.driven & ~other->value.driven) == 0;
    }
    return decoder->action == BANKMAP_GET && other < decoder && other->action != BANKMAP_SET;
}

static void check_decoder(json_t *findings, const bankmap_spec *spec,
                          const bankmap_decoder *decoder)
{
    address_set overridden = {{0}};
    for (size_t i = 0; i < spec->decoder_count; i++) {
        if (overrides(&spec->decoders[i], decoder)) {
            address_set_add_decoder(&overridden, &spec->decoders[i]);
        }
    }
    const char *reason = "no address matches it";
    for (uint32_t address = decoder->first; reason && address <= decoder->last; address++) {
        if (bm_decodes(decoder, address, 1)) {
            reason = address_set_has(&overridden, address) ? "another rule overrides it" : NULL;
        }
    }
    if (!can_both_hold(spec, &decoder->condition, &decoder->condition)) {
        reason = "its condition cannot hold";
    }
    if (reason) {
        add_dead_rule(findings, decoder->origin, decoder_text(spec, decoder).s, reason);
    }
}

static const bankmap_rule *first_rule(const bankmap_spec *spec, size_t memory)
{
    for (size_t w = 0; w < spec->window_count; w++) {
        for (size_t i = 0; i < spec->windows[w].rule_count[BANKMAP_READ]; i++) {
            if (spec->windows[w].rules[BANKMAP_READ][i].memory == memory) {
                return &spec->windows[w].rules[BANKMAP_READ][i];
            }
        }
    }
    return NULL;
}

static void add_unreachable(json_t *findings, bankmap_origin at, const char *message)
{
    add_finding(findings, "unreachable-banks", at, message,
                "Keep nothing there, or wire the missing register bits.");
}

static void report_holes(json_t *findings, const bankmap_spec *spec, size_t memory,
                         const reached *seen)
{
    const bankmap_rule *rule = first_rule(spec, memory);
    const char *name = spec->memories[memory].name;
    if (!rule) {
        add_unreachable(findings, bm_in_file(NULL), text_of("No window reads %s.", name).s);
        return;
    }
    const uint32_t per_bank = (1U << rule->bank_bits) / BM_BLOCK_SIZE;
    text banks = {""};
    uint32_t count = 0;
    for (uint32_t block = 0; block < seen->counts[memory]; block++) {
        if (seen->blocks[memory][block] == 0) {
            if (count++ < 6) {
                text_join(&banks, ", ", number_text(block / per_bank).s);
            }
            block |= per_bank - 1;
        }
    }
    if (count != 0) {
        add_unreachable(findings, rule->origin,
                        text_of("%u bank%s of %s cannot be reached, wholly or in part: %s%s.",
                                count, count == 1 ? "" : "s", name, banks.s,
                                count > 6 ? " and more" : "")
                            .s);
    }
}

static void report_unwritten_bits(json_t *findings, const bankmap_spec *spec, size_t index)
{
    const bankmap_rule *user = NULL;
    uint32_t bits = 0;
    for (size_t w = 0; w < spec->window_count; w++) {
        for (size_t r = 0; r < spec->windows[w].rule_count[BANKMAP_READ]; r++) {
            const bankmap_rule *rule = &spec->windows[w].rules[BANKMAP_READ][r];
            for (size_t i = 0; i < rule->bank.field_count; i++) {
                const bankmap_field *field = &rule->bank.fields[i];
                user = field->signal == index ? rule : user;
                bits |= field->signal == index ? bm_ones(field->width) << field->low : 0;
            }
        }
    }
    bits &= ~bm_settable_bits(spec, index);
    if (user && bits != 0) {
        add_unreachable(
            findings, user->origin,
            text_of("No write sets %s bit %s, so the banks that need it cannot be reached.",
                    spec->registers[index].name, bits_text(bits, "").s)
                .s);
    }
}

/* RAM and flash should be reachable whole; a ROM, up to the last bank that is. */
static uint32_t expected_size(const bankmap_spec *spec, size_t memory)
{
    const bankmap_memory *m = &spec->memories[memory];
    if (m->type == BANKMAP_FLASH) {
        return bm_max(spec->chip->size, (uint32_t)bankmap_capacity(spec));
    }
    const uint64_t reach = bm_extent(spec, memory);
    const uint32_t limited =
        reach < BANKMAP_MAX_IMAGE_SIZE ? (uint32_t)reach : BANKMAP_MAX_IMAGE_SIZE;
    return m->size != 0 ? m->size : limited;
}

void find_dead_parts(json_t *findings, const bankmap_spec *spec)
{
    reached seen = {.is_partial = false};
    for (size_t i = 0; i < spec->memory_count; i++) {
        seen.counts[i] = expected_size(spec, i) / BM_BLOCK_SIZE;
        seen.blocks[i] = must(calloc(seen.counts[i] + 1, 1));
    }
    for (size_t w = 0; w < spec->window_count; w++) {
        check_window(findings, &seen, spec, &spec->windows[w], BANKMAP_READ);
        check_window(findings, &seen, spec, &spec->windows[w], BANKMAP_WRITE);
    }
    for (size_t i = 0; i < spec->decoder_count; i++) {
        check_decoder(findings, spec, &spec->decoders[i]);
    }
    for (size_t i = 0; i < spec->register_count; i++) {
        report_unwritten_bits(findings, spec, i);
    }
    for (size_t i = 0; i < spec->memory_count; i++) {
        if (!seen.is_partial) {
            report_holes(findings, spec, i, &seen);
        }
        free(seen.blocks[i]);
    }
    if (seen.is_partial) {
        add_finding(findings, "not-checked", bm_in_file(NULL),
                    "A window depends on more than 20 register bits, so its banks and rules were "
                    "not checked.",
                    "Check a variant with narrower registers.");
    }
}
