#include "compare/sets.h"

static address_set listed(const model *m, const word *w, const word *other, bdd set)
{
    address_set found = {{0}};
    list_values(m, w, bdd_some(word_variables(other), set), &found);
    return found;
}

address_set places_in(const model *m, bdd places)
{
    return listed(m, &m->v.place, &m->v.size, places);
}

address_set addresses_in(const model *m, bdd accesses)
{
    return listed(m, &m->v.address, &m->v.data, accesses);
}

address_set values_in(const model *m, bdd accesses)
{
    return listed(m, &m->v.data, &m->v.address, accesses);
}

bdd take_alike(const model *m, bdd *accesses, bdd *values)
{
    const bdd data = word_variables(&m->v.data);
    const bdd with_any = bdd_not(bdd_some(data, bdd_not(*accesses)));
    bdd first = with_any != NEVER ? with_any : bdd_some(data, *accesses);
    word_least(&m->v.address, &first);
    *values = bdd_some_with(word_variables(&m->v.address), first, *accesses);
    const bdd addresses = bdd_not(bdd_some(data, bdd_xor(*accesses, *values)));
    *accesses = bdd_without(*accesses, addresses);
    return addresses;
}
