#!/usr/bin/env python3
"""Compiles a file into C, as NAME with a zero after it and NAME_size: embed_file.py NAME INPUT OUTPUT."""

import sys
from pathlib import Path

name, source, target = sys.argv[1:]
text = Path(source).read_bytes()
Path(target).write_text(
    "#include <stddef.h>\n#include <stdint.h>\n"
    f"const uint8_t {name}[] = {{{','.join(map(str, text))},0}};\n"
    f"const size_t {name}_size = {len(text)};\n"
)
