/* Addresses at which a flash chip cannot be programmed, or not safely. */
#ifndef FLASH_HAZARDS_H
#define FLASH_HAZARDS_H

#include "model/model.h"

void find_flash_hazards(json_t *findings, model *m);

#endif
