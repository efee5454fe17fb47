/* Any text as a trace. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static trace t;
    bankmap_error error = {0};
    t = (trace){0};
    bm_lines_from_memory(&t.lines, "fuzz.trace", data, size);
    const bool began = trace_begin(&t, &error);
    for (step s; began && trace_next(&t, &s);) {
        require(step_text(&s).s[0] != '\0');
    }
    require((began && !t.failed) || error.message[0] != '\0');
    return 0;
}
