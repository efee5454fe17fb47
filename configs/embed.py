#!/usr/bin/env python3
"""Compiles every description under this folder into C: embed.py OUTPUT DEPFILE."""

import json
import re
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
FOLDERS = {"mapper": "[0-9]-*", "chip": "chips"}


def natural_order(path):
    return [int(part) if part.isdigit() else part for part in re.split(r"(\d+)", path.stem)]


def descriptions(noun):
    return sorted(HERE.glob(f"{FOLDERS[noun]}/[!.]*.ini"), key=natural_order)


def catalog(noun, wrap=lambda name, line: line):
    """The C for bm_mappers or bm_chips. `wrap` may put a description's lines under a condition."""
    arrays, rows = "", ""
    for index, path in enumerate(descriptions(noun)):
        text = path.read_bytes()
        alias = re.search(rb"^\s*alias\s*=\s*([\w-]+)", text, re.I | re.M)
        array = f"{noun}_text_{index}"
        names = ", ".join(map(json.dumps, (path.stem, alias[1].decode() if alias else "", path.parent.name)))
        arrays += wrap(path.stem, f"static const uint8_t {array}[] = {{{','.join(map(str, text))}}};\n")
        rows += wrap(path.stem, f"{{{names}, {array}, sizeof {array}}},\n")
    return (
        f"{arrays}static const bm_builtin {noun}_texts[] = {{\n{rows}}};\n"
        f'const bm_catalog bm_{noun}s = {{"{noun}", {noun}_texts, BM_COUNT({noun}_texts)}};\n'
    )


def write_depfile(depfile, output, inputs):
    escaped = (path.as_posix().replace(" ", "\\ ") for path in sorted(inputs))
    Path(depfile).write_text(f"{output}: {' '.join(escaped)}\n")


def main(output, depfile):
    Path(output).write_text('#include "loader/source.h"\n#include "engine/bits.h"\n' + "".join(map(catalog, FOLDERS)))
    # Depending on the folders makes the build notice a new file.
    folders = [folder for pattern in FOLDERS.values() for folder in HERE.glob(pattern)]
    write_depfile(depfile, output, [*folders, *descriptions("mapper"), *descriptions("chip")])


if __name__ == "__main__":
    main(*sys.argv[1:])
