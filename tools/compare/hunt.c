#include "compare/hunt.h"

bool read_at(hunt *h, bankmap_space space, bdd places)
{
    const model *m = h->p->m;
    address_set addresses = {{0}};
    list_values(m, &m->v.place, places, &addresses);
    return end_with_read(h->s.w, m->specs, space, &addresses,
                         usual_address(&m->v.place, space, &places), h->taken);
}

bool go_to_goals(hunt *h)
{
    return steer(&h->s, h->goals, &h->f->allowed) || steer(&h->s, h->goals, &h->p->m->all);
}

void write_there(hunt *h, uint8_t value)
{
    const model *m = h->p->m;
    bdd options = h->s.rest;
    word distance = m->v.data;
    for (size_t i = 0; i < 8; i++) {
        distance.bit[i] ^= value >> i & 1;
    }
    value ^= (uint8_t)word_least(&distance, &options);
    add_step(&h->s, (step){.kind = STEP_WRITE,
                           .address = usual_address(&m->v.place, BANKMAP_MEMORY_SPACE, &options),
                           .value = value});
}
