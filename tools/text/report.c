#include "text/report.h"

#include "hosted/utf8.h"

#include <stdlib.h>
#include <string.h>

json_t *string_of(const char *s)
{
    char *copy = must(strdup(s));
    if (!bm_is_utf8(copy)) {
        bm_make_printable(copy);
    }
    json_t *string = must(json_string(copy));
    free(copy);
    return string;
}

const char *string_at(const json_t *object, const char *key)
{
    const char *s = json_string_value(json_object_get(object, key));
    return s ? s : "";
}

uint32_t number_at(const json_t *object, const char *key)
{
    return (uint32_t)json_integer_value(json_object_get(object, key));
}

text joined(const json_t *array, const char *separator)
{
    text list = no_text;
    for (size_t i = 0; i < json_array_size(array); i++) {
        text_join(&list, separator, json_string_value(json_array_get(array, i)));
    }
    return list;
}

void print_json(const json_t *report)
{
    json_dumpf(report, stdout, JSON_INDENT(2) | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(4));
    putchar('\n');
}
