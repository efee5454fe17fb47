/* A flash cartridge's main loop: the engine with no heap, stdio or loader. CI links it for a
 * Cortex-M0+, with the constant that `bankmap show ascii16-x --c` prints. */
#include <bankmap/bankmap.h>

extern const bankmap_spec bankmap_spec_ascii16_x;

typedef struct bus_pins {
    uint16_t address;
    uint8_t data;
    bool is_write;
} bus_pins;

_Noreturn void serve(volatile bus_pins *pins, const bankmap_setup *setup);

_Noreturn void serve(volatile bus_pins *pins, const bankmap_setup *setup)
{
    static uint64_t storage[BANKMAP_INSTANCE_SIZE / sizeof(uint64_t)];
    bankmap *mapper = NULL;
    bankmap_init(&mapper, storage, sizeof storage, &bankmap_spec_ascii16_x, setup);
    for (;;) {
        if (pins->is_write) {
            bankmap_write(mapper, pins->address, pins->data);
        } else {
            pins->data = bankmap_read(mapper, pins->address);
        }
    }
}
