#include "check/check.h"

#include "analysis/facts.h"
#include "analysis/switching.h"
#include "check/dead_parts.h"
#include "check/finding.h"
#include "check/flash_hazards.h"

static text names_text(const bankmap_spec *spec, uint32_t registers)
{
    text list = no_text;
    for (size_t i = 0; i < spec->register_count; i++) {
        if ((registers >> i & 1) != 0) {
            text_join(&list, ", ", spec->registers[i].name);
        }
    }
    return list;
}

/* Where the windows are that depend on a set of registers. */
static text windows_text(const bankmap_spec *spec, uint32_t registers)
{
    address_set set = {{0}};
    for (size_t w = 0; w < spec->window_count; w++) {
        const bankmap_window *window = &spec->windows[w];
        if ((bm_window_signals(window, BANKMAP_READ) & registers) != 0) {
            address_set_add_range(&set, window->places[0].start,
                                  window->places[0].start + window->size - 1);
        }
    }
    return address_set_text(&set, BANKMAP_MEMORY_SPACE);
}

static bankmap_origin first_write(const bankmap_spec *spec, uint32_t registers)
{
    for (size_t i = 0; i < spec->decoder_count; i++) {
        if (spec->decoders[i].action == BANKMAP_SET &&
            (registers >> spec->decoders[i].target & 1) != 0) {
            return spec->decoders[i].origin;
        }
    }
    return bm_in_file(NULL);
}

static void find_undefined(json_t *findings, const bankmap_spec *spec)
{
    const bm_registers registers = bm_registers_at_power(spec);
    const bm_inputs in = {.registers = &registers};
    uint32_t undefined = 0;
    bool shows = false;
    for (size_t i = 0; i < spec->register_count; i++) {
        undefined |= registers.undefined[i] != 0 ? 1U << i : 0;
    }
    for (size_t w = 0; w < spec->window_count; w++) {
        shows = shows || bm_select(&spec->windows[w], BANKMAP_READ, 0, &in).undefined != 0;
    }
    if (undefined != 0) {
        const text message =
            text_of("%s: undefined at power-on. %s", names_text(spec, undefined).s,
                    shows ? "A window shows an undefined bank from the start."
                          : "The mapper hides that at first, and a later write exposes it.");
        add_finding(findings, "undefined-power-on", first_write(spec, undefined), message.s,
                    "Set every byte of these registers first thing, starting with the window that "
                    "the code runs in, or run the set-up from RAM.");
    }
}

/* Sources: the original BIOS's and C-BIOS's searches for expanded slots and for RAM. */
static void find_boot_probes(json_t *findings, const bankmap_spec *spec)
{
    static const uint16_t probes[] = {0xBF00, 0xFE00, 0xFF00, 0xFFFF};
    const bm_registers registers = bm_registers_at_power(spec);
    text addresses = no_text;
    uint32_t hit = 0;
    for (size_t p = 0; p < BM_COUNT(probes); p++) {
        const bm_inputs in = {.registers = &registers, .address = probes[p]};
        uint32_t here = 0;
        for (size_t i = 0; i < spec->decoder_count; i++) {
            const bankmap_decoder *decoder = &spec->decoders[i];
            if (decoder->action == BANKMAP_SET && decoder->space == BANKMAP_MEMORY_SPACE &&
                bm_decodes(decoder, probes[p], 1) &&
                (bm_holds(&decoder->condition, &in) ||
                 (bm_condition_signals(&decoder->condition) & BM_BUS_SIGNALS) != 0)) {
                here |= 1U << decoder->target;
            }
        }
        if (here != 0) {
            text_join(&addresses, ", ", range_text(probes[p], probes[p]).s);
        }
        hit |= here;
    }
    if (hit != 0) {
        const text windows = windows_text(spec, hit);
        const text message = text_of(
            "The BIOS changes %s%s during boot: its search for slots and RAM writes to %s, which "
            "sets %s.",
            windows.s[0] != '\0' ? "the bank at " : "a register", windows.s, addresses.s,
            names_text(spec, hit).s);
        add_finding(findings, "boot-probe", first_write(spec, hit), message.s,
                    "Do not rely on the reset value: boot from another window, and set this one "
                    "before using it.");
    }
}

static void find_split_switches(json_t *findings, const bankmap_spec *spec)
{
    uint32_t split = 0;
    uint32_t low_bits = 0;
    for (size_t w = 0; w < spec->window_count; w++) {
        switching how;
        if (find_switching(spec, &spec->windows[w], &how) && how.write_count > 1) {
            for (size_t i = 0; i < how.write_count; i++) {
                split |= 1U << how.writes[i]->target;
            }
            low_bits = low_bits != 0 ? low_bits : how.near_bits;
        }
    }
    if (split != 0) {
        const uint32_t next = low_bits + (low_bits & (0 - low_bits));
        const text message = text_of(
            "%s: a switch can take more than one write, and a wrong bank shows between them. From "
            "bank %s to %s that is bank 0, or %s in the other order.",
            names_text(spec, split).s, number_text(low_bits).s, number_text(next).s,
            number_text(low_bits | next).s);
        add_finding(findings, "split-switch", first_write(spec, split), message.s,
                    "Switch from code outside that window, and disable interrupts if a handler "
                    "uses it.");
    }
}

json_t *findings_of(const bankmap_spec *spec)
{
    json_t *findings = must(json_array());
    json_t *flash = must(json_array());
    model *m = model_begin(spec, NULL, 0);
    find_dead_parts(findings, m);
    if (spec->chip) {
        find_flash_hazards(flash, m);
    }
    if (bdd_is_full()) {
        json_array_clear(findings);
        json_array_clear(flash);
        add_finding(findings, "not-checked", bm_in_file(NULL),
                    text_of("Its banks and rules were not checked, since that needs more than the "
                            "limit of %d million nodes.",
                            BDD_MOST_NODES / 1000000)
                        .s,
                    "Check a variant with narrower registers.");
    }
    model_end();
    find_undefined(findings, spec);
    if (is_msx(spec)) {
        find_boot_probes(findings, spec);
    }
    json_array_extend(findings, flash);
    json_decref(flash);
    find_split_switches(findings, spec);
    return findings;
}
