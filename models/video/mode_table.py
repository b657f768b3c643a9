"""The standard modes, each under one name: CTA-861's VICs, VESA's DMTs and BT.601's two rasters.

`mode_table.csv` holds the figures that edid-decode prints, with borders counted as porch.
"""

import csv
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any

from .mode import Mode

RATES_HZ = (60, 50, 30, 25, 24, 75, 72, 70, 85, 56, 65, 87, 48, 100, 120, 200, 240)
"""The rates that the standards name their modes by, the most commonplace first."""


@dataclass(frozen=True)
class Standard:
    """A standard mode, with what its spellings are matched against."""

    mode: Mode
    ids: tuple[str, ...]
    rate_hz: int
    """The rate in its name: 60 for 59.94 Hz, and 72 for 72.8 Hz."""
    reduced: bool
    slowed: bool = False
    """Whether it is a CTA-861 mode at 1000/1001 of the listed clock."""


def size_name(width: int, height: int, interlaced: bool) -> str:
    """What stands before the @ in a mode's name."""
    return f"{width}x{height}{'i' * interlaced}"


def _rows() -> list[tuple[str, Mode, bool]]:
    rows = []
    text = files(__package__).joinpath("mode_table.csv").read_text("ascii")
    for row in csv.DictReader(text.splitlines()):
        figures: dict[str, Any] = {
            key: value if key.endswith("polarity") else int(value)
            for key, value in row.items()
            if key.startswith(("h_", "v_"))
        }
        mode = Mode(
            pixel_clock_hz=1000 * int(row["pixel_clock_khz"]),
            interlaced=row["scan"] != "p",
            half_line=row["scan"] != "i-alike",
            **figures,
        )
        rows.append((row["id"], mode, row["reduced"] == "1"))
    return rows


@cache
def standards() -> tuple[Standard, ...]:
    """Every distinct standard timing, the most commonplace first."""
    found: dict[Mode, Standard] = {}
    taken: set[str] = set()
    for code, mode, reduced in sorted(_rows(), key=lambda row: row[2]):
        if mode in found:
            found[mode] = replace(found[mode], ids=(*found[mode].ids, code))
            continue
        rate = min(RATES_HZ, key=lambda rate: abs(rate - mode.refresh_hz))
        plain = f"{size_name(mode.h_active, mode.v_active, mode.interlaced)}@{rate}"
        name = next(n for n in (plain, plain + "rb" * reduced, code) if n not in taken)
        taken.add(name)
        found[mode] = Standard(replace(mode, name=name), (code,), rate, reduced)
    listed = sorted(found.values(), key=lambda standard: RATES_HZ.index(standard.rate_hz))
    slowed = [
        _slowed(standard)
        for standard in listed
        if standard.ids[0].startswith("vic:")
        and standard.rate_hz % 6 == 0
        and standard.mode.refresh_hz == standard.rate_hz
    ]
    return (*listed, *slowed)


def _slowed(standard: Standard) -> Standard:
    mode = standard.mode
    rate = f"{standard.rate_hz / 1.001:.3f}".rstrip("0")
    mode = replace(
        mode,
        pixel_clock_hz=round(mode.pixel_clock_hz / 1.001),
        name=f"{size_name(mode.h_active, mode.v_active, mode.interlaced)}@{rate}",
    )
    return replace(standard, mode=mode, ids=(), slowed=True)


def with_standard_name(mode: Mode) -> Mode:
    """The standard mode that equals `mode`, or else `mode` itself."""
    return next((standard.mode for standard in standards() if standard.mode == mode), mode)


def standard_modes() -> list[Mode]:
    """Every distinct timing of CTA-861, VESA DMT and BT.601, by size and then by rate.

    Codes that differ only in aspect ratio share an entry, and the 1000/1001 rates have none.
    """
    return sorted(
        (standard.mode for standard in standards() if not standard.slowed),
        key=lambda mode: (mode.h_active, mode.v_active, mode.interlaced, mode.refresh_hz),
    )
