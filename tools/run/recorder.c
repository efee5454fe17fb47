#include "run/recorder.h"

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

bool recorder_open(recorder *r, const char *path, const char *mapper, const char *rom)
{
    *r = (recorder){.file = fopen(path, "w")};
    if (r->file) {
        fputs("# Recorded by bankmap-run.\n", r->file);
        write_header(r->file, "mapper", mapper, strpbrk(mapper, "./") != NULL);
        write_header(r->file, "rom", rom, true);
    }
    return r->file != NULL;
}

bool recorder_close(recorder *r)
{
    const bool written = !ferror(r->file);
    return fclose(r->file) == 0 && written;
}

void record_access(recorder *r, const char *command, uint16_t address, uint8_t value)
{
    fprintf(r->file, "%s %04X %02X\n", command, address, value);
}

void record_time(recorder *r, uint64_t microseconds)
{
    if (microseconds != r->microseconds) {
        fprintf(r->file, "wait %" PRIu64 "us\n", microseconds - r->microseconds);
        r->microseconds = microseconds;
    }
}
