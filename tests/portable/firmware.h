#ifndef FIRMWARE_H
#define FIRMWARE_H

#include <bankmap/bankmap.h>

extern const bankmap_spec bankmap_spec_ascii16_x;

/* At least its bankmap_instance_size on a 32-bit machine; replay.c checks that on one. */
enum { STORAGE_SIZE = 6912 };

#endif
