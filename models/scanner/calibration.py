"""The datasheet's offset and gain calibration sequence.

`calibration_steps` is the procedure, and touches nothing itself: it asks for register writes and
scans. `calibrate` serves it with plain functions, and `calibrate_async` with coroutines.
"""

from collections.abc import Awaitable, Callable, Generator, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..block import Column
from ..errors import InputError, in_range, positive
from ..finding import Finding, Rule
from ..vsp3200.analog import (
    EXTERNAL_VREF_V,
    FULL_SCALE,
    OFFSET_STEP_V,
    ZERO_OFFSET,
    pga_gain,
    reference_v,
)
from ..vsp3200.layout import COLOURS, CONFIG, GAINS, OFFSETS, Config, Register

_SOURCE = "VSP3200, offset and gain calibration sequence"
LAMP_DIM = Rule("calibration-lamp-dim", "White reaches its target within the gain range.", _SOURCE)
SATURATED = Rule("calibration-saturated", "White is not over its target at a gain of 1.", _SOURCE)
OFFSET_RANGE = Rule(
    "calibration-offset-range", "Black reaches its target within the offset range.", _SOURCE
)
UNSETTLED = Rule("calibration-unsettled", "Black and white settle on their targets.", _SOURCE)
CCD_SATURATED = Rule("calibration-ccd-saturated", "White is in proportion to grey.")

BLACK_TARGET, WHITE_TARGET = 4096, 61440

_MAX_OFFSET = (1 << OFFSETS[0].width) - 1
_MAX_GAIN = (1 << GAINS[0].width) - 1
_MAX_ROUNDS = 24
_BLACK_STEPS, _WHITE_STEPS = 0.6, 0.75
"""What counts as on target, in register steps: the half step of rounding, and room for noise."""
_SHORTFALL = 0.02
"""The share of its range by which white may fall short of what grey foretells."""


class Write(NamedTuple):
    """A request to write a register. Answer with None."""

    address: int
    value: int


class Scan(NamedTuple):
    """A request to scan black (`light` 0), grey or white (1). Answer with (lines, pixels, 3)."""

    light: float
    lines: int


@dataclass(frozen=True, kw_only=True, eq=False)
class Calibration:
    """Where the procedure ended. Tuples are red, green, blue, and levels are ADC codes."""

    offsets: tuple[int, ...]
    gains: tuple[int, ...]
    dark_line: Column = field(repr=False)
    """The latest dark scan, averaged over its lines."""
    white_line: Column = field(repr=False)
    """The latest white scan, averaged likewise. It is 0 if the procedure never got that far."""
    findings: tuple[Finding, ...]
    """Why it failed, for each channel at fault."""

    @property
    def ok(self) -> bool:
        """Whether black and white are on target on every channel in use."""
        return not self.findings

    @property
    def black(self) -> tuple[float, ...]:
        """The mean of the dark line."""
        return tuple(self.dark_line.mean(axis=0).tolist())

    @property
    def white(self) -> tuple[float, ...]:
        """The brightest pixel of the white line."""
        return tuple(self.white_line.max(axis=0).tolist())

    def flatten(self, picture: ArrayLike) -> Column:
        """Codes corrected pixel by pixel, for what no register can mend: 0 black, 65535 white."""
        if not self.ok:
            raise InputError(f"a failed calibration corrects nothing: {self.findings[0].message}")
        codes = np.asarray(picture)
        if codes.shape[1:] != self.dark_line.shape:
            raise InputError(
                f"the picture has the shape {codes.shape}; use (lines, {len(self.dark_line)}, 3)"
            )
        scale = FULL_SCALE / np.maximum(self.white_line - self.dark_line, 1)
        flat = np.empty(codes.shape, np.uint16)
        for row, line in enumerate(codes):
            flat[row] = np.clip(np.rint((line - self.dark_line) * scale), 0, FULL_SCALE)
        return flat


Steps = Generator[Write | Scan, Any, Calibration]


def calibration_steps(
    config: Config | None = None,
    *,
    black_target: int = BLACK_TARGET,
    white_target: int = WHITE_TARGET,
    lines: int = 4,
    grey: float | None = 0.5,
    vref_v: float | None = None,
) -> Steps:
    """The procedure, as a generator of requests. `vref_v` is the external reference, if in use.

    The targets leave room at both ends of the ADC's range, so that noise is not clipped. Each scan
    averages `lines` lines. The numbers in the comments are those of the datasheet's steps.

    A CCD that saturates within the ADC's range gives a perfectly good white. So a last scan, which
    the datasheet lacks, has the share `grey` of the light: a grey strip, or a shorter exposure.
    None leaves it out.
    """
    config = config or Config()
    in_range("white_target", white_target, 2, FULL_SCALE - 1)
    in_range("black_target", black_target, 1, white_target - 1)
    in_range("lines", lines, 1, 4096)
    if grey is not None and positive("grey", grey) >= 1:
        raise InputError(f"grey is {grey!r}; use a share below 1, or None")
    low, high = EXTERNAL_VREF_V
    if config.external_reference and not (vref_v and low <= vref_v <= high):
        raise InputError(f"vref_v is {vref_v!r}; give the external reference, {low} to {high} V")
    codes_per_v = (FULL_SCALE + 1) / (2 * float(reference_v(config.word, vref_v or 0)))
    return _procedure(config, black_target, white_target, lines, grey, OFFSET_STEP_V * codes_per_v)


