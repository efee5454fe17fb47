#ifndef BM_WRITE_H
#define BM_WRITE_H

#include <bankmap/bankmap.h>

/* bankmap_write, for an outlet whose own table has already found no pointer. */
void bm_write_selected(bankmap *mapper, uint16_t address, uint8_t value);

#endif
