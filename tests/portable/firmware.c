/* A flash cartridge's main loop: the engine with no heap, stdio or loader. CI links it for a
 * Cortex-M0+, with the constant that `bankmap show ascii16-x --c` prints. */
#include "portable/firmware.h"

typedef struct bus_pins {
    uint16_t address;
    uint8_t data;
    bool is_write;
} bus_pins;

void serve(volatile bus_pins *pins, const bankmap_setup *setup);

void serve(volatile bus_pins *pins, const bankmap_setup *setup)
{
    static uint64_t storage[STORAGE_SIZE / sizeof(uint64_t)];
    bankmap *mapper = NULL;
    bankmap_init(&mapper, storage, sizeof storage, &bankmap_spec_ascii16_x, setup);
    while (mapper) {
        if (pins->is_write) {
            bankmap_write(mapper, pins->address, pins->data);
        } else {
            pins->data = bankmap_read(mapper, pins->address);
        }
    }
}