def _procedure(
    config: Config,
    black_target: int,
    white_target: int,
    lines: int,
    grey: float | None,
    offset_step: float,
) -> Steps:
    used = _channels_in_use(config)
    offsets, gains = np.full(3, ZERO_OFFSET), np.zeros(3, int)
    yield from starting_writes(config)  # 1 and 2

    white_line: Column | None = None
    for _ in range(_MAX_ROUNDS):
        dark_line = _average((yield Scan(0.0, lines)))  # 3
        black = dark_line.mean(axis=0)
        error = (black_target - black) / (offset_step * pga_gain(gains))  # 4
        off = used & (abs(error) > _BLACK_STEPS)
        if off.any():
            wanted = np.clip(offsets + np.rint(error).astype(int), 0, _MAX_OFFSET)
            stuck = off & (wanted == offsets)
            problem = "the offset register is at its limit; check for stray light"
            if findings := _explain(OFFSET_RANGE, stuck, "black", black, black_target, problem):
                break
            offsets = np.where(off, wanted, offsets)
            yield from _writes(OFFSETS, offsets, off)  # 5
            continue

        white_line = _average((yield Scan(1.0, lines)))  # 6
        white = white_line.max(axis=0)
        clipped = white >= FULL_SCALE
        swing = np.maximum(white - black, 1) / (white_target - black_target)
        error = (80 - gains) * (1 - swing)  # 7, in steps: 80 - GC is in proportion to 1 / gain
        off = used & ((abs(error) > _WHITE_STEPS) | clipped)
        error = np.where(clipped, np.minimum(error, -1), error)
        dim, bright = off & (error > 0) & (gains == _MAX_GAIN), off & (error < 0) & (gains == 0)
        problem = "the lamp is too dim for the highest gain; use more light or a lower reference"
        findings = _explain(LAMP_DIM, dim, "white", white, white_target, problem)
        problem = "the channel saturates at the lowest gain; use less light or a higher reference"
        findings += _explain(SATURATED, bright, "white", white, white_target, problem)
        if grey and not bright.any() and (findings or not off.any()):
            grey_line = _average((yield Scan(grey, lines)))
            missing = _shortfall((grey_line - dark_line) / grey, white_line - dark_line)
            full = used & (missing > _SHORTFALL * (white_target - black_target))
            problem = "the CCD itself saturates; use less light or a shorter exposure"
            findings = (
                _explain(CCD_SATURATED, full, "white", white, white + missing, problem) or findings
            )
        if findings or not off.any():
            break
        gains = np.where(off, np.clip(gains + np.rint(error).astype(int), 0, _MAX_GAIN), gains)
        yield from _writes(GAINS, gains, off)  # 8
    else:
        names = " and ".join(np.array(COLOURS)[off])
        problem = "check that the lamp is steady and the writes arrive, or average more lines"
        findings = [UNSETTLED.broken(f"{names} not settled after {_MAX_ROUNDS} rounds: {problem}")]
    return Calibration(
        offsets=tuple(offsets.tolist()),
        gains=tuple(gains.tolist()),
        dark_line=dark_line,
        white_line=np.zeros_like(dark_line) if white_line is None else white_line,
        findings=tuple(findings),
    )


def starting_writes(config: Config) -> Iterator[Write]:
    """The mode, no offset and a gain of 1."""
    used = _channels_in_use(config)
    yield Write(CONFIG.address, config.word)
    yield from _writes(OFFSETS, np.full(3, ZERO_OFFSET), used)
    yield from _writes(GAINS, np.zeros(3, int), used)


def _channels_in_use(config: Config) -> Column:
    return np.array([not config.one_channel or name == config.channel for name in COLOURS])


def _writes(registers: tuple[Register, ...], values: Column, chosen: Column) -> Iterator[Write]:
    return (Write(registers[c].address, int(values[c])) for c in np.flatnonzero(chosen))


def _average(scan: ArrayLike) -> Column:
    codes = np.asarray(scan)
    if codes.ndim != 3 or codes.shape[2] != 3 or not codes.size:
        raise InputError(f"a scan has the shape {codes.shape}; return (lines, pixels, 3) codes")
    return codes.mean(axis=0)


def _shortfall(foretold: Column, white: Column) -> Column:
    """By how much each channel's brightest eighth of the pixels is below what was foretold."""
    brightest = np.argsort(white, axis=0)[-max(1, len(white) // 8) :]
    return np.take_along_axis(foretold - white, brightest, axis=0).mean(axis=0)


def _explain(
    rule: Rule, channels: Column, level: str, measured: Column, target: ArrayLike, problem: str
) -> list[Finding]:
    wanted = np.broadcast_to(target, len(COLOURS))
    return [
        rule.broken(
            f"{COLOURS[c]} has {level} at {measured[c]:.0f} instead of {wanted[c]:.0f}: {problem}",
            signal=COLOURS[c],
            measured=round(measured[c]),
            expected=round(wanted[c]),
        )
        for c in np.flatnonzero(channels)
    ]


def calibrate(
    write: Callable[[int, int], object],
    scan: Callable[[float, int], ArrayLike],
    config: Config | None = None,
    **options: Any,
) -> Calibration:
    """Run `calibration_steps` through `write(address, value)` and `scan(light, lines)`."""
    steps, answer = calibration_steps(config, **options), None
    while not isinstance(request := _advance(steps, answer), Calibration):
        answer = write(*request) if isinstance(request, Write) else scan(*request)
    return request


async def calibrate_async(
    write: Callable[[int, int], Awaitable[object]],
    scan: Callable[[float, int], Awaitable[ArrayLike]],
    config: Config | None = None,
    **options: Any,
) -> Calibration:
    """`calibrate` for coroutines, such as those of a cocotb test."""
    steps, answer = calibration_steps(config, **options), None
    while not isinstance(request := _advance(steps, answer), Calibration):
        answer = await (write(*request) if isinstance(request, Write) else scan(*request))
    return request


def _advance(steps: Steps, answer: object) -> Write | Scan | Calibration:
    try:
        return steps.send(answer)
    except StopIteration as end:
        return end.value
