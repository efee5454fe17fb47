#include "export/c_data.h"

#include "engine/bits.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

static void string(const char *field, const char *value)
{
    printf("%s\"", field);
    for (const uint8_t *c = (const uint8_t *)value; *c != '\0'; c++) {
        if (*c >= ' ' && *c <= '~' && !strchr("\"\\?", *c)) {
            putchar(*c);
        } else {
            printf("\\%03o", *c);
        }
    }
    printf("\", ");
}

static void number(const char *field, uint64_t value)
{
    printf(".%s = 0x%" PRIX64 ", ", field, value);
}

#define NUMBER(object, field) number(#field, (object)->field)
#define STRING(object, field) string("." #field " = ", (object)->field)

static void bytes(const char *field, const uint8_t *values, size_t count)
{
    printf(".%s = {", field);
    for (size_t i = 0; i < count; i++) {
        printf("%d,", values[i]);
    }
    printf("}, ");
}

static void value(const char *field, const bankmap_value *v)
{
    printf(".%s = {", field);
    NUMBER(v, constant), NUMBER(v, driven), NUMBER(v, field_count), NUMBER(v, sum_bits),
        NUMBER(v, addend);
    for (size_t i = 0; i < v->field_count; i++) {
        const bankmap_field *f = &v->fields[i];
        printf(".fields[%zu] = {", i);
        NUMBER(f, signal), NUMBER(f, low), NUMBER(f, width), NUMBER(f, to), NUMBER(f, sign);
        printf("}, ");
    }
    printf("}, ");
}

static void condition(const bankmap_condition *c)
{
    for (size_t i = 0; i < c->test_count; i++) {
        const bankmap_test *t = &c->tests[i];
        printf(".condition.tests[%zu] = {", i);
        NUMBER(t, signal), NUMBER(t, low), NUMBER(t, width), NUMBER(t, above_image);
        NUMBER(t, relation), NUMBER(t, operand);
        printf("}, ");
    }
    number("condition.test_count", c->test_count);
}

static void memory(const bankmap_spec *spec, size_t index)
{
    const bankmap_memory *m = &spec->memories[index];
    STRING(m, name), NUMBER(m, type), NUMBER(m, past_end), NUMBER(m, size);
    NUMBER(m, protected_start), NUMBER(m, protected_size), NUMBER(m, fill_size);
    NUMBER(m, ignores_reset);
    bytes("fill", m->fill, sizeof m->fill);
    for (size_t i = 0; i < BM_COUNT(m->also_protected) && m->also_protected[i].size != 0; i++) {
        printf(".also_protected[%zu] = {0x%" PRIX32 ", 0x%" PRIX32 "}, ", i,
               m->also_protected[i].start, m->also_protected[i].size);
    }
}

static void reg(const bankmap_spec *spec, size_t index)
{
    const bankmap_register *r = &spec->registers[index];
    STRING(r, name), NUMBER(r, bits), NUMBER(r, kept_on_reset), NUMBER(r, undefined_at_power);
    NUMBER(r, reset), NUMBER(r, power), NUMBER(r, added);
    if (r->reset_value.field_count != 0) {
        value("reset_value", &r->reset_value);
    }
}

static void decoder(const bankmap_spec *spec, size_t index)
{
    const bankmap_decoder *d = &spec->decoders[index];
    NUMBER(d, action), NUMBER(d, space), NUMBER(d, first), NUMBER(d, last), NUMBER(d, mask);
    NUMBER(d, match), NUMBER(d, target), NUMBER(d, through), NUMBER(d, any_slot), NUMBER(d, cycles);
    value("value", &d->value);
    condition(&d->condition);
}

