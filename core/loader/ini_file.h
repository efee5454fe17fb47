#ifndef BM_INI_FILE_H
#define BM_INI_FILE_H

#include "loader/document.h"
#include "loader/lines.h"
#include "loader/source.h"

/* Adds one file to a document, under those already in it. `extends` is left at the value of that
 * key, or with `next` NULL. */
bool bm_read_ini(bm_document *document, const bm_source *source, size_t depth, bm_scanner *extends);

#endif
