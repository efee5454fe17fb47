/* Without BANKMAP_WITH_INIH, the built-in mappers are constants, and loading one copies its top. */
#include "engine/logic.h"
#include "hosted/error.h"
#include "msx/ram.h"

#include <stdlib.h>

/* Generated. It ends with NULL. */
extern const bankmap_spec *const bm_constant_specs[];

const char *bankmap_builtin_name(size_t index)
{
    size_t i = 0;
    while (i < index && bm_constant_specs[i]) {
        i++;
    }
    return bm_constant_specs[i] ? bm_constant_specs[i]->name : NULL;
}

bankmap_spec *bankmap_spec_load(const char *mapper, const bankmap_hook *const *hooks,
                                bankmap_error *error)
{
    const bankmap_spec *const *found = bm_constant_specs;
    if (!mapper) {
        bm_fail_status(error, BANKMAP_BAD_ARGUMENT);
        return NULL;
    }
    while (*found && !bm_same_name((*found)->name, mapper) &&
           (mapper[0] == '\0' || !bm_same_name((*found)->alias, mapper))) {
        found++;
    }
    if (!*found) {
        bm_fail(error, BANKMAP_BAD_DESCRIPTION, bm_in_file(NULL),
                "this build has no mapper '%.80s', and loads INI files only with BANKMAP_WITH_INIH",
                mapper);
        return NULL;
    }
    bankmap_spec *copy = malloc(sizeof *copy);
    if (!copy) {
        bm_fail_status(error, BANKMAP_NO_MEMORY);
        return NULL;
    }
    *copy = **found;
    const bankmap_hook *own =
        hooks && copy->hook_name ? bm_find_hook(hooks, copy->hook_name) : NULL;
    copy->hook = own ? own : copy->hook;
    return copy;
}

bankmap_spec *bankmap_spec_parse(const char *path, const void *text, size_t size,
                                 const bankmap_hook *const *hooks, bankmap_error *error)
{
    (void)text;
    (void)size;
    (void)hooks;
    bm_fail(error, BANKMAP_BAD_DESCRIPTION, bm_in_file(path),
            "this build loads INI text only with BANKMAP_WITH_INIH");
    return NULL;
}

void bankmap_spec_free(bankmap_spec *spec)
{
    free(spec);
}

/* Generated: msx-ram with registers of 2 to 8 bits. */
extern const bankmap_spec *const bm_constant_rams[];

bankmap_spec *bm_resize_ram(size_t size, int bits, bankmap_error *error)
{
    struct {
        bankmap_spec spec;
        bankmap_memory memory;
    } *made = malloc(sizeof *made);
    if (!made) {
        bm_fail_status(error, BANKMAP_NO_MEMORY);
        return NULL;
    }
    made->spec = *bm_constant_rams[bits - 2];
    made->memory = made->spec.memories[0];
    made->memory.size = (uint32_t)size;
    made->spec.name = "msx-ram";
    made->spec.memories = &made->memory;
    return &made->spec;
}
