#include "trace/rig.h"

static uint64_t rig_clock(void *context)
{
    return ((const rig *)context)->now;
}

bool rig_start(rig *r, const bankmap_spec *spec, bankmap_setup setup, bankmap_timing timing,
               bankmap_error *error)
{
    *r = (rig){0};
    if (!setup.image && setup.image_size != 0) {
        if (!pattern_open(&r->pattern, spec, setup.image_size)) {
            return bm_fail_status(error, BANKMAP_NO_MEMORY);
        }
        setup.image = r->pattern.bytes;
    }
    r->mapper = bankmap_create(spec, &setup, error);
    if (!r->mapper) {
        rig_stop(r);
        return false;
    }
    bankmap_set_clock(r->mapper, rig_clock, r, timing);
    return true;
}

void rig_stop(rig *r)
{
    bankmap_destroy(r->mapper);
    pattern_close(&r->pattern);
    *r = (rig){0};
}

uint8_t rig_step(rig *r, const step *s)
{
    uint8_t byte = 0;
    if ((s->kind == STEP_READ || s->kind == STEP_FETCH) &&
        pattern_before_read(&r->pattern, r->mapper, s->address, &byte)) {
        return byte;
    }
    switch (s->kind) {
    case STEP_READ:
        return bankmap_read(r->mapper, s->address);
    case STEP_FETCH:
        return bankmap_fetch(r->mapper, s->address);
    case STEP_IN:
        return bankmap_in(r->mapper, s->address);
    case STEP_WRITE:
        bankmap_write(r->mapper, s->address, s->value);
        break;
    case STEP_SNOOP:
        bankmap_snoop(r->mapper, s->address, s->value);
        break;
    case STEP_OUT:
        bankmap_out(r->mapper, s->address, s->value);
        break;
    case STEP_WAIT:
        r->now += s->nanoseconds;
        break;
    case STEP_RESET:
        bankmap_reset(r->mapper);
        break;
    case STEP_POWER:
        bankmap_power_cycle(r->mapper);
        break;
    }
    return 0;
}

uint8_t rig_peek(rig *r, uint16_t address)
{
    uint8_t byte = 0;
    return pattern_before_read(&r->pattern, r->mapper, address, &byte)
               ? byte
               : bankmap_peek(r->mapper, address);
}