static void window(const bankmap_spec *spec, size_t index)
{
    const bankmap_window *w = &spec->windows[index];
    STRING(w, name), NUMBER(w, size), NUMBER(w, place_count);
    for (size_t i = 0; i < w->place_count; i++) {
        printf(".places[%zu] = {.start = 0x%X, .answers = {%d, %d}}, ", i, w->places[i].start,
               w->places[i].answers[BANKMAP_READ], w->places[i].answers[BANKMAP_WRITE]);
    }
    bytes("rule_count", w->rule_count, BM_COUNT(w->rule_count));
    for (size_t way = 0; way < BM_COUNT(w->rules); way++) {
        if (w->rule_count[way] == 0) {
            continue;
        }
        printf("\n         .rules[%zu] = (const bankmap_rule[]){", way);
        for (const bankmap_rule *r = w->rules[way]; r != w->rules[way] + w->rule_count[way]; r++) {
            printf("{");
            NUMBER(r, memory), NUMBER(r, bank_bits), NUMBER(r, skew), NUMBER(r, from_end);
            value("bank", &r->bank);
            condition(&r->condition);
            printf("}, ");
        }
        printf("}, ");
    }
}

static void chip(const bankmap_spec *spec, size_t index)
{
    const bankmap_chip *c = &spec->chip[index];
    STRING(c, title), NUMBER(c, size), NUMBER(c, largest), NUMBER(c, sector_bits);
    NUMBER(c, boot_bits), NUMBER(c, unlock[0]), NUMBER(c, unlock[1]), NUMBER(c, unlock_lines);
    NUMBER(c, features), NUMBER(c, status_bits), NUMBER(c, id_lines), NUMBER(c, protect_flag);
    NUMBER(c, protect_flag_low), NUMBER(c, ignores_foreign_writes), NUMBER(c, buffer_bits);
    NUMBER(c, has_packed_cfi), NUMBER(c, reset_ends_abort);
    for (size_t i = 0; i < BM_COUNT(c->runs) && c->runs[i].count != 0; i++) {
        printf(".runs[%zu] = {%d, %d}, ", i, c->runs[i].count, c->runs[i].bits);
    }
    bytes("id", c->id, sizeof c->id);
    bytes("cfi", c->cfi, sizeof c->cfi);
    for (size_t i = 0; i < BANKMAP_TIME_COUNT; i++) {
        printf(".nanoseconds[%zu] = {%" PRIu64 ", %" PRIu64 "}, ", i, c->nanoseconds[i][0],
               c->nanoseconds[i][1]);
    }
}

static void array(const bankmap_spec *spec, const char *field, const char *type, size_t count,
                  void (*element)(const bankmap_spec *, size_t))
{
    if (count != 0) {
        printf("\n    .%s = (const %s[]){", field, type);
        for (size_t i = 0; i < count; i++) {
            printf("\n        {");
            element(spec, i);
            printf("},");
        }
        printf("\n    },");
    }
}

void print_c_data(const bankmap_spec *spec)
{
    printf("/* Generated by `bankmap show MAPPER --c`. */\n#include <bankmap/spec.h>\n\n");
    printf("const bankmap_spec bankmap_spec_");
    for (const char *c = spec->name; *c != '\0'; c++) {
        putchar(isalnum((uint8_t)*c) ? bm_lower(*c) : '_');
    }
    printf(" = {\n    ");
    STRING(spec, name), STRING(spec, title), STRING(spec, machine), STRING(spec, alias);
    STRING(spec, signature), NUMBER(spec, detect), NUMBER(spec, open_bus);
    NUMBER(spec, open_bus_is_address), NUMBER(spec, memory_count), NUMBER(spec, register_count);
    NUMBER(spec, window_count), NUMBER(spec, decoder_count), NUMBER(spec, device_count);
    if (spec->hook_name) {
        STRING(spec, hook_name), NUMBER(spec, hook_register_count);
        bytes("hook_registers", spec->hook_registers, BM_COUNT(spec->hook_registers));
    }
    if (spec->device_count != 0) {
        printf(".devices = (const char *const[]){");
        for (size_t i = 0; i < spec->device_count; i++) {
            string("", spec->devices[i]);
        }
        printf("},");
    }
    array(spec, "memories", "bankmap_memory", spec->memory_count, memory);
    array(spec, "registers", "bankmap_register", spec->register_count, reg);
    array(spec, "decoders", "bankmap_decoder", spec->decoder_count, decoder);
    array(spec, "windows", "bankmap_window", spec->window_count, window);
    array(spec, "chip", "bankmap_chip", spec->chip != NULL, chip);
    printf("\n};\n");
}
