"""Checking the Verilog in designs/, and what it should show, worked out here."""

import re
from pathlib import Path

import numpy as np
from PIL import Image

from frontporch.tb.check import check_design

DESIGNS = Path(__file__).with_name("designs")
RASTER = DESIGNS / "raster.v"
TINY = "25 40 43 48 52 12 14 16 19 -hsync -vsync"
TINY_COUNTS = (40, 3, 5, 4, 12, 2, 2, 3)
VGA_COUNTS = (640, 16, 96, 48, 480, 10, 2, 33)
VGA = dict(zip(("W", "HF", "HS", "HB", "H", "VF", "VS", "VB"), VGA_COUNTS, strict=True))


def fault(name, design=RASTER):
    """The number of one of a design's faults; 0 for None."""
    return int(re.search(rf"\b{name} = (\d+)", design.read_text())[1]) if name else 0


def check(design, **options):
    """The one run of a check."""
    [run] = check_design(design, **options).runs
    return run


def check_raster(name=None, *, divide=0, **options):
    """raster.v with a fault, under Icarus unless told otherwise."""
    options = {"top": "raster", "sim": "icarus"} | options
    return check(RASTER, inputs={"fault": fault(name), "divide": divide}, **options)


def faults(run):
    """The run's errors and warnings by rule; the gravest, where a rule has both."""
    return {f.rule: f for f in reversed(run.findings) if f.severity != "note"}


def counts(run):
    """The measured timing, in the order of TINY_COUNTS."""
    return tuple(run.timing[f"{a}_{p}"] for a in "hv" for p in ("active", "front", "sync", "back"))


def picture(width=40, height=12):
    """What raster.v draws."""
    rows, columns = np.mgrid[1 : height + 1, 1 : width + 1]
    return np.stack([columns, rows, columns + rows], axis=2).astype(np.uint8)


def saved(folder, pixels):
    """`pixels` as a file."""
    Image.fromarray(pixels).save(folder / "golden.png")
    return folder / "golden.png"


def shown(folder, run):
    """The first frame that a run stored."""
    return np.array(Image.open(folder / run.frames[0]))


def written(folder, text, name="top.v"):
    """`text` as a file."""
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def says(run, text):
    """Whether a note or an assumption of the run has `text` in it."""
    return any(text in note for note in (*run.notes, *run.assumptions))
