/* Writes a cartridge's accesses as a trace. */
#ifndef RECORDER_H
#define RECORDER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct recorder {
    FILE *file;
    uint64_t microseconds;
} recorder;

void record_header(recorder *r, const char *mapper, const char *rom);
void record_access(recorder *r, const char *command, uint16_t address, uint8_t value);
/* Time enters the trace only when the cartridge asks for it. */
void record_time(recorder *r, uint64_t microseconds);

#endif
