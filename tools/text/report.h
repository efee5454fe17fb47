/* Reports are built as JSON, and the terminal and HTML views are drawn from that. */
#ifndef REPORT_H
#define REPORT_H

#include "text/text.h"

#include <jansson.h>

/* A JSON string of text in any encoding, such as a path. */
json_t *string_of(const char *s);
/* "" where the key is missing or holds no string. */
const char *string_at(const json_t *object, const char *key);
uint32_t number_at(const json_t *object, const char *key);
/* The strings of an array, joined. */
text joined(const json_t *array, const char *separator);
void print_json(const json_t *report);

#endif
