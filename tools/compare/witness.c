#include "compare/witness.h"

#include "engine/resolve.h"
#include "trace/explain.h"

enum { MOST_BLIND_READS = 8 };

bankmap_setup setup_of(const witness *w)
{
    return (bankmap_setup){
        .image_size = w->size, .seed = w->undefined, .seed_is_value = w->has_undefined};
}

void run_steps(const witness *w, const bankmap_spec *const specs[SIDES], rig rigs[SIDES])
{
    for (side s = SIDE_A; s < SIDES; s++) {
        must(rig_start(&rigs[s], specs[s], setup_of(w), BANKMAP_TYPICAL, NULL) ? &rigs[s] : NULL);
        for (size_t i = 0; i < w->count; i++) {
            rig_step(&rigs[s], &w->steps[i]);
        }
    }
}

json_t *witness_json(const witness *w)
{
    json_t *lines = must(json_array());
    json_array_append_new(lines, json_sprintf("rom pattern %uK", w->size / 1024));
    if (w->has_undefined) {
        json_array_append_new(lines, json_sprintf("undefined %X", w->undefined));
    }
    for (size_t i = 0; i < w->count; i++) {
        json_array_append_new(lines, json_string(step_text(&w->steps[i]).s));
    }
    return lines;
}

static bool is_taken(const witness *w, const json_t *taken)
{
    json_t *lines = witness_json(w);
    bool found = false;
    for (size_t i = 0; i < json_array_size(taken); i++) {
        found = found || json_equal(lines, json_object_get(json_array_get(taken, i), "witness"));
    }
    json_decref(lines);
    return found;
}

static bool read_differs(witness *w, rig rigs[SIDES], step read, const json_t *taken)
{
    for (side s = SIDE_A; s < SIDES; s++) {
        w->values[s] = rig_step(&rigs[s], &read);
        read.has_mask = read.has_mask || device_answers(rigs[s].mapper, &read);
        w->sources[s] = read_source(rigs[s].mapper, &read);
        w->shown[s] = bankmap_locate(rigs[s].mapper, BANKMAP_READ, read.address);
        w->is_image[s] =
            read.kind == STEP_READ && w->shown[s].memory == bm_image_memory(rigs[s].mapper->spec) &&
            w->shown[s].offset < w->size && w->values[s] == pattern_byte(w->shown[s].offset);
    }
    read.value = w->values[SIDE_A];
    w->steps[w->count++] = read;
    const bool differs = w->values[SIDE_A] != w->values[SIDE_B] && !is_taken(w, taken);
    w->count -= !differs;
    return differs;
}

/* A peek cannot foretell a port, nor a read that sets a register. */
static bool is_blind(const rig *r, const step *read)
{
    return read->kind == STEP_IN ||
           (bm_decoders_at(r->mapper, BANKMAP_MEMORY_SPACE, BANKMAP_READ, read->address) &
            r->mapper->circuit.stores) != 0;
}

bool end_with_read(witness *w, const bankmap_spec *const specs[SIDES], bankmap_space space,
                   const address_set *addresses, uint32_t from, const json_t *taken)
{
    rig rigs[SIDES];
    bool found = false;
    run_steps(w, specs, rigs);
    for (uint32_t i = 0, tries = 0; !found && i < BM_ADDRESSES && tries < MOST_BLIND_READS; i++) {
        const step read = {.kind = space == BANKMAP_PORT_SPACE ? STEP_IN : STEP_READ,
                           .address = (uint16_t)(from + i),
                           .mask = UINT8_MAX,
                           .expects = true};
        if (!address_set_has(addresses, read.address) ||
            !(is_blind(&rigs[SIDE_A], &read) || is_blind(&rigs[SIDE_B], &read) ||
              rig_peek(&rigs[SIDE_A], read.address) != rig_peek(&rigs[SIDE_B], read.address))) {
            continue;
        }
        found = read_differs(w, rigs, read, taken);
        if (!found) {
            tries++;
            rig_stop(&rigs[SIDE_A]);
            rig_stop(&rigs[SIDE_B]);
            run_steps(w, specs, rigs);
        }
    }
    rig_stop(&rigs[SIDE_A]);
    rig_stop(&rigs[SIDE_B]);
    return found;
}
