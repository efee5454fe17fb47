#include "analysis/z80.h"

#include "engine/logic.h"

typedef struct instruction {
    uint8_t opcode[2];
    uint8_t opcode_size, operand_size, t_states;
    const char *before, *after; /* the operand */
} instruction;

static const instruction ld_a = {{0x3E}, 1, 1, 8, "LD A,", ""};
static const instruction ld_bc = {{0x01}, 1, 2, 11, "LD BC,", ""};
static const instruction ld_hl = {{0x21}, 1, 2, 11, "LD HL,", ""};
static const instruction store_a = {{0x32}, 1, 2, 14, "LD (", "),A"};
static const instruction store_hl = {{0x22}, 1, 2, 17, "LD (", "),HL"};
static const instruction store_l = {{0x75}, 1, 0, 8, "LD (HL),L", ""};
static const instruction out_n = {{0xD3}, 1, 1, 12, "OUT (", "),A"};
static const instruction out_c = {{0xED, 0x79}, 2, 0, 14, "OUT (C),A", ""};

static void emit(z80_code *code, const instruction *what, uint32_t operand)
{
    text line = text_of("%s", what->before);
    memcpy(code->bytes + code->size, what->opcode, what->opcode_size);
    code->size += what->opcode_size;
    for (uint32_t i = 0; i < what->operand_size; i++) {
        code->bytes[code->size++] = (uint8_t)(operand >> 8 * i);
    }
    if (what->operand_size != 0) {
        text_add(&line, "%0*Xh%s", 2 * what->operand_size, operand, what->after);
    }
    code->t_states += what->t_states;
    text_join(&code->listing, "; ", line.s);
}

/* Stores A. */
static void emit_store(z80_code *code, const bankmap_decoder *decoder, uint16_t address)
{
    if (decoder->space == BANKMAP_MEMORY_SPACE) {
        emit(code, &store_a, address);
    } else if (is_short_port(decoder, bm_bits_taken(&decoder->value, BANKMAP_ADDRESS_BUS))) {
        emit(code, &out_n, address & 0xFFU);
    } else {
        emit(code, &ld_bc, address);
        emit(code, &out_c, 0);
    }
}

z80_code z80_near_switch(const switching *how)
{
    z80_code code = {.size = 0};
    emit_store(&code, how->writes[0], write_for(how->writes[0], 0).address);
    return code;
}

/* Then L can be both the low byte of the address and the data. */
static bool ignores_low_byte(const bankmap_decoder *decoder, uint16_t address)
{
    return decoder->space == BANKMAP_MEMORY_SPACE && decoder->first <= (address & 0xFF00) &&
           decoder->last >= (address | 0xFF) &&
           ((decoder->mask | bm_bits_taken(&decoder->value, BANKMAP_ADDRESS_BUS)) & 0xFF) == 0;
}

z80_code z80_far_switch(const switching *how, uint32_t bank)
{
    z80_code code = {.size = 0};
    uint16_t addresses[BM_COUNT(how->writes)];
    uint8_t data[BM_COUNT(how->writes)];
    for (size_t i = 0; i < how->write_count; i++) {
        const step write = switch_write(how, i, bank);
        addresses[i] = write.address;
        data[i] = write.value;
    }
    for (size_t i = 0; i < how->write_count; i++) {
        const bankmap_decoder *decoder = how->writes[i];
        const bool pairs = i + 1 < how->write_count && decoder->space == BANKMAP_MEMORY_SPACE &&
                           how->writes[i + 1]->space == BANKMAP_MEMORY_SPACE;
        if (pairs && addresses[i + 1] == addresses[i] + 1) {
            emit(&code, &ld_hl, (uint32_t)data[i + 1] << 8 | data[i]);
            emit(&code, &store_hl, addresses[i++]);
        } else if (pairs && addresses[i + 1] + 1 == addresses[i]) {
            emit(&code, &ld_hl, (uint32_t)data[i] << 8 | data[i + 1]);
            emit(&code, &store_hl, addresses[++i]);
        } else if (bm_bits_taken(&decoder->value, BANKMAP_DATA_BUS) == 0) {
            emit_store(&code, decoder, addresses[i]);
        } else if (ignores_low_byte(decoder, addresses[i])) {
            emit(&code, &ld_hl, (addresses[i] & 0xFF00U) | data[i]);
            emit(&code, &store_l, 0);
        } else {
            emit(&code, &ld_a, data[i]);
            emit_store(&code, decoder, addresses[i]);
        }
    }
    return code;
}
