/* Two threads with an instance each, over a shared spec and image, for ThreadSanitizer. */
#include "support/random.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct worker {
    const bankmap_spec *spec;
    uint32_t sum;
} worker;

static void *work(void *context)
{
    static const uint8_t image[0x20000] = {1, 2, 3};
    worker *w = context;
    traffic bus = {.spec = w->spec, .has_flash_commands = true};
    bankmap *mapper =
        bankmap_create(w->spec, &(bankmap_setup){.image = image, .image_size = sizeof image}, NULL);
    bankmap_spec_free(bankmap_spec_load("74x670", NULL, NULL));
    for (size_t i = 0; i < 20000; i++) {
        const step s = next_step(&bus);
        if (s.kind == STEP_WRITE) {
            bankmap_write(mapper, s.address, s.value);
        }
        w->sum = 31 * w->sum + bankmap_read(mapper, s.address);
    }
    bankmap_destroy(mapper);
    return NULL;
}

int main(void)
{
    bool agree = true;
    for (size_t i = 0; agree && bankmap_builtin_name(i); i++) {
        bankmap_spec *spec = bankmap_spec_load(bankmap_builtin_name(i), NULL, NULL);
        worker workers[] = {{spec, 0}, {spec, 0}};
        pthread_t other;
        agree = pthread_create(&other, NULL, work, &workers[1]) == 0;
        work(&workers[0]);
        agree = agree && pthread_join(other, NULL) == 0 && workers[0].sum == workers[1].sum;
        bankmap_spec_free(spec);
    }
    return agree ? EXIT_SUCCESS : EXIT_FAILURE;
}
