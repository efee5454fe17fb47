#include "run/recorder.h"

#include "loader/source.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

/* A trace's paths are relative to the trace, so they are written in full. */
static void write_header(FILE *to, const char *key, const char *name, bool is_path)
{
    char folder[4096];
    const bool is_relative = is_path && name[0] != '/' && getcwd(folder, sizeof folder);
    const char *quote = is_path ? "\"" : "";
    fprintf(to, "%s %s%s%s%s%s\n", key, quote, is_relative ? folder : "", is_relative ? "/" : "",
            name, quote);
}

void record_header(recorder *r, const char *mapper, const char *rom)
{
    fputs("# Recorded by bankmap-run.\n", r->file);
    write_header(r->file, "mapper", mapper, !bm_find_builtin(&bm_mappers, mapper));
    write_header(r->file, "rom", rom, true);
}

void record_access(recorder *r, const char *command, uint16_t address, uint8_t value)
{
    fprintf(r->file, strcmp(command, "fetch") == 0 ? "%s %04X # %02X\n" : "%s %04X %02X\n", command,
            address, value);
}

void record_time(recorder *r, uint64_t microseconds)
{
    if (microseconds != r->microseconds) {
        fprintf(r->file, "wait %" PRIu64 "us\n", microseconds - r->microseconds);
        r->microseconds = microseconds;
    }
}
