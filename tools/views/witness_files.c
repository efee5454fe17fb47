#include "views/witness_files.h"

#include "files/guard.h"
#include "hosted/file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static bool write_witness(const char *path, const json_t *difference, bankmap_error *error)
{
    FILE *to = open_output(path, "--witness", error);
    if (!to) {
        return false;
    }
    const json_t *lines = json_object_get(difference, "witness");
    print_line(to, "# %s", string_at(difference, "text"));
    print_line(to, "# %s", string_at(difference, "example"));
    for (size_t i = 0; i < json_array_size(lines); i++) {
        print_line(to, "%s", json_string_value(json_array_get(lines, i)));
    }
    return close_output(to, path, error);
}

static bool make_folders(const char *path, bankmap_error *error)
{
    text folder = text_of("%s/", path);
    for (char *slash = strchr(folder.s + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(folder.s, 0777) != 0 && errno != EEXIST) {
            return bm_fail_file(error, folder.s, "create");
        }
        *slash = '/';
    }
    return true;
}

bool write_witnesses(const char *folder, const json_t *comparisons, bankmap_error *error)
{
    bool done = make_folders(folder, error);
    for (size_t c = 0; c < json_array_size(comparisons); c++) {
        const json_t *differences = json_object_get(json_array_get(comparisons, c), "differences");
        const text prefix = json_array_size(comparisons) > 1 ? text_of("%zu-", c + 2) : no_text;
        for (size_t i = 0; done && i < json_array_size(differences); i++) {
            const json_t *difference = json_array_get(differences, i);
            const text path = text_of("%s/%s%02zu-%s.trace", folder, prefix.s, i + 1,
                                      string_at(difference, "group"));
            done = write_witness(path.s, difference, error);
        }
    }
    return done;
}
