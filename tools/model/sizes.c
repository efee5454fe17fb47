#include "model/sizes.h"

#include "engine/geometry.h"

static uint32_t in_steps(uint64_t size)
{
    const uint64_t whole = (size + SIZE_STEP - 1) / SIZE_STEP * SIZE_STEP;
    return whole > BANKMAP_MAX_IMAGE_SIZE ? BANKMAP_MAX_IMAGE_SIZE
                                          : bm_max((uint32_t)whole, SIZE_STEP);
}

uint32_t largest_size(const bankmap_spec *spec)
{
    return in_steps(bankmap_capacity(spec));
}

static bool is_irregular(const bankmap_spec *spec)
{
    const uint8_t image = bm_find_memory(spec, BANKMAP_ROM);
    bool found = image != BANKMAP_NONE && spec->memories[image].past_end == BANKMAP_PAST_END_AND;
    for (size_t w = 0; w < spec->window_count; w++) {
        for (size_t i = 0; i < spec->windows[w].rule_count[BANKMAP_READ]; i++) {
            const bankmap_rule *rule = &spec->windows[w].rules[BANKMAP_READ][i];
            found = found || (rule->from_end && rule->memory == image);
        }
    }
    return found;
}

static bool is_edge(const uint32_t *limits, size_t count, uint32_t size)
{
    bool found = bm_is_power_of_two(size);
    for (size_t i = 0; i < count; i++) {
        found = found || limits[i] == size;
    }
    return found;
}

void list_sizes(size_list *list, const bankmap_spec *const specs[SIDES], uint32_t only)
{
    uint32_t limits[2 * SIDES] = {0};
    uint32_t largest = 0;
    uint32_t irregular = 0;
    for (side s = SIDE_A; s < SIDES && specs[s]; s++) {
        const uint8_t image = bm_image_memory(specs[s]);
        limits[s] = largest_size(specs[s]);
        limits[SIDES + s] = image != BANKMAP_NONE ? in_steps(specs[s]->memories[image].size) : 0;
        largest = bm_max(largest, limits[s]);
        irregular = bm_max(irregular, is_irregular(specs[s]) ? limits[s] : 0);
    }
    *list = (size_list){.at = {in_steps(only)}, .count = 1};
    list->is_partial = only == 0 && irregular / SIZE_STEP > MOST_IRREGULAR_SIZES;
    for (uint32_t size = SIZE_STEP; only == 0 && size < largest; size += SIZE_STEP) {
        if ((size < irregular && !list->is_partial) || is_edge(limits, BM_COUNT(limits), size) ||
            is_edge(limits, BM_COUNT(limits), size + SIZE_STEP)) {
            list->at[list->count++] = size + SIZE_STEP;
        }
    }
}
