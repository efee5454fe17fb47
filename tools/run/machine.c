#include "run/machine.h"

enum { CLOCK_HZ = 3579545, FRAME_T_STATES = 262 * 228, LOOP_SIZE = 64 };

enum port {
    DEBUG_OUTPUT = 0x2F,
    VDP_DATA = 0x98,
    VDP_CONTROL = 0x99,
    MSX2_PALETTE = 0x9A,
    MSX2_INDIRECT = 0x9B,
    PSG_INDEX = 0xA0,
    PSG_WRITE = 0xA1,
    PSG_READ = 0xA2,
    PRIMARY_SLOTS = 0xA8,
    PPI_C = 0xAA
};

static bool is_watched(const machine *m)
{
    return m->watch.recorder || m->watch.trial_count != 0;
}

/* Whether the cartridge, or one that is being tried in its place, can notice such an access. */
static bool is_wanted(const machine *m, uint16_t address, size_t size, bankmap_interest interest)
{
    uint32_t wanted = bankmap_interest_in(bankmap_spec_of(m->cartridge), address, size);
    for (size_t i = 0; i < m->watch.trial_count; i++) {
        wanted |=
            bankmap_interest_in(bankmap_spec_of(m->watch.trials[i]->other.mapper), address, size);
    }
    return (wanted & interest) != 0;
}

static void find_cartridge(machine *m)
{
    for (size_t page = 0; page < 4; page++) {
        m->shows_cartridge[page] =
            bankmap_msx_selected(m->slots, (uint16_t)(page << 14)) == m->cartridge;
    }
}

static void begin_instruction(machine *m, uint16_t pc)
{
    watch *w = &m->watch;
    w->now.pc = pc;
    w->now.is_in_cartridge = m->shows_cartridge[pc >> 14];
    if (!w->is_running && w->now.is_in_cartridge) {
        const uint16_t stack = z80ex_get_reg(m->cpu, regSP);
        w->has_started = w->is_running = true;
        w->return_address = (uint16_t)(bankmap_msx_peek(m->slots, stack + 1) << 8 |
                                       bankmap_msx_peek(m->slots, stack));
        w->return_stack = stack + 2;
    } else if (pc == w->return_address && z80ex_get_reg(m->cpu, regSP) == w->return_stack) {
        w->is_running = false;
    }
}

static Z80EX_BYTE read_memory(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int is_m1, void *context)
{
    machine *m = context;
    if (is_m1) {
        z80ex_w_states(cpu, 1);
        if (!m->is_after_prefix) {
            begin_instruction(m, address);
        }
    }
    if (!is_watched(m) || !m->shows_cartridge[address >> 14]) {
        return is_m1 ? bankmap_msx_fetch(m->slots, address) : bankmap_msx_read(m->slots, address);
    }
    step s = {.kind = is_m1 ? STEP_FETCH : STEP_READ, .address = address};
    const bool has_effect = watch_prepare(&m->watch, &s);
    s.value = is_m1 ? bankmap_msx_fetch(m->slots, address) : bankmap_msx_read(m->slots, address);
    watch_step(&m->watch, &s, has_effect);
    return s.value;
}

static void write_memory(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *context)
{
    machine *m = context;
    const bool is_selected = m->shows_cartridge[address >> 14];
    const step s = {
        .kind = is_selected ? STEP_WRITE : STEP_SNOOP, .address = address, .value = value};
    const bool is_seen =
        is_watched(m) &&
        (is_selected || (m->has_snooper && is_wanted(m, address, 1, BANKMAP_WANTS_SNOOPS)));
    (void)cpu;
    if (is_seen) {
        watch_prepare(&m->watch, &s);
    }
    bankmap_msx_write(m->slots, address, value);
    if (is_seen) {
        watch_step(&m->watch, &s, true);
    }
}

/* The keyboard and the joysticks read FFh, as unused ports do: nothing is pressed. */
static Z80EX_BYTE read_port(Z80EX_CONTEXT *cpu, Z80EX_WORD port, void *context)
{
    enum { JOYSTICK = 14 };
    machine *m = context;
    (void)cpu;
    switch (port & 0xFF) {
    case VDP_DATA:
        return vdp_read(&m->vdp);
    case VDP_CONTROL:
        return vdp_status(&m->vdp);
    case PSG_READ:
        return m->psg_index == JOYSTICK ? 0xFF : m->psg[m->psg_index];
    case PPI_C:
        return m->ppi_c;
    default:
        break;
    }
    if (is_watched(m) && is_wanted(m, port, 1, BANKMAP_WANTS_IN)) {
        step s = {.kind = STEP_IN, .address = port};
        watch_prepare(&m->watch, &s);
        s.value = bankmap_in(m->cartridge, port);
        watch_step(&m->watch, &s, true);
    }
    return bankmap_msx_in(m->slots, port);
}

