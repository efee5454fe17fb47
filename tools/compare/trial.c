#include "compare/trial.h"

void trial_end(trial *t)
{
    rig_stop(&t->rigs[SIDE_A]);
    rig_stop(&t->rigs[SIDE_B]);
}

void trial_begin(trial *t, size_t size)
{
    const pair *p = t->search->pair;
    const bankmap_setup setup = {.image_size = p->sizes[size], .track_battery_writes = true};
    for (side s = SIDE_A; s < SIDES; s++) {
        rig *r = &t->rigs[s];
        if (r->mapper && t->size == size && !bankmap_save_changed(r->mapper)) {
            bankmap_power_cycle(r->mapper);
        } else {
            rig_stop(r);
            rig_start(r, p->sides[s].spec, setup, BANKMAP_TYPICAL, NULL);
            must(r->mapper);
        }
    }
    t->size = size;
    t->taken.count = 0;
}

void trial_step(trial *t, step next)
{
    add_step(&t->taken, next);
    rig_step(&t->rigs[SIDE_A], &next);
    rig_step(&t->rigs[SIDE_B], &next);
}

void trial_path(trial *t, const path *steps)
{
    for (size_t i = 0; i < steps->count; i++) {
        trial_step(t, steps->steps[i]);
    }
}

bool trial_differs(trial *t, uint32_t location)
{
    uint8_t values[SIDES];
    for (side s = SIDE_A; s < SIDES; s++) {
        values[s] = space_of(location) == BANKMAP_PORT_SPACE
                        ? bankmap_in(t->rigs[s].mapper, (uint16_t)location)
                        : rig_peek(&t->rigs[s], (uint16_t)location);
    }
    return values[SIDE_A] != values[SIDE_B];
}

bool trial_conclude(trial *t, uint32_t location)
{
    step read = {.kind = space_of(location) == BANKMAP_PORT_SPACE ? STEP_IN : STEP_READ,
                 .address = (uint16_t)location,
                 .mask = UINT8_MAX,
                 .expects = true};
    read.value = rig_step(&t->rigs[SIDE_A], &read);
    add_step(&t->taken, read);
    return t->taken.count < MOST_STEPS && rig_step(&t->rigs[SIDE_B], &read) != read.value;
}

bool prove(trial *t, const suspect *s)
{
    const cone *c = &t->search->cones[s->key.cone];
    const site *at = site_at(t->search, s);
    path way = {.count = 0};
    add_way_to(&way, c, s->state);
    if (s->move != NO_MOVE) {
        add_move(&way, c, s->move);
    }
    if (at->direction == BANKMAP_READ) {
        const uint32_t *class_of = t->search->sites[BANKMAP_READ].class_of;
        trial_begin(t, s->size);
        trial_path(t, &way);
        /* Two banks of the pattern can agree on a long run of bytes. */
        for (uint32_t location = at->first; location <= at->last; location++) {
            if (class_of[location] == at->index && trial_differs(t, location)) {
                return trial_conclude(t, location);
            }
        }
    }
    return space_of(at->first) == BANKMAP_MEMORY_SPACE && prove_by_storing(t, s, &way);
}
