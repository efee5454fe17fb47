# A step for .ci/run: no file or folder needs itself by way of another. tsort fails on a ring.

# "USER USED" for each include. A header and the source of its name count as one.
includes() {
    local file header root
    git grep -o '^#include ".*"' -- '*.[ch]' | sed 's/#include //; s/"//g' | while IFS=: read -r file header; do
        for root in core mappers tools bench tests; do
            [ ! -e "$root/$header" ] || echo "${file%.?} $root/${header%.h}"
        done
    done
}

# The same for each call, since several sources may share a header.
calls() {
    ninja -C build -t targets all | sed -n 's|^\(.*\.c\.o\): .*|build/\1|p' | grep -v ^build/tests | xargs nm -AP |
        awk '$3 == "U" {uses[$1, $2]} $3 ~ /^[BDRT]$/ && $2 != "main" {owner[$2] = $1}
            END {for (use in uses) {split(use, part, SUBSEP); if (part[2] in owner) print part[1], owner[part[2]]}}'
}

no_rings() {
    ./dev test --list >/dev/null
    includes >"$scratch/includes"
    calls >"$scratch/calls"
    sed -E 's,/[^/ ]+( |$),\1,g' "$scratch/includes" >"$scratch/folders"
    for graph in includes calls folders; do
        [ -s "$scratch/$graph" ]
        tsort "$scratch/$graph" >/dev/null
    done
}
