#!/usr/bin/env python3
"""Joins the library into two files: generate.py BANKMAP_PROGRAM bankmap.c bankmap.h DEPFILE."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "configs"))
sys.dont_write_bytecode = True
import embed  # the library's own catalog of descriptions

PUBLIC = [ROOT / "core/include", ROOT / "mappers/include"]
PRIVATE = [ROOT / "core", ROOT / "mappers"]
INCLUDE = re.compile(r'^#include (?:"(.+)"|<(bankmap/.+)>)\n', re.M)

MANUAL = """\
/* bankmap, generated as bankmap.c and bankmap.h. Compile bankmap.c as C99 or later, with any of:
 *
 *   -DBANKMAP_WITH_INIH   loads INI files and text; link with inih
 *   -DBANKMAP_NO_FILES    uses no file and no operating system
 *   -DBANKMAP_CHOOSE      carries only the mappers named as in -DBANKMAP_HAS_ASCII16_X
 *
"""

# The sources, by the condition under which they are compiled. A file goes with its first match.
PARTS = [
    ("defined(_WIN32) && !defined(BANKMAP_NO_FILES)", ["core/hosted/system_windows.c"]),
    ("!defined(_WIN32) && !defined(BANKMAP_NO_FILES)", ["core/hosted/system_posix.c"]),
    ("!defined(BANKMAP_NO_FILES)", ["core/hosted/file.c", "core/hosted/image.c", "core/hosted/save_file.c"]),
    ("defined(BANKMAP_WITH_INIH) && defined(BANKMAP_NO_FILES)", ["tools/single/no_files.c"]),
    ("defined(BANKMAP_WITH_INIH)", ["core/loader/*.c", "mappers/msx/ram_variant.c"]),
    ("!defined(BANKMAP_WITH_INIH)", ["tools/single/no_loader.c"]),
    ("1", ["core/*/*.c", "mappers/*/*.c"]),
]

read = set()


def text_of(path):
    read.add(path)
    return path.read_text(encoding="utf-8")


def expanded(path, folders):
    """A header, with those that it includes in place, each once."""

    def replace(match):
        found = [f / (match[1] or match[2]) for f in folders if (f / (match[1] or match[2])).exists()]
        return "".join(expanded(header, folders) for header in found)

    return "" if path in read else INCLUDE.sub(replace, text_of(path))


def guarded(condition, text):
    return text if condition == "1" else f"#if {condition}\n{text}#endif\n"


def sources():
    """The conditional parts come last, so that the system's macros cannot reach the rest."""
    parts = []
    for condition, patterns in PARTS:
        paths = [path for pattern in patterns for path in sorted(ROOT.glob(pattern)) if path not in read]
        texts = (f"\n/* ---- {p.relative_to(ROOT).as_posix()} */\n{INCLUDE.sub('', text_of(p))}" for p in paths)
        parts.append(guarded(condition, "".join(texts)))
    return "".join(reversed(parts))


def symbol(name):
    return re.sub(r"\W", "_", name)


def carried(names):
    return " || ".join(["!defined(BANKMAP_CHOOSE)", *(f"defined(BANKMAP_HAS_{symbol(n).upper()})" for n in names)])


def constant_specs(run):
    def constant(mapper):
        return INCLUDE.sub("", run("show", mapper, "--c")).replace("\nconst ", "\nstatic const ")

    names = [path.stem for path in embed.descriptions("mapper")]
    text = "".join(guarded(carried([name]), constant(name)) for name in names)
    entries = "".join(guarded(carried([name]), f"&bankmap_spec_{symbol(name)},\n") for name in names)
    text += f"const bankmap_spec *const bm_constant_specs[] = {{\n{entries}NULL}};\n"
    with tempfile.TemporaryDirectory() as folder:
        for bits in range(2, 9):
            path = Path(folder, f"ram{bits}.ini")
            path.write_text(f"[mapper]\nextends = msx-ram\n[register page0..3]\nbits = {bits}\n")
            text += constant(str(path))
    rams = ", ".join(f"&bankmap_spec_ram{bits}" for bits in range(2, 9))
    return text + f"const bankmap_spec *const bm_constant_rams[] = {{{rams}}};\n"


def catalogs():
    """A mapper's text is carried with those that extend it, and the slots need that of msx-ram."""
    paths = {path.stem: path for path in embed.descriptions("mapper")}
    users = {name: [] for name in paths}
    for name in paths:
        base = name
        while base:
            users[base].append(name)
            base = (re.findall(r"^extends\s*=\s*([\w-]+)", text_of(paths[base]), re.M) or [None])[0]
    read.update(embed.descriptions("chip"))

    def when_carried(name, line):
        return line if name == "msx-ram" else guarded(carried(users[name]), line)

    return embed.catalog("mapper", when_carried) + embed.catalog("chip")


def main(program, source, header, depfile):
    def run(*arguments):
        return subprocess.check_output([Path(program).resolve(), *arguments], encoding="utf-8")

    licence = "".join(f" * {line}".rstrip() + "\n" for line in text_of(ROOT / "LICENSE").splitlines())
    opening = f"{MANUAL}{licence} */\n"
    Path(header).write_text(opening + expanded(ROOT / "mappers/include/bankmap/msx.h", PUBLIC), encoding="utf-8")

    features = {"_DEFAULT_SOURCE": 1, "_DARWIN_C_SOURCE": 1, "_FILE_OFFSET_BITS": 64}
    text = opening + "".join(f"#ifndef {name}\n#define {name} {value}\n#endif\n" for name, value in features.items())
    text += '#include "bankmap.h"\n'
    # Inline functions from the headers count as this file's own, and not every build calls them all.
    text += guarded("defined(__clang__)", '#pragma clang diagnostic ignored "-Wunused-function"\n')
    text += "".join(expanded(path, PRIVATE) for folder in PRIVATE for path in sorted(folder.glob("*/*.h")))
    text += f"#ifdef BANKMAP_WITH_INIH\n{catalogs()}#else\n{constant_specs(run)}#endif\n"
    Path(source).write_text(text + sources(), encoding="utf-8")
    embed.write_depfile(depfile, source, read)


if __name__ == "__main__":
    main(*sys.argv[1:])
