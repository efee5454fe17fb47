#include "unpack/unpack.h"

#include "engine/bits.h"
#include "unpack/gunzip.h"
#include "unpack/members.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <unistd.h>

enum { MOST_LAYERS = 8, MOST_ENTRIES = 100000, CHUNK = 1 << 16 };

typedef enum peeling { FAILED, PLAIN, PEELED } peeling;
typedef int support(struct archive *);

/* Not the "all" functions: those take gzip unchecked, and any text for an mtree list. */
static support *const compressions[] = {
    archive_read_support_filter_bzip2, archive_read_support_filter_compress,
    archive_read_support_filter_grzip, archive_read_support_filter_lrzip,
    archive_read_support_filter_lz4,   archive_read_support_filter_lzip,
    archive_read_support_filter_lzop,  archive_read_support_filter_rpm,
    archive_read_support_filter_uu,    archive_read_support_filter_xz,
    archive_read_support_filter_zstd,  archive_read_support_format_raw,
    archive_read_support_format_empty, NULL,
};
static support *const containers[] = {
    archive_read_support_format_7zip,    archive_read_support_format_ar,
    archive_read_support_format_cab,     archive_read_support_format_cpio,
    archive_read_support_format_iso9660, archive_read_support_format_lha,
    archive_read_support_format_rar,     archive_read_support_format_rar5,
    archive_read_support_format_tar,     archive_read_support_format_warc,
    archive_read_support_format_xar,     NULL,
};

static bool has_cartridge_header(const input *in)
{
    return in->head[0] == 'A' && in->head[1] == 'B';
}

/* A failure to open shows at the first entry. */
static struct archive *open_with(const input *in, support *const *supports)
{
    struct archive *archive = must(archive_read_new());
    for (support *const *each = supports; *each; each++) {
        (*each)(archive);
    }
    /* A ROM could pass for these two: one has hardly a signature, and the other's is at its end. */
    if (supports == compressions && in->head[0] == 0x5D) {
        archive_read_support_filter_lzma(archive);
    } else if (supports == containers && !has_cartridge_header(in)) {
        archive_read_support_format_zip(archive);
    }
    if (supports == containers) {
        archive_read_set_format_option(archive, "lha", "hdrcharset", code_pages[in->code_page]);
        archive_clear_error(archive);
    }
    lseek(fileno(in->file), 0, SEEK_SET);
    archive_read_open_fd(archive, fileno(in->file), CHUNK);
    return archive;
}

static peeling damaged(const input *in, struct archive *archive)
{
    const char *cause = archive_error_string(archive);
    input_fail(in, "cannot unpack: %s", cause ? cause : "it is damaged");
    return FAILED;
}

/* With no archive, the input is gzip. */
static peeling peel(input *in, struct archive *archive)
{
    FILE *to = input_scratch(in);
    uint8_t plain[CHUNK];
    bool done = to && (archive || gunzip(in, to));
    for (la_ssize_t count;
         done && archive && (count = archive_read_data(archive, plain, CHUNK)) != 0;) {
        done =
            count < 0 ? damaged(in, archive) != FAILED : input_append(in, to, plain, (size_t)count);
    }
    if (!done && to) {
        fclose(to);
    }
    in->is_unpacked = true;
    return done && input_take(in, to) ? PEELED : FAILED;
}

static peeling decompress(input *in)
{
    peeling result = PLAIN;
    if (is_gzip(in->head)) {
        result = peel(in, NULL);
    } else {
        struct archive *archive = open_with(in, compressions);
        struct archive_entry *entry = NULL;
        if (archive_filter_count(archive) > 1) {
            result = archive_errno(archive) != 0 ||
                             archive_read_next_header(archive, &entry) != ARCHIVE_OK
                         ? damaged(in, archive)
                         : peel(in, archive);
        }
        archive_read_free(archive);
    }
    char *dot = strrchr(in->name.s, '.');
    if (result == PEELED && dot && !has_extension(dot, in->kind->extensions)) {
        *dot = '\0';
    }
    return result;
}

typedef struct walk {
    struct archive *archive;
    struct archive_entry *entry;
    size_t entries;
    int status;
} walk;

/* The next file's name, skipping folders and the "._" files that macOS adds. NULL at the end. */
static const char *next_file(walk *w)
{
    while (w->entries < MOST_ENTRIES && archive_filter_count(w->archive) != 0) {
        w->status = archive_read_next_header(w->archive, &w->entry);
        if (w->status != ARCHIVE_OK && w->status != ARCHIVE_WARN) {
            break;
        }
        w->entries++;
        const char *name = archive_entry_pathname(w->entry);
        name = name ? name : "(unreadable name)";
        if (archive_entry_filetype(w->entry) == AE_IFREG && bm_base_name(name)[0] != '.') {
            return name;
        }
    }
    return NULL;
}

typedef struct choice {
    likelihood best;
    size_t count; /* of files that are as likely */
    size_t entry; /* the first of them */
    text names;
} choice;

static choice choose(const input *in, walk *w)
{
    choice made = {.best = SOMETHING_ELSE};
    for (const char *name; (name = next_file(w));) {
        likelihood chance =
            in->member && is_same_member(name, in->member) ? NAMED_LIKE_IT : SOMETHING_ELSE;
        text_join(&made.names, ", ", readable_name(name).s);
        if (!in->member) {
            uint8_t head[HEAD_SIZE];
            const la_ssize_t size = archive_read_data(w->archive, head, sizeof head);
            chance = likelihood_of(in->kind, name, head, size > 0 ? (size_t)size : 0);
        }
        if (chance > made.best) {
            made = (choice){chance, 0, w->entries, made.names};
        }
        made.count += chance == made.best;
    }
    return made;
}

