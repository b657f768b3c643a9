"""Finds the model of a vendor's cell, among the Verilog files in the folders beside this one."""

import re
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent


@cache
def cell_files() -> dict[str, Path]:
    """For each module that is modelled, its file. A file may hold several."""
    return {
        name: file
        for file in sorted(FOLDER.glob("*/*.sv"))
        for name in re.findall(r"^module (\w+)", file.read_text(), re.MULTILINE)
    }
