#!/usr/bin/env python3
"""Compiles the recorded trace into C: embed_trace.py INPUT OUTPUT."""

import sys
from pathlib import Path

text = Path(sys.argv[1]).read_bytes()
Path(sys.argv[2]).write_text(
    "#include <stddef.h>\n#include <stdint.h>\n"
    f"const uint8_t boot_trace[] = {{{','.join(map(str, text))}}};\n"
    "const size_t boot_trace_size = sizeof boot_trace;\n"
)