static peeling extract(input *in, size_t entry)
{
    walk w = {.archive = open_with(in, containers)};
    const char *name = next_file(&w);
    while (name && w.entries != entry) {
        /* libarchive 3.6 can lose its place when it skips a file in a solid 7z, so read through. */
        uint8_t skipped[CHUNK];
        while (archive_format(w.archive) == ARCHIVE_FORMAT_7ZIP &&
               archive_read_data(w.archive, skipped, CHUNK) > 0) {
        }
        name = next_file(&w);
    }
    peeling result = FAILED;
    if (!name) {
        damaged(in, w.archive);
    } else if (input_fits(in, (uint64_t)archive_entry_size(w.entry))) {
        in->name = readable_name(name);
        in->member = NULL;
        result = peel(in, w.archive);
    }
    archive_read_free(w.archive);
    return result;
}

/* libarchive gives up on an lzh name that is not in the code page that it was told. So take the
 * first that reads them all, unless a later one has the file that is asked for. */
static void find_code_page(input *in)
{
    size_t readable = SIZE_MAX;
    for (in->code_page = 0; memcmp(in->head + 2, "-l", 2) == 0 && code_pages[in->code_page];
         in->code_page++) {
        walk w = {.archive = open_with(in, containers)};
        const bool is_there = choose(in, &w).best != SOMETHING_ELSE || !in->member;
        archive_read_free(w.archive);
        if (w.status == ARCHIVE_EOF && is_there) {
            return;
        }
        readable = readable == SIZE_MAX && w.status == ARCHIVE_EOF ? in->code_page : readable;
    }
    in->code_page = readable != SIZE_MAX ? readable : 0;
}

static peeling open_container(input *in)
{
    find_code_page(in);
    walk w = {.archive = open_with(in, containers)};
    const choice made = choose(in, &w);
    peeling result = FAILED;
    if (w.entries == 0) {
        result = PLAIN; /* as for a ROM that starts with zeros, like an empty tar */
    } else if (w.status < ARCHIVE_WARN) {
        damaged(in, w.archive);
    } else if (made.best == SOMETHING_ELSE) {
        input_fail(in, "the archive has no %s%s. It has %s",
                   in->member ? "file named " : in->kind->noun, in->member ? in->member : "",
                   made.count != 0 ? made.names.s : "no files");
    } else if (made.count > 1 && !in->member) {
        input_fail(in, "which file is the %s? Give it as ARCHIVE:FILE. The archive has %s",
                   in->kind->noun, made.names.s);
    } else {
        result = PEELED;
    }
    archive_read_free(w.archive);
    return result == PEELED ? extract(in, made.entry) : result;
}

/* What libarchive passed over, but is an archive all the same. */
static bool is_unreadable_archive(const input *in)
{
    static const struct {
        size_t offset;
        const char *bytes;
    } signatures[] = {
        {0, "PK\3\4"},
        {0, "PK\5\6"},
        {0, "PK\7\x08"},
        {0, "7z\xBC\xAF"},
        {0, "Rar!\x1A"},
        {0, "\xFD"
            "7zXZ"},
        {0, "BZh9"},
        {0, "\x28\xB5\x2F\xFD"},
        {2, "-lh"},
        {2, "-pm"},
        {257, "ustar"},
    };
    for (size_t i = 0; i < BM_COUNT(signatures); i++) {
        if (memcmp(in->head + signatures[i].offset, signatures[i].bytes,
                   strlen(signatures[i].bytes)) == 0) {
            return true;
        }
    }
    /* A browser may unpack a download and keep its name. */
    return !has_cartridge_header(in) &&
           !looks_like_text(in->head, bm_min((uint32_t)in->size, HEAD_SIZE)) &&
           has_extension(in->name.s,
                         ".zip .7z .lzh .lha .pma .arj .rar .tar .gz .tgz .xz .bz2 .zst ");
}

static bool check_plain(const input *in)
{
    const size_t size = in->size < HEAD_SIZE ? (size_t)in->size : HEAD_SIZE;
    if (size != 0 && is_unreadable_archive(in)) {
        return input_fail(in, "cannot unpack: the archive is damaged, empty or of an unknown kind");
    }
    if (in->member) {
        return input_fail(in, "is not an archive, so it has no file named %s", in->member);
    }
    const bool is_doubted = in->is_unpacked || is_named_like_a_document(in->name.s);
    if (!in->kind->is_text && is_doubted && !has_extension(in->name.s, in->kind->extensions) &&
        looks_like_text(in->head, size)) {
        return input_fail(in, "%s is text, not a %s", in->name.s, in->kind->noun);
    }
    return lseek(fileno(in->file), 0, SEEK_SET) == 0 || bm_fail_file(in->error, in->path, "read");
}

bool unpack(input *in)
{
    /* libarchive gives names in the locale's encoding, and drops those that it cannot hold. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    utf8 = utf8 ? utf8 : newlocale(LC_CTYPE_MASK, "en_US.UTF-8", NULL);
    locale_t before = uselocale(utf8);
    peeling result = PEELED;
    for (size_t layer = 0; result == PEELED && layer < MOST_LAYERS; layer++) {
        result = decompress(in);
        result = result == PLAIN ? open_container(in) : result;
    }
    uselocale(before);
    if (utf8) {
        freelocale(utf8);
    }
    if (result == PEELED) {
        return input_fail(in, "is packed more than %d times over", MOST_LAYERS - 1);
    }
    return result == PLAIN && check_plain(in);
}
