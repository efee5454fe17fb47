/* data-port(pointer)
 *
 * An access reaches the description's second memory at the pointer, which then moves on. */
#include "hooks/hooks.h"

static void follow_pointer(void *context, uint32_t *registers, bankmap_access *access)
{
    (void)context;
    access->memory = 1;
    access->offset = registers[0]++;
}

const bankmap_hook bm_data_port = {
    .name = "data-port",
    .min_registers = 1,
    .before_access = follow_pointer,
};
