#include "msx/stores.h"

enum opcode {
    LD_BC_NN = 0x01,
    LD_AT_BC_A = 0x02,
    LD_DE_NN = 0x11,
    LD_AT_DE_A = 0x12,
    LD_HL_NN = 0x21,
    LD_AT_NN_HL = 0x22,
    LD_H_N = 0x26,
    LD_HL_AT_NN = 0x2A,
    LD_AT_NN_A = 0x32,
    LD_AT_HL_N = 0x36,
    LD_A_AT_NN = 0x3A,
    INC_A = 0x3C,
    LD_A_N = 0x3E,
    LD_AT_HL_B = 0x70,
    LD_AT_HL_L = 0x75,
    HALT = 0x76,
    LD_A_B = 0x78,
    XOR_A = 0xAF,
    ADD_A_N = 0xC6,
    RET = 0xC9,
    CALL = 0xCD,
    PREFIX_IX = 0xDD,
    POP_HL = 0xE1,
    AND_N = 0xE6,
    EX_DE_HL = 0xEB,
    PREFIX_ED = 0xED,
    POP_AF = 0xF1,
    DI = 0xF3,
    EI = 0xFB,
    PREFIX_IY = 0xFD
};

enum {
    BEFORE = 3,
    AFTER = 6,
    ROW_REACH = 12,
    UNLOCK_REACH = 24,
    START_UP_SIZE = 0x8000,
    SCC_ADDRESS = 0x9000,
    SCC_ENABLE = 0x3F,
    ED_LD_AT_NN_BC = 0x43,
    ED_LD_AT_NN_DE = 0x53
};

static bool follows_load_of_a(const uint8_t *at)
{
    return (at[-1] & 0xF8) == LD_A_B || at[-1] == INC_A || at[-1] == XOR_A || at[-1] == POP_AF ||
           at[-1] == DI || at[-2] == LD_A_N || at[-2] == ADD_A_N || at[-2] == AND_N ||
           at[-3] == LD_A_AT_NN || (at[-3] == LD_AT_NN_A && at[-1] >= 0x40) ||
           ((at[-3] == PREFIX_IX || at[-3] == PREFIX_IY) && at[-2] == 0x7E);
}

static bool follows_load_of_pair(const uint8_t *at)
{
    return at[-3] == LD_HL_NN || at[-3] == LD_HL_AT_NN || at[-2] == LD_H_N || at[-1] == POP_HL ||
           at[-1] == EX_DE_HL || at[-1] == PREFIX_ED;
}

static bool leads_on(const uint8_t *next)
{
    return *next == RET || *next == EI || *next == INC_A || *next == LD_A_N || *next == CALL ||
           (*next == LD_AT_NN_A && next[2] >= 0x40);
}

static bool stores_through(uint8_t load, uint8_t opcode)
{
    if (load == LD_HL_NN) {
        return ((opcode & 0xF8) == LD_AT_HL_B && opcode != HALT) || opcode == LD_AT_HL_N;
    }
    return opcode == (load == LD_DE_NN ? LD_AT_DE_A : LD_AT_BC_A);
}

static void add(bm_stores *stores, uint32_t address, bool in_code)
{
    stores->count[address & 0xFFFF]++;
    stores->weight[address & 0xFFFF] += in_code ? BM_CODE_WEIGHT : 1;
}

static uint32_t operand_of(const uint8_t *at)
{
    return (uint32_t)at[2] << 8 | at[1];
}

static void examine(const uint8_t *at, bm_stores *stores)
{
    const uint32_t address = operand_of(at);
    const bool is_ed_store =
        at[-1] == PREFIX_ED && (*at == ED_LD_AT_NN_BC || *at == ED_LD_AT_NN_DE);
    if (*at == LD_AT_NN_A) {
        /* Software on any mapper may enable an SCC in another slot, so that store says little. */
        const bool enables_scc = address == SCC_ADDRESS && at[-2] == LD_A_N && at[-1] == SCC_ENABLE;
        add(stores, address, !enables_scc && (follows_load_of_a(at) || leads_on(at + 3)));
    } else if (*at == LD_AT_NN_HL || is_ed_store) {
        const bool in_code = follows_load_of_pair(at) || leads_on(at + 3);
        add(stores, address, in_code);
        add(stores, address + 1, in_code);
    } else if (*at == LD_HL_NN || *at == LD_DE_NN || *at == LD_BC_NN) {
        const uint8_t store = at[3] == LD_A_N ? at[5] : at[3];
        if (*at == LD_HL_NN && store == LD_AT_HL_L) {
            add(stores, address & 0xFF00, true); /* the low byte is the bank */
        } else if (stores_through(*at, store)) {
            add(stores, address, address != SCC_ADDRESS || at[4] != SCC_ENABLE);
        }
    }
}

static bool stores_to_a_round_address(const uint8_t *at)
{
    return *at == LD_AT_NN_A && operand_of(at) % 0x800 == 0 && at[2] >= 0x40 && at[2] < 0xC0;
}

static void find_rows(const uint8_t *image, size_t size, bm_stores *stores)
{
    for (size_t i = 0; i + 2 < size; i++) {
        for (size_t next = i + 3;
             next < i + ROW_REACH && next + 2 < size && stores_to_a_round_address(image + i);
             next++) {
            if (stores_to_a_round_address(image + next) && image[next + 2] != image[i + 2]) {
                stores->is_in_a_row[operand_of(image + i)] = true;
                stores->is_in_a_row[operand_of(image + next)] = true;
            }
        }
    }
}

static bool names_address(const uint8_t *at, uint32_t low_bits)
{
    return (*at == LD_AT_NN_A || *at == LD_HL_NN || *at == LD_DE_NN || *at == LD_BC_NN) &&
           (operand_of(at) & 0xFFF) == low_bits && at[2] >= 0x40 && at[2] < 0xC0;
}

static bool unlocks_flash(const uint8_t *at, const uint8_t *start, const uint8_t *end)
{
    bool has_second = false;
    bool has_key = false;
    if (!names_address(at, 0xAAA)) {
        return false;
    }
    for (const uint8_t *near = at - start > UNLOCK_REACH ? at - UNLOCK_REACH : start;
         near < end - 2 && near - at < UNLOCK_REACH; near++) {
        has_second = has_second || names_address(near, 0x555) || names_address(near, 0x554);
        has_key = has_key || ((*near == LD_A_N || *near == LD_AT_HL_N) &&
                              (near[1] == 0x55 || near[1] == 0xAA));
    }
    return has_second && has_key;
}

void bm_find_stores(const uint8_t *image, size_t size, bm_stores *stores)
{
    for (size_t i = BEFORE; i + AFTER < size; i++) {
        examine(image + i, stores);
        stores->unlocks_flash =
            stores->unlocks_flash || unlocks_flash(image + i, image, image + size);
    }
    find_rows(image, size < START_UP_SIZE ? size : START_UP_SIZE, stores);
    /* Data looks like stores too, evenly over all addresses. Real ones outside the cartridge's
     * range would overstate that. */
    uint32_t total = 0;
    for (uint32_t address = 0x4000; address < 0xC000; address++) {
        total += bm_min(stores->weight[address], 4 * BM_CODE_WEIGHT);
    }
    const uint32_t chance = 3 * total / 0x8000;
    for (uint32_t address = 0; address < BM_ADDRESSES; address++) {
        stores->weight[address] -=
            bm_min(stores->weight[address], bm_min(chance, BM_CODE_WEIGHT - 1));
    }
}
