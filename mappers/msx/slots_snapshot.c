/* Snapshots of the slots and all the mappers in them. docs/formats.md gives the layout. */
#include "engine/envelope.h"
#include "engine/snapshot.h"
#include "msx/slots.h"

static const bm_format slots_format = {"BANKSLOT", 1};
static const char name[] = "msx";

static void put_slots(bm_writer *out, const bankmap_msx *msx, bankmap_contents contents)
{
    bm_begin_envelope(out, &slots_format, name);
    bm_put(out, msx->expanded, 1);
    bm_put(out, msx->primary, 1);
    for (size_t i = 0; i < BM_PRIMARY_SLOTS; i++) {
        bm_put(out, msx->secondary[i], 1);
    }
    for (size_t i = 0; i < BM_SLOTS; i++) {
        const bankmap *mapper = bm_msx_mapper(msx, i);
        const size_t size = mapper ? bankmap_snapshot_size(mapper, contents) : 0;
        bm_put(out, size, 4);
        uint8_t *place = bm_reserve(out, size);
        if (mapper && place) {
            bankmap_snapshot(mapper, contents, place, size);
        }
    }
    bm_end_envelope(out);
}

size_t bankmap_msx_snapshot_size(const bankmap_msx *msx, bankmap_contents contents)
{
    bm_writer counter = {0};
    put_slots(&counter, msx, contents);
    return counter.size;
}

bankmap_status bankmap_msx_snapshot(const bankmap_msx *msx, bankmap_contents contents, void *out,
                                    size_t capacity)
{
    if (contents > BANKMAP_WITH_CHANGES) {
        return BANKMAP_BAD_ARGUMENT;
    }
    if (capacity < bankmap_msx_snapshot_size(msx, contents)) {
        return BANKMAP_BUFFER_TOO_SMALL;
    }
    bm_writer writer = {out, 0};
    put_slots(&writer, msx, contents);
    return BANKMAP_OK;
}

/* Goes through the mappers' snapshots, checking them or restoring them. */
static bankmap_status take_mappers(bm_reader in, const bankmap_msx *msx, bool restore)
{
    for (size_t i = 0; i < BM_SLOTS; i++) {
        bankmap *mapper = bm_msx_mapper(msx, i);
        const size_t size = (size_t)bm_take(&in, 4);
        const uint8_t *bytes = bm_take_bytes(&in, size);
        if (in.failed || (size != 0) != (mapper != NULL)) {
            return in.failed ? BANKMAP_CORRUPT : BANKMAP_OTHER_MAPPER;
        }
        if (mapper) {
            const bankmap_status status = restore ? bankmap_restore(mapper, bytes, size)
                                                  : bm_check_snapshot(mapper, bytes, size);
            if (status != BANKMAP_OK) {
                return status;
            }
        }
    }
    return in.left == 0 ? BANKMAP_OK : BANKMAP_CORRUPT;
}

bankmap_status bankmap_msx_restore(bankmap_msx *msx, const void *snapshot, size_t size)
{
    bm_reader in;
    bankmap_status status = bm_open_envelope(&in, snapshot, size, &slots_format, name);
    if (status != BANKMAP_OK) {
        return status;
    }
    const uint8_t *registers = bm_take_bytes(&in, 2 + BM_PRIMARY_SLOTS);
    if (!registers || registers[0] != msx->expanded) {
        return registers ? BANKMAP_OTHER_MAPPER : BANKMAP_CORRUPT;
    }
    status = take_mappers(in, msx, false);
    if (status != BANKMAP_OK) {
        return status;
    }
    msx->primary = registers[1];
    for (size_t i = 0; i < BM_PRIMARY_SLOTS; i++) {
        msx->secondary[i] = (msx->expanded >> i & 1) != 0 ? registers[2 + i] : 0;
    }
    status = take_mappers(in, msx, true);
    bm_msx_select(msx);
    return status;
}
