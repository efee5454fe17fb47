#!/usr/bin/env python3
"""Compiles every description under this folder into C: embed.py OUTPUT DEPFILE."""

import json
import re
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
CATALOGS = [("bm_mappers", "mapper", "[0-9]-*"), ("bm_chips", "chip", "chips")]


def catalog(symbol, noun, paths):
    arrays, entries = [], []
    for index, path in enumerate(paths):
        text = path.read_bytes()
        alias = re.search(rb"^\s*alias\s*=\s*([\w-]+)", text, re.I | re.M)
        array = f"{noun}{index}"
        arrays.append(f"static const uint8_t {array}[] = {{{','.join(map(str, text))}}};")
        names = (path.stem, alias[1].decode() if alias else "", path.parent.name)
        entries.append(f"{{{', '.join(map(json.dumps, names))}, {array}, sizeof {array}}},")
    return [
        *arrays,
        f"static const bm_builtin {noun}s[] = {{",
        *entries,
        "};",
        f'const bm_catalog {symbol} = {{"{noun}", {noun}s, {len(paths)}}};',
    ]


def natural_order(path):
    return [int(part) if part.isdigit() else part for part in re.split(r"(\d+)", path.stem)]


def main(output, depfile):
    lines, inputs = ['#include "loader/source.h"'], []
    for symbol, noun, folders in CATALOGS:
        paths = sorted(HERE.glob(f"{folders}/[!.]*.ini"), key=natural_order)
        lines += catalog(symbol, noun, paths)
        # Depending on the folders makes the build notice a new file.
        inputs += [*HERE.glob(folders), *paths]
    Path(output).write_text("\n".join(lines) + "\n")
    escaped = (path.as_posix().replace(" ", "\\ ") for path in inputs)
    Path(depfile).write_text(f"{output}: {' '.join(escaped)}\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
