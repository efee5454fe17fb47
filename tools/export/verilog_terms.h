/* The parts of a description as Verilog expressions, each of an exact width. */
#ifndef VERILOG_TERMS_H
#define VERILOG_TERMS_H

#include "export/verilog_ports.h"

text sized(uint32_t width, uint64_t value);
/* Bits `low` up to `end` of a value, as the parts of a concatenation. */
text bits_of(const module *m, const bankmap_value *value, uint32_t low, uint32_t end);
/* In braces, if it has several parts. */
text joined_bits(text parts);
/* "" if both always hold. */
text with_condition(const module *m, text test, const bankmap_condition *condition);

#endif
