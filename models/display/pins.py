"""What a display was given, and what is wrong with the pins that do nothing."""

from collections.abc import Collection, Iterator
from numbers import Real

import numpy as np

from ..block import Block
from ..errors import InputError
from ..finding import Finding
from ..video import Mode
from . import rules
from .pin_history import COLOURS, PinHistory
from .syncs import CompositeSync, EnableOnly, SeparateSyncs, Separator


def checked_hz(what: str, hz: float) -> int:
    """A clock's frequency in whole hertz."""
    if not isinstance(hz, Real) or not 0 <= hz <= 1e11:
        raise InputError(f"{what} is {hz!r}; use hertz, or 0 if it is not known")
    return round(hz)


def checked_mode(expect: Mode | None) -> Mode | None:
    """The mode that is expected, if there is one."""
    if not isinstance(expect, Mode | None):
        raise InputError(f"expect is {expect!r}; use a Mode, such as parse_mode('720p60')")
    return expect


def separator_for(block: Block) -> Separator:
    """The separator that suits the columns of `block`, with an empty history."""
    de = ["de"] if "de" in block else []
    if "hsync" in block and "vsync" in block:
        return SeparateSyncs(PinHistory(["hsync", "vsync", *de]))
    if "sync_n" in block:
        return CompositeSync(PinHistory(["sync_n", *de]))
    if de:
        return EnableOnly(PinHistory(de))
    raise InputError(
        f"a display cannot find the raster from {', '.join(block.columns)}; "
        "add the columns hsync and vsync, or sync_n, or de"
    )


def checked(block: Block, history: PinHistory) -> Block:
    """The columns of `block` that go on `history`."""
    pins = block.select(*COLOURS, *history.controls)
    for name, values in pins.columns.items():
        if values.ndim != 1 or values.dtype.kind not in "iu":
            raise InputError(
                f"column {name!r} is {values.dtype} of shape {values.shape}; "
                "a display needs one whole number a pixel clock"
            )
        if name in COLOURS and values.dtype not in (np.uint8, np.uint16):
            if len(values) and not 0 <= values.min() <= values.max() <= 255:
                raise InputError(
                    f"column {name!r} is {values.dtype} from {values.min()} to {values.max()}; "
                    "use 0 to 255, or uint16 for deeper colour"
                )
            pins = Block(pins.columns | {name: values.astype(np.uint8)}, pins.unknown)
    return pins


def unknown_pin(pin: str, cycle: int, count: int, *, only_in_blanking: bool = False) -> Finding:
    """The finding for a pin that is X or Z in `count` cycles, from `cycle` on."""
    message = f"{pin} is X or Z while the signal runs"
    cause = (
        "a memory that was never loaded or is read out of range, a register with no reset, "
        "or two drivers on one net"
    )
    if only_in_blanking:
        message = f"{pin} is X or Z, but only in blanking"
        cause = "it floats or is left undefined outside the picture; drive it to black there"
    return rules.UNKNOWN_PIN.broken(
        message,
        severity="warning" if only_in_blanking else "error",
        signal=pin,
        cycle=cycle,
        measured="X",
        expected="0 or 1",
        cause=cause,
        count=count,
    )


def dead_pins(history: PinHistory, may_rest: Collection[str]) -> Iterator[Finding]:
    """A finding for each pin that is still X or Z at the end, or that never toggled.

    The run was too short to tell for the pins in `may_rest`.
    """
    unknown = history.unknown(history.now - 1, history.now)
    for pin in unknown:
        yield rules.UNKNOWN_PIN.broken(
            f"{pin} is still X or Z after {history.now} cycles",
            signal=pin,
            cycle=history.now - 1,
            measured="X",
            expected="0 or 1",
            cause="a counter has neither a reset nor an initial value, the reset never came, "
            "or nothing drives the pin",
        )
    still = [pin for pin, control in history.controls.items() if not control.toggles]
    for pin in still:
        if pin not in unknown and pin not in may_rest:
            level = history.controls[pin].level
            yield rules.STUCK_PIN.broken(
                f"{pin} stays at {level} for all {history.now} cycles",
                signal=pin,
                measured=level,
                expected="pulses",
                cause="the design is held in reset (check its polarity), or has no clock or enable"
                if len(still) == len(history.controls)
                else "its counter is too narrow to reach the count or is never stepped, or "
                "the pin is not connected",
            )
