/* The sections and keys of a description, and the order in which they are built. */
#include "engine/bits.h"
#include "loader/builder.h"
#include "loader/chain.h"

#include <stdlib.h>

enum { MAPPER, MEMORY, REGISTER, DEVICE, WINDOW, HOOK };

static const bm_key mapper_keys[] = {
    {"extends", BM_NOT_INHERITED | BM_TEXT},
    {"name", BM_NOT_INHERITED},
    {"title", BM_NOT_INHERITED | BM_TEXT},
    {"alias", BM_NOT_INHERITED},
    {"signature", BM_NOT_INHERITED},
    {"detect", BM_NOT_INHERITED},
    {"machine", BM_ONCE},
    {"open-bus", BM_ONCE},
    {"hook", BM_ONCE},
    {0},
};
static const bm_key memory_keys[] = {
    {"type", BM_ONCE},     {"size", BM_ONCE},          {"bank-size", BM_ONCE},
    {"past-end", BM_ONCE}, {"chip", BM_TEXT},          {"protect", BM_ONCE},
    {"fill", BM_ONCE},     {"ignores-reset", BM_ONCE}, {0},
};
static const bm_key register_keys[] = {
    {"bits", BM_ONCE},
    {"reset", BM_WIRING},
    {"power", BM_ONCE},
    {"added", BM_ONCE},
    {"through", BM_ONCE},
    {"like", BM_ONCE},
    {"add", BM_WIRING},
    {"on-read", BM_REPEATED | BM_WIRING},
    {"write", BM_REPEATED | BM_WIRING},
    {"read", BM_REPEATED | BM_WIRING},
    {"read-write", BM_BOTH_WAYS},
    {0},
};
static const bm_key device_keys[] = {
    {"range", BM_REPEATED | BM_WIRING},
    {"read", BM_REPEATED | BM_WIRING},
    {"write", BM_REPEATED | BM_WIRING},
    {"read-write", BM_BOTH_WAYS},
    {"through", BM_ONCE},
    {0},
};
static const bm_key hook_keys[] = {
    {"read", BM_REPEATED | BM_WIRING},
    {"write", BM_REPEATED | BM_WIRING},
    {"read-write", BM_BOTH_WAYS},
    {"fetch", BM_REPEATED | BM_WIRING},
    {0},
};
static const bm_key window_keys[] = {
    {"range", BM_ONCE},
    {"mirror", BM_ONCE},
    {"read-mirror", BM_ONCE},
    {"write-mirror", BM_ONCE},
    {"read", BM_REPEATED | BM_WIRING},
    {"read-write", BM_BOTH_WAYS},
    {"write", BM_REPEATED | BM_WIRING},
    {0},
};

static const bm_section_kind kinds[] = {
    [MAPPER] = {"mapper", false, mapper_keys},
    [MEMORY] = {"memory", true, memory_keys},
    [REGISTER] = {"register", true, register_keys},
    [DEVICE] = {"device", true, device_keys},
    [WINDOW] = {"window", true, window_keys},
    [HOOK] = {"hook", false, hook_keys},
    {0},
};

static bool build_each(bm_builder *builder, size_t kind,
                       bool (*build_one)(bm_builder *, const bm_section *))
{
    const bm_document *document = builder->document;
    for (size_t i = 0; i < document->section_count; i++) {
        if (document->sections[i].kind == &kinds[kind] &&
            !build_one(builder, &document->sections[i])) {
            return false;
        }
    }
    return true;
}

static bool build(bm_builder *builder)
{
    const bm_document *document = builder->document;
    bm_section mapper = {.kind = &kinds[MAPPER], .at = bm_in_file(document->path), .id = SIZE_MAX};
    for (size_t i = 0; i < document->section_count; i++) {
        mapper = document->sections[i].kind == &kinds[MAPPER] ? document->sections[i] : mapper;
    }
    return build_each(builder, MEMORY, bm_build_memory) &&
           build_each(builder, REGISTER, bm_declare_register) &&
           build_each(builder, REGISTER, bm_wire_register) &&
           build_each(builder, DEVICE, bm_build_device) &&
           build_each(builder, WINDOW, bm_build_window) && bm_build_mapper(builder, &mapper) &&
           build_each(builder, HOOK, bm_build_hook) &&
           (builder->out->spec.window_count != 0 ||
            bm_fail(document->error, BANKMAP_BAD_DESCRIPTION, bm_in_file(document->path),
                    "the mapper has no [window NAME] section, so it would show nothing"));
}

bankmap_spec *bm_load_source(const bm_source *source, const bankmap_hook *const *hooks,
                             bankmap_error *error)
{
    bm_loaded_spec *out = malloc(sizeof *out);
    if (!out) {
        bm_fail_status(error, BANKMAP_NO_MEMORY);
        return NULL;
    }
    memset(out, 0, offsetof(bm_loaded_spec, pool.text));
    out->spec.memories = out->memories;
    out->spec.registers = out->registers;
    out->spec.windows = out->windows;
    out->spec.decoders = out->decoders;
    out->spec.devices = out->devices;
    bm_document *document = bm_read_document(source, &bm_mappers, kinds, &out->pool, error);
    bm_builder builder = {.out = out, .document = document, .host_hooks = hooks};
    const bool built = document && build(&builder);
    free(document);
    if (!built) {
        free(out);
        return NULL;
    }
    return &out->spec;
}

bankmap_spec *bankmap_spec_load(const char *mapper, const bankmap_hook *const *hooks,
                                bankmap_error *error)
{
    bm_source source;
    if (!mapper) {
        bm_fail_status(error, BANKMAP_BAD_ARGUMENT);
        return NULL;
    }
    if (!bm_open_source(&source, &bm_mappers, mapper, bm_in_file(NULL), error)) {
        return NULL;
    }
    bankmap_spec *spec = bm_load_source(&source, hooks, error);
    bm_close_source(&source);
    return spec;
}

bankmap_spec *bankmap_spec_parse(const char *path, const void *text, size_t size,
                                 const bankmap_hook *const *hooks, bankmap_error *error)
{
    if (!path || (!text && size != 0)) {
        bm_fail_status(error, BANKMAP_BAD_ARGUMENT);
        return NULL;
    }
    if (size > BM_MAX_DESCRIPTION_SIZE) {
        bm_fail(error, BANKMAP_BAD_DESCRIPTION, bm_in_file(path),
                "is too large: the limit is %d KB", BM_MAX_DESCRIPTION_SIZE / 1024);
        return NULL;
    }
    bm_source source = {.text = text, .size = size};
    snprintf(source.path, sizeof source.path, "%s", path);
    return bm_load_source(&source, hooks, error);
}

void bankmap_spec_free(bankmap_spec *spec)
{
    free(spec);
}
