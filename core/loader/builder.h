/* Builds a spec from a document, one kind of section to a file. */
#ifndef BM_BUILDER_H
#define BM_BUILDER_H

#include "engine/circuit.h"
#include "loader/document.h"
#include "loader/source.h"

/* A spec with the storage that it points into. */
typedef struct bm_loaded_spec {
    bankmap_spec spec;
    bankmap_memory memories[BANKMAP_MAX_MEMORIES];
    bankmap_register registers[BANKMAP_MAX_REGISTERS];
    bankmap_window windows[BANKMAP_MAX_WINDOWS];
    bankmap_decoder decoders[BANKMAP_MAX_DECODERS];
    bankmap_rule rules[BM_MAX_RULES];
    const char *devices[BANKMAP_MAX_DEVICES];
    bankmap_chip chip;
    bm_pool pool;
} bm_loaded_spec;

typedef struct bm_builder {
    bm_loaded_spec *out;
    const bm_document *document;
    const bankmap_hook *const *host_hooks;
    uint8_t bank_bits[BANKMAP_MAX_MEMORIES]; /* 0 where each window's size decides */
    const bm_section *register_sections[BANKMAP_MAX_REGISTERS];
    size_t rule_count;
    uint8_t owners[2][256]; /* by direction and block: a window's index plus one */
} bm_builder;

bankmap_spec *bm_load_source(const bm_source *source, const bankmap_hook *const *hooks,
                             bankmap_error *error);

/* Checks a section's name and the room for it, then counts it. */
bool bm_admit(const bm_builder *builder, const bm_section *section, uint8_t *count, size_t limit);

bool bm_build_memory(bm_builder *builder, const bm_section *section);
bool bm_declare_register(bm_builder *builder, const bm_section *section);
bool bm_wire_register(bm_builder *builder, const bm_section *section);
bool bm_build_device(bm_builder *builder, const bm_section *section);
bool bm_build_window(bm_builder *builder, const bm_section *section);
bool bm_build_mapper(bm_builder *builder, const bm_section *section);
bool bm_build_hook(bm_builder *builder, const bm_section *section);
/* Loads the chip that a value names. */
bool bm_load_chip(bm_scanner *scan, bm_pool *pool, bankmap_chip *chip);

#endif
