/* The flash chip in an instance: it gets the host's time, and the pages follow what it shows. */
#ifndef BM_FLASH_SOCKET_H
#define BM_FLASH_SOCKET_H

#include "engine/instance.h"

uint8_t bm_read_flash(bankmap *mapper, uint32_t offset);
uint8_t bm_peek_flash(const bankmap *mapper, uint32_t offset);
bm_flash_outcome bm_write_flash(bankmap *mapper, uint32_t offset, uint8_t value, bool is_shared);
/* Lets the chip catch up with the clock. */
void bm_sync_flash(bankmap *mapper);
/* The caller refreshes the pages. */
void bm_reset_flash(bankmap *mapper);

#endif
