/* Takes off one layer of compression or archiving after another, each into a scratch file. So every
 * checksum has been checked before the first byte is used. */
#ifndef UNPACK_H
#define UNPACK_H

#include "unpack/input.h"

/* Leaves `in->file` at the start of the plain contents. The caller closes it, also on failure. */
bool unpack(input *in);

#endif
