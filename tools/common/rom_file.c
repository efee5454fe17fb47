#include "common/rom_file.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* The limit is the capacity of the largest built-in mapper. */
enum { UNPACKED_LIMIT = 1 << 30, MOST_ENTRIES = 100000, PADDING = 0x2000, NAME_SIZE = 4096 };

typedef struct request {
    char path[NAME_SIZE];
    char member[NAME_SIZE]; /* empty until chosen */
    bool is_zip;
    bankmap_error *error;
} request;

static bool fail(const request *r, const char *reason, const char *detail)
{
    r->error->status = BANKMAP_BAD_IMAGE;
    snprintf(r->error->message, sizeof r->error->message, "%.400s: %.150s%.400s", r->path, reason,
             detail ? detail : "");
    for (char *c = r->error->message; *c != '\0'; c++) {
        *c = (char)((unsigned char)*c < ' ' ? '?' : *c);
    }
    return false;
}

static struct archive *open_archive(const request *r)
{
    struct archive *archive = archive_read_new();
    if (!archive) {
        fail(r, "out of memory", NULL);
        return NULL;
    }
    if (r->is_zip) {
        archive_read_support_format_zip(archive);
    } else {
        archive_read_support_filter_gzip(archive);
        archive_read_support_format_raw(archive);
        archive_read_support_format_empty(archive);
    }
    if (archive_read_open_filename(archive, r->path, 1 << 16) != ARCHIVE_OK) {
        fail(r, "cannot read the archive: ", archive_error_string(archive));
        archive_read_free(archive);
        return NULL;
    }
    return archive;
}

/* The next file's name, skipping folders and the "._" files that macOS adds. NULL at the end. */
static const char *next_file(struct archive *archive, struct archive_entry **entry)
{
    for (int i = 0; i < MOST_ENTRIES; i++) {
        const int result = archive_read_next_header(archive, entry);
        if (result != ARCHIVE_OK && result != ARCHIVE_WARN) {
            break;
        }
        const char *name = archive_entry_pathname(*entry);
        name = name ? name : "(unreadable name).rom";
        const char *slash = strrchr(name, '/');
        if (archive_entry_filetype(*entry) == AE_IFREG && (slash ? slash[1] : name[0]) != '.') {
            return name;
        }
    }
    return NULL;
}

static bool has_rom_extension(const char *name)
{
    static const char *const extensions[] = {".rom", ".mx1", ".mx2", ".bin", ".ri", NULL};
    const char *dot = strrchr(name, '.');
    for (const char *const *extension = extensions; dot && *extension; extension++) {
        if (strcasecmp(dot, *extension) == 0) {
            return true;
        }
    }
    return false;
}

/* The only file, or the only one that is named like a ROM. */
static bool choose_member(request *r)
{
    struct archive *archive = open_archive(r);
    if (!archive) {
        return false;
    }
    struct archive_entry *entry = NULL;
    char names[400] = "";
    size_t files = 0;
    size_t roms = 0;
    for (const char *name; files < MOST_ENTRIES && (name = next_file(archive, &entry)); files++) {
        if (files == 0 || has_rom_extension(name)) {
            snprintf(r->member, sizeof r->member, "%s", name);
        }
        roms += has_rom_extension(name);
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", files != 0 ? ", " : "", name);
    }
    bool done = files == 1 || roms == 1;
    if (files == 0) {
        done = fail(r, "the archive has no files. ", archive_error_string(archive));
    } else if (!done) {
        fail(r, "which file is the ROM? Give it as ARCHIVE:FILE. The archive has ", names);
    }
    archive_read_free(archive);
    return done;
}

static bool read_member(const request *r, struct archive *archive, rom_file *rom)
{
    size_t size = 0;
    for (size_t capacity = 0;;) {
        if (size == capacity) {
            capacity = capacity == 0 ? 1 << 20 : 2 * capacity;
            capacity = capacity > UNPACKED_LIMIT ? UNPACKED_LIMIT + PADDING : capacity;
            uint8_t *grown = realloc(rom->unpacked, capacity);
            if (!grown) {
                return fail(r, "out of memory", NULL);
            }
            rom->unpacked = grown;
        }
        const la_ssize_t count = archive_read_data(archive, rom->unpacked + size, capacity - size);
        if (count < 0) {
            return fail(r, "cannot unpack: ", archive_error_string(archive));
        }
        size += (size_t)count;
        if (size > UNPACKED_LIMIT) {
            return fail(r, "the image is over the limit of 1 GB for a packed one", NULL);
        }
        if (count == 0) {
            break;
        }
    }
    const size_t padded = (size + PADDING - 1) / PADDING * PADDING;
    memset(rom->unpacked + size, 0xFF, padded - size);
    rom->image = (bankmap_image){rom->unpacked, padded, size};
    return size != 0 || fail(r, "the image is empty", NULL);
}

static bool unpack(request *r, rom_file *rom)
{
    if (r->is_zip && r->member[0] == '\0' && !choose_member(r)) {
        return false;
    }
    struct archive *archive = open_archive(r);
    if (!archive) {
        return false;
    }
    struct archive_entry *entry = NULL;
    const char *name = next_file(archive, &entry);
    while (name && r->is_zip && strcmp(name, r->member) != 0) {
        name = next_file(archive, &entry);
    }
    bool done = false;
    if (!name) {
        fail(r, r->is_zip ? "the archive has no file named " : "the image is empty", r->member);
    } else if (archive_entry_size(entry) > UNPACKED_LIMIT) {
        fail(r, "the image is over the limit of 1 GB for a packed one", NULL);
    } else {
        done = read_member(r, archive, rom);
    }
    archive_read_free(archive);
    return done;
}

bool rom_file_open(rom_file *rom, const char *path, bankmap_error *error)
{
    request r = {.error = error};
    struct stat status;
    const char *colon = strrchr(path, ':');
    const bool names_member = colon && stat(path, &status) != 0;
    snprintf(r.path, sizeof r.path, "%.*s",
             (int)(names_member ? (size_t)(colon - path) : strlen(path)), path);
    snprintf(r.member, sizeof r.member, "%s", names_member ? colon + 1 : "");
    *rom = (rom_file){0};
    if (!bankmap_image_open(&rom->image, r.path, error)) {
        return false;
    }
    r.is_zip =
        memcmp(rom->image.bytes, "PK\3\4", 4) == 0 || memcmp(rom->image.bytes, "PK\5\6", 4) == 0;
    if (!r.is_zip && memcmp(rom->image.bytes, "\x1F\x8B\x08", 3) != 0 && !names_member) {
        return true;
    }
    bankmap_image_close(&rom->image);
    const bool done = r.is_zip || !names_member ? unpack(&r, rom)
                                                : fail(&r, "is not a zip archive with ", r.member);
    if (!done) {
        rom_file_close(rom);
    }
    return done;
}

void rom_file_close(rom_file *rom)
{
    if (rom->unpacked) {
        free(rom->unpacked);
    } else {
        bankmap_image_close(&rom->image);
    }
    *rom = (rom_file){0};
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool load_save(bankmap *mapper, const char *path, bankmap_error *error)
{
    bankmap_save_notice notice;
    if (!bankmap_load_save_file(mapper, path, &notice, error)) {
        return false;
    }
    if (notice.dropped != 0) {
        fprintf(stderr,
                "%s: warning: the new build of the ROM changed %zu saved sector%s, so the build's "
                "data is used there; the old save is kept as %s\n",
                path, notice.dropped, notice.dropped == 1 ? "" : "s", notice.backup);
    }
    return true;
}
