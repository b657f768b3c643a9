"""The analysers that write captures, known by what they say in a file's header."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Writer:
    """What follows from who wrote a file. The defaults are a simulator's."""

    is_sampled: bool = False
    is_on_chip: bool = False
    sample_ticks: int = 0
    """The ticks of a VCD to a sample, where that is always the same."""
    knows_time: bool = True


SIMULATOR = Writer()
_ON_CHIP = Writer(is_on_chip=True, knows_time=False)
_WRITERS = {
    # Vivado's simulator writes "$version 2023.2", and Quartus's has no comments on samples.
    r"^\$version (Vivado v\d|ChipScoPy)|^Sample in Buffer": Writer(
        is_on_chip=True, sample_ticks=1, knows_time=False
    ),
    r"^\$version litescope": Writer(is_on_chip=True),
    r"^\$comment\s+Sample -?\d|^time unit:": _ON_CHIP,
    r"^\$version .*(signal ?tap|gowin|\bGAO\b|reveal|chipscope)": _ON_CHIP,
    r"libsigrok|pulseview|dsview|saleae|digilent|kingst|^META samplerate": Writer(is_sampled=True),
    # Saleae's VCD says nothing of its writer.
    r"^\$var Channel[ _]\d": Writer(is_sampled=True),
}
_RATE = re.compile(
    r"(?:sample ?rate\W{1,4}|channels at )(\d{1,12}(?:[.,]\d+)?(?:e\+?\d\d?)?) ?([kMG]?)", re.I
)
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}


def writer_of(header: str) -> Writer:
    """The writer of a CSV's first lines, or of a VCD's `$version` and `$comment`, one a line."""
    found = (w for pattern, w in _WRITERS.items() if re.search(pattern, header, re.I | re.M))
    return next(found, SIMULATOR)


def stated_rate_hz(header: str) -> float:
    """The sample rate that a header states; 0 if it states none."""
    rate = _RATE.search(header)
    return float(rate[1].replace(",", ".")) * _PREFIXES[rate[2].lower()] if rate else 0
