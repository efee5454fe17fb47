#ifndef GUNZIP_H
#define GUNZIP_H

#include "unpack/input.h"

bool is_gzip(const uint8_t *head);
/* With zlib, since libarchive does not check a gzip file's trailer. */
bool gunzip(const input *in, FILE *to);

#endif
