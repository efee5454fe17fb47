#include "run/machine.h"

enum {
    CLOCK_HZ = 3579545,
    FRAME_T_STATES = 262 * 228,
    VDP_INTERRUPT = 0x80,
    VDP_INTERRUPT_ENABLE = 0x20
};

enum port {
    DEBUG_OUTPUT = 0x2F,
    VDP_DATA = 0x98,
    VDP_CONTROL = 0x99,
    PSG_INDEX = 0xA0,
    PSG_WRITE = 0xA1,
    PSG_READ = 0xA2,
    PPI_C = 0xAA
};

static bool cartridge_wants(const machine *m, uint16_t address, bankmap_interest interest)
{
    return (bankmap_interest_in(bankmap_spec_of(m->cartridge), address, 1) & interest) != 0;
}

static Z80EX_BYTE read_memory(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int is_m1, void *context)
{
    machine *m = context;
    if (is_m1) {
        z80ex_w_states(cpu, 1);
    }
    const uint8_t value = (is_m1 ? bankmap_msx_fetch : bankmap_msx_read)(m->slots, address);
    if (m->recorder && bankmap_msx_selected(m->slots, address) == m->cartridge) {
        const bool is_fetch = is_m1 && cartridge_wants(m, address, BANKMAP_WANTS_FETCHES);
        record_access(m->recorder, is_fetch ? "fetch" : "r", address, value);
    }
    return value;
}

static void write_memory(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *context)
{
    machine *m = context;
    (void)cpu;
    bankmap_msx_write(m->slots, address, value);
    if (m->recorder && (bankmap_msx_selected(m->slots, address) == m->cartridge ||
                        cartridge_wants(m, address, BANKMAP_WANTS_SNOOPS))) {
        record_access(m->recorder, "w", address, value);
    }
}

static uint8_t *next_vdp_byte(vdp *v)
{
    v->has_first_byte = false;
    return &v->memory[v->address++ % sizeof v->memory];
}

static void control_vdp(vdp *v, uint8_t value)
{
    v->has_first_byte = !v->has_first_byte;
    if (v->has_first_byte) {
        v->first_byte = value;
    } else if ((value & 0x80) == 0) {
        v->address = (uint16_t)(value << 8 | v->first_byte);
    } else if ((value & 7) == 1) {
        v->mode = v->first_byte;
    }
}

/* The keyboard and the joysticks read FFh, as unused ports do: nothing is pressed. */
static Z80EX_BYTE read_port(Z80EX_CONTEXT *cpu, Z80EX_WORD port, void *context)
{
    enum { JOYSTICK = 14 };
    machine *m = context;
    const uint8_t status = m->vdp.status;
    (void)cpu;
    if (m->recorder && cartridge_wants(m, port, BANKMAP_WANTS_IN)) {
        record_access(m->recorder, "in", port, bankmap_in(m->cartridge, port));
    }
    switch (port & 0xFF) {
    case VDP_DATA:
        return *next_vdp_byte(&m->vdp);
    case VDP_CONTROL:
        m->vdp.status = 0;
        m->vdp.has_first_byte = false;
        return status;
    case PSG_READ:
        return m->psg_index == JOYSTICK ? 0xFF : m->psg[m->psg_index];
    case PPI_C:
        return m->ppi_c;
    default:
        return bankmap_msx_in(m->slots, port);
    }
}

static void write_port(Z80EX_CONTEXT *cpu, Z80EX_WORD port, Z80EX_BYTE value, void *context)
{
    machine *m = context;
    (void)cpu;
    bankmap_msx_out(m->slots, port, value);
    if (m->recorder && cartridge_wants(m, port, BANKMAP_WANTS_OUT)) {
        record_access(m->recorder, "out", port, value);
    }
    switch (port & 0xFF) {
    case DEBUG_OUTPUT:
        putchar(value);
        break;
    case VDP_DATA:
        *next_vdp_byte(&m->vdp) = value;
        break;
    case VDP_CONTROL:
        control_vdp(&m->vdp, value);
        break;
    case PSG_INDEX:
        m->psg_index = value % sizeof m->psg;
        break;
    case PSG_WRITE:
        m->psg[m->psg_index] = value;
        break;
    case PPI_C:
        m->ppi_c = value;
        break;
    default:
        break;
    }
}

static Z80EX_BYTE read_vector(Z80EX_CONTEXT *cpu, void *context)
{
    (void)cpu;
    (void)context;
    return 0xFF;
}

/* In whole microseconds, as a trace keeps time, so that a recording replays exactly. */
static uint64_t nanoseconds(void *context)
{
    const machine *m = context;
    const uint64_t microseconds =
        m->t_states / CLOCK_HZ * 1000000 + m->t_states % CLOCK_HZ * 1000000 / CLOCK_HZ;
    if (m->recorder) {
        record_time(m->recorder, microseconds);
    }
    return microseconds * 1000;
}

bool machine_start(machine *m, const uint8_t bios[BIOS_SIZE], bankmap *cartridge,
                   bankmap_error *error)
{
    const bankmap_setup bios_setup = {.image = bios, .image_size = BIOS_SIZE};
    m->cartridge = cartridge;
    m->bios_spec = bankmap_spec_load("page-01", NULL, error);
    m->ram_spec = bankmap_msx_ram_spec(0x10000, error);
    m->bios = m->bios_spec ? bankmap_create(m->bios_spec, &bios_setup, error) : NULL;
    m->ram = m->ram_spec ? bankmap_create(m->ram_spec, NULL, error) : NULL;
    m->slots = bankmap_msx_create(1 << 3, error);
    if (!m->bios || !m->ram || !m->slots) {
        return false;
    }
    bankmap_msx_insert(m->slots, 0, 0, m->bios);
    bankmap_msx_insert(m->slots, 1, 0, cartridge);
    bankmap_msx_insert(m->slots, 3, 0, m->ram);
    bankmap_set_clock(cartridge, nanoseconds, m, BANKMAP_TYPICAL);
    m->cpu =
        z80ex_create(read_memory, m, write_memory, m, read_port, m, write_port, m, read_vector, m);
    *error = (bankmap_error){BANKMAP_NO_MEMORY, "out of memory"};
    return m->cpu != NULL;
}

bool machine_run_frame(machine *m)
{
    const uint64_t end = (m->t_states / FRAME_T_STATES + 1) * FRAME_T_STATES;
    while (m->t_states < end) {
        if ((m->vdp.status & VDP_INTERRUPT) != 0 && (m->vdp.mode & VDP_INTERRUPT_ENABLE) != 0) {
            m->t_states += (uint64_t)z80ex_int(m->cpu);
        }
        m->t_states += (uint64_t)z80ex_step(m->cpu);
        if (z80ex_doing_halt(m->cpu) && z80ex_get_reg(m->cpu, regIFF1) == 0) {
            return false;
        }
    }
    m->vdp.status |= VDP_INTERRUPT;
    return true;
}

void machine_stop(machine *m)
{
    if (m->cpu) {
        z80ex_destroy(m->cpu);
    }
    bankmap_msx_destroy(m->slots);
    bankmap_destroy(m->bios);
    bankmap_destroy(m->ram);
    bankmap_spec_free(m->bios_spec);
    bankmap_spec_free(m->ram_spec);
}
