/* The engine's words for the host to show. */
#include "engine/bits.h"

#include <bankmap/bankmap.h>

#define DOTTED_TEXT(major, minor, patch) #major "." #minor "." #patch
#define DOTTED(major, minor, patch) DOTTED_TEXT(major, minor, patch)

const char *bankmap_version(void)
{
    return DOTTED(BANKMAP_VERSION_MAJOR, BANKMAP_VERSION_MINOR, BANKMAP_VERSION_PATCH);
}

const char *bankmap_status_text(bankmap_status status)
{
    static const char *const texts[] = {
        [BANKMAP_OK] = "no error",
        [BANKMAP_BAD_DESCRIPTION] = "the description is not valid",
        [BANKMAP_BAD_IMAGE] = "the image is missing, empty or over 2 GB",
        [BANKMAP_BAD_ARGUMENT] = "an argument is missing or out of range",
        [BANKMAP_FILE_ERROR] = "a file could not be read or written",
        [BANKMAP_NO_MEMORY] = "out of memory",
        [BANKMAP_BUFFER_TOO_SMALL] = "the buffer is too small",
        [BANKMAP_WRONG_FORMAT] = "it is in another format",
        [BANKMAP_TRUNCATED] = "it is truncated",
        [BANKMAP_CORRUPT] = "it is corrupt",
        [BANKMAP_NEWER_VERSION] = "it is from a newer version of bankmap",
        [BANKMAP_OTHER_MAPPER] = "it belongs to another mapper",
        [BANKMAP_WRONG_SIZE] = "its size does not match the memory's",
        [BANKMAP_NO_SAVE_MEMORY] = "the mapper has no flash or battery RAM",
        [BANKMAP_OTHER_BUILD] = "it would bring back code from another build of the image",
    };
    return (size_t)status < BM_COUNT(texts) ? texts[status] : "unknown status";
}

const char *bankmap_warning_text(bankmap_warning warning)
{
    static const char *const texts[] = {
        [BANKMAP_NOT_ERASED] = "programming a byte that is not erased; erase its sector first",
        [BANKMAP_COMMAND_WHILE_BUSY] =
            "command sent while the flash is busy; poll until it is done",
        [BANKMAP_PROGRAM_SWITCHES_BANK] =
            "program write also switches its own bank; write through another window",
        [BANKMAP_UNDEFINED_REGISTER] = "use of an undefined register; set it first",
        [BANKMAP_ERASE_CANCELLED] =
            "the erase was lost: this write cancelled it before it began; wait for DQ3 first",
    };
    return (size_t)warning < BM_COUNT(texts) ? texts[warning] : "unknown warning";
}
