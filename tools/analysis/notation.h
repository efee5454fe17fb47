/* Parts of a spec, written back in the notation of its INI file. */
#ifndef NOTATION_H
#define NOTATION_H

#include "text/text.h"

/* What a report calls two mappers. If they share a name, it adds "(A)" and "(B)". */
typedef struct names {
    text of[2];
} names;

names names_of(const bankmap_spec *a, const bankmap_spec *b);
/* "15-8, 3" */
text bits_text(uint32_t bits, const char *prefix);
/* "6000h-6FFFh, A000h-AFFFh -> [7:0] = D if enable[0]" */
text decoder_text(const bankmap_spec *spec, const bankmap_decoder *decoder);
/* "bank[1:0], 0b1", or "[2:1] = bank[1:0], [0] = 1" */
text value_text(const bankmap_spec *spec, const bankmap_value *value, bool as_assignments);
/* "[7:0] = D" */
text transfer_text(const bankmap_spec *spec, const bankmap_decoder *decoder);
/* "sram[bank[1:0]] if bank[7]" */
text rule_text(const bankmap_spec *spec, const bankmap_rule *rule);

#endif
