/* Reads an INI file, and the chain of files that it extends, into one document. */
#ifndef BM_CHAIN_H
#define BM_CHAIN_H

#include "loader/document.h"
#include "loader/source.h"

/* The result is from malloc. A key named `extends` leads to the next file. */
bm_document *bm_read_document(const bm_source *source, const bm_catalog *catalog,
                              const bm_section_kind *kinds, bm_pool *pool, bankmap_error *error);
/* Opens the description that a value names. */
bool bm_scan_source(bm_scanner *scan, const bm_catalog *catalog, bm_source *source);

#endif