/* C-BIOS writes register 8 even on an MSX1. */
static void note_register(machine *m, uint8_t number)
{
    const bool is_bios = !m->watch.now.is_in_cartridge && m->watch.now.pc < BIOS_SIZE;
    if (m->msx2_register == 0 && m->watch.is_running && !(is_bios && number == 8)) {
        m->msx2_register = number;
    }
}

static void write_devices(machine *m, uint8_t port, uint8_t value)
{
    switch (port) {
    case DEBUG_OUTPUT:
        m->quiet_frames = 0;
        if (m->watch.trial_count == 0) {
            putchar(value);
        }
        break;
    case VDP_DATA:
        vdp_write(&m->vdp, value);
        break;
    case VDP_CONTROL:
        note_register(m, vdp_control(&m->vdp, value));
        break;
    case MSX2_PALETTE:
    case MSX2_INDIRECT:
        m->msx2_port = m->msx2_port != 0 ? m->msx2_port : port;
        break;
    case PRIMARY_SLOTS:
        find_cartridge(m);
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

static void write_port(Z80EX_CONTEXT *cpu, Z80EX_WORD port, Z80EX_BYTE value, void *context)
{
    machine *m = context;
    const step s = {.kind = STEP_OUT, .address = port, .value = value};
    const bool is_seen = is_watched(m) && is_wanted(m, port, 1, BANKMAP_WANTS_OUT);
    (void)cpu;
    if (is_seen) {
        watch_prepare(&m->watch, &s);
    }
    bankmap_msx_out(m->slots, port, value);
    if (is_seen) {
        watch_step(&m->watch, &s, true);
    }
    write_devices(m, (uint8_t)port, value);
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
    if (m->watch.recorder) {
        record_time(m->watch.recorder, microseconds);
    }
    return microseconds * 1000;
}

bool machine_start(machine *m, const uint8_t bios[BIOS_SIZE], bankmap *cartridge,
                   bankmap_error *error)
{
    const bankmap_setup bios_setup = {.image = bios, .image_size = BIOS_SIZE};
    m->cartridge = cartridge;
    m->watch.cartridge = cartridge;
    m->watch.now.has_pc = true;
    m->vdp.fifth_sprite = 0x1F;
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
    for (size_t i = 0; i < m->watch.trial_count; i++) {
        bankmap_set_clock(m->watch.trials[i]->other.mapper, nanoseconds, m, BANKMAP_TYPICAL);
    }
    for (uint32_t address = 0; address <= UINT16_MAX; address += 0x100) {
        m->has_snooper =
            m->has_snooper || is_wanted(m, (uint16_t)address, 0x100, BANKMAP_WANTS_SNOOPS);
    }
    m->cpu =
        z80ex_create(read_memory, m, write_memory, m, read_port, m, write_port, m, read_vector, m);
    *error = (bankmap_error){BANKMAP_NO_MEMORY, "out of memory"};
    return m->cpu != NULL;
}

/* The program counter is sampled just before each frame's interrupt. */
static void note_progress(machine *m)
{
    const uint16_t pc = m->watch.now.pc;
    m->quiet_frames++;
    if (m->vdp.has_changed || (uint16_t)(pc - m->loop_pc + LOOP_SIZE) > 2 * LOOP_SIZE) {
        m->quiet_frames = 0;
        m->loop_pc = pc;
    }
    m->vdp.has_changed = false;
}

bool machine_run_frame(machine *m)
{
    const uint64_t end = (m->t_states / FRAME_T_STATES + 1) * FRAME_T_STATES;
    while (m->t_states < end) {
        if (vdp_interrupts(&m->vdp)) {
            m->t_states += (uint64_t)z80ex_int(m->cpu);
        }
        m->t_states += (uint64_t)z80ex_step(m->cpu);
        m->is_after_prefix = z80ex_last_op_type(m->cpu) != 0;
        if (z80ex_doing_halt(m->cpu) && z80ex_get_reg(m->cpu, regIFF1) == 0) {
            return false;
        }
    }
    vdp_end_frame(&m->vdp);
    note_progress(m);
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
