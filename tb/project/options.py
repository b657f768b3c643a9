"""What a check was asked to do, read and refused before anything is simulated."""

import math
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from frontporch.models.display.receiver import MAX_FIELD_CYCLES
from frontporch.models.errors import InputError, in_range
from frontporch.models.video import Mode, mode_text, parse_mode
from frontporch.models.video.formats import FORMATS, TINY_FORMATS, Format

from ..results.rules import waived_rules
from ..sim.simulators import VERILATOR, simulator_named

MAX_FRAMES = 10_000
MAX_RUN_CYCLES = 1 << 32
"""The most pixel clocks that a check may be asked for."""

_FREQUENCY = re.compile(r"(\d{1,12}(?:\.\d{0,12})?(?:e[-+]?\d{1,2})?) ?([kmg]?)(hz)?", re.ASCII)
_MULTIPLES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9}
_LEVELS = {"low": 0, "0": 0, "high": 1, "1": 1}


def parse_frequency(given: str | float | None) -> float:
    """Hertz from `25.175MHz` or a number; 0 for None, which stands for a rate that is not known."""
    if given is None:
        return 0.0
    match = _FREQUENCY.fullmatch(str(given).strip().lower())
    hertz = float(Decimal(match[1]) * _MULTIPLES[match[2]]) if match else 0.0
    if not 1e3 <= hertz <= 1e10:
        raise InputError(
            f"cannot use {str(given)[:80]!r} as a clock's frequency; "
            "write it like 25.175MHz, from 1kHz to 10GHz"
        )
    return hertz


def parse_level(given: str) -> int:
    """The level at which a reset is active."""
    if str(given).lower() not in _LEVELS:
        raise InputError(f"cannot use {str(given)[:80]!r} as a reset's level; use low or high")
    return _LEVELS[str(given).lower()]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The arguments of `check_design`, which says what each one means."""

    top: str | None = None
    interface: str | None = None
    clocks: Mapping[str, str | float | None] = field(default_factory=dict)
    resets: Mapping[str, str] = field(default_factory=dict)
    pins: Mapping[str, str] = field(default_factory=dict)
    inputs: Mapping[str, int | str] = field(default_factory=dict)
    mode: str | Mode | None = None
    pixel_map: str | None = None
    expect: Path | str | None = None
    tolerance: int | None = None
    frames: int | None = None
    sim: str | None = None
    includes: Sequence[Path | str] = ()
    defines: Mapping[str, int | str] = field(default_factory=dict)
    parameters: Mapping[str, int | str] = field(default_factory=dict)
    waive: Sequence[str] = ()
    timeout_s: float | None = None

    def __post_init__(self) -> None:
        self.clock_hz()
        self.reset_levels()
        if self.sim is not None:
            simulator_named(self.sim)
        if self.frames is not None:
            in_range("frames", self.frames, 1, MAX_FRAMES)
        if self.tolerance is not None:
            in_range("tolerance", self.tolerance, 0, 255)
        if self.timeout_s is not None and not (
            isinstance(self.timeout_s, int | float) and 0 < self.timeout_s < math.inf
        ):
            raise InputError(f"the timeout is {self.timeout_s!r}; use seconds above 0")
        waived_rules(self.waive)
        for name in (*self.defines, *self.parameters):
            if not re.fullmatch(r"[A-Za-z_][\w$]*", name, re.ASCII):
                raise InputError(f"{name[:80]!r} is no Verilog name; use the name as declared")
        if mode := self.expected_mode():
            if mode.frame_cycles > MAX_FIELD_CYCLES:
                raise InputError(
                    f"{mode.name} has {mode.frame_cycles} clocks a frame, and the limit is "
                    f"{MAX_FIELD_CYCLES}; check the design with a smaller raster"
                )
            if mode.frame_cycles * (self.frames or 1) > MAX_RUN_CYCLES:
                raise InputError(
                    f"{self.frames} frames of {mode.name} are more than the limit of "
                    f"{MAX_RUN_CYCLES} clocks; ask for fewer frames"
                )

    def clock_hz(self) -> dict[str, float]:
        """The clocks that were named, with 0 for no frequency. The name "" is the only clock."""
        return {name: parse_frequency(given) for name, given in self.clocks.items()}

    def simulator_macro(self) -> str:
        """What the simulator defines."""
        return (simulator_named(self.sim) if self.sim else VERILATOR).macro

    def reset_levels(self) -> dict[str, int]:
        """The resets that were named, and the level at which each is active."""
        return {name: parse_level(given) for name, given in self.resets.items()}

    def broadcast_format(self) -> Format | None:
        """The broadcast format, if `mode` is the very name of one."""
        named = (video for video in FORMATS + TINY_FORMATS if video.name == str(self.mode).lower())
        return next(named, None)

    def expected_mode(self) -> Mode | None:
        """`mode`, parsed."""
        video = self.broadcast_format()
        if video and video not in FORMATS:
            return video.mode
        return None if self.mode is None else parse_mode(self.mode)

    def command(self, files: Sequence[Path]) -> str:
        """The command that makes this check of `files`."""
        words = ["frontporch", "check", *map(str, files)]
        mode = mode_text(self.mode) if isinstance(self.mode, Mode) else self.mode
        single = {
            "--top": self.top,
            "--interface": self.interface,
            "--mode": mode,
            "--map": self.pixel_map,
            "--expect": self.expect,
            "--tolerance": self.tolerance,
            "--frames": self.frames,
            "--sim": self.sim,
            "--timeout": self.timeout_s,
        }
        pairs = [(flag, value) for flag, value in single.items() if value is not None]
        named: dict[str, Mapping[str, object]] = {
            "--clock": self.clocks,
            "--reset": self.resets,
            "--pin": self.pins,
            "--set": self.inputs,
            "-D": self.defines,
            "-p": self.parameters,
        }
        for flag, values in named.items():
            for name, value in values.items():
                both = name and value is not None
                pairs.append((flag, f"{name}={value}" if both else name or str(value)))
        pairs += [("-I", folder) for folder in self.includes]
        pairs += [("--waive", name) for name in self.waive]
        return shlex.join(words + [str(word) for pair in pairs for word in pair])
