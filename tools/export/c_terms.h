/* The parts of a description as C expressions. */
#ifndef C_TERMS_H
#define C_TERMS_H

#include "analysis/address_set.h"
#include "engine/logic.h"
#include "export/output.h"

enum { NO_MEMBER = -1 };

#define EACH_RULE(w, direction)                                                                    \
    for (const bankmap_rule *rule = (w)->rules[direction];                                         \
         rule != (w)->rules[direction] + (w)->rule_count[direction]; rule++)

/* Registers or windows named bank0, bank1 and so on are a row, and share their code. */
typedef struct row_member {
    identifier name;     /* the row's, if it is in one */
    int number;          /* or NO_MEMBER */
    size_t first, count; /* of the row, as indices */
} row_member;

typedef struct c_export {
    const bankmap_spec *spec;
    const char *name;
    row_member registers[BANKMAP_MAX_REGISTERS], windows[BANKMAP_MAX_WINDOWS];
    identifier memories[BANKMAP_MAX_MEMORIES], devices[BANKMAP_MAX_DEVICES];
    uint8_t image; /* the ROM or flash, or BANKMAP_NONE */
    uint32_t page_bits, least_image_bits;
    bool has_origins;  /* some rule shows its bank through the table of origins */
    bool has_blank;    /* some page can be all FFh */
    bool has_floating; /* some page can be an open bus that is not FFh, which has no pointer */
    uint32_t gated;    /* the registers behind the hook's gate */
    /* While a line is made: */
    int member;     /* the number that is written as i */
    uint32_t saved; /* the registers that are read from a copy, made before the access */
} c_export;

/* Registers, or windows. */
typedef struct row_kind {
    const char *(*name)(const bankmap_spec *spec, size_t index);
    bool (*are_alike)(c_export *e, size_t first, size_t other, int first_number);
} row_kind;

/* Names each of `total` parts from the pool, and joins neighbours that can share their code. */
void find_rows(c_export *e, const row_kind *kind, size_t total, name_pool *pool,
               row_member *members);
const char *type_for(uint32_t bits);

text register_term(const c_export *e, size_t index);
/* The name of a register's copy from before the access. */
text saved_term(const c_export *e, size_t index);
/* In brackets, unless it needs none. */
text value_term(const c_export *e, const bankmap_value *value);
text unbracketed(text term);
/* "" if it always holds. */
text condition_term(const c_export *e, const bankmap_condition *condition);
/* False if one decoder could not say the set. */
bool as_one_decoder(const address_set *set, bankmap_decoder *decoder);
const char *floating_term(const c_export *e);

typedef void rule_printer(const c_export *e, size_t depth, const bankmap_window *window,
                          const bankmap_rule *rule);
/* A chain of ifs, so that the first rule that holds applies. A read that no rule takes ends in a
 * rule with no memory. */
void print_rules(const c_export *e, const bankmap_window *window, bankmap_direction direction,
                 rule_printer *print);

#endif
