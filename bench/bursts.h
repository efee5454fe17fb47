/* Switches that take several writes, as on a serial port or with an index and a data register. */
#ifndef BURSTS_H
#define BURSTS_H

#include "stream.h"

/* The nth write rule, counting round and round, as an access with no value. False if there is none.
 */
bool write_rule(const bankmap_spec *spec, size_t n, bus_access *write);

/* Finds by trial a short run of writes that moves a window, makes it, and adds it to `to`. If no
 * run does, the mapper still gets one write. */
void add_burst(bankmap *mapper, stream *to);

#endif
