"""Lays out the cycles around a fault as a timing diagram. The template draws it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from .text import number

ROW = 26
"""The height of a trace with the gap under it. All lengths are in CSS pixels."""

_TRACE, _LETTER, _WIDTH, _AXIS = 18, 7, 1080, 24


@dataclass
class DrawnSignal:
    """One signal. `kind` is `inputs`, `observed` or `expected`; spans are (left, width)."""

    name: str
    kind: str
    top: int
    path: str = ""
    labels: list[tuple[float, str]] = field(default_factory=list)
    high: list[tuple[float, float]] = field(default_factory=list)
    unknown: list[tuple[float, float]] = field(default_factory=list)
    wrong: list[tuple[float, float]] = field(default_factory=list)


@dataclass(frozen=True)
class Waveform:
    """The traces start at `left`. `ticks` has each cycle's left edge, and its number or ''."""

    traces: list[DrawnSignal]
    ticks: list[tuple[int, str]]
    left: int
    cell: int
    width: int
    height: int
    fault_cycle: int
    fault_x: int


def lay_out(excerpt: Mapping[str, Any]) -> Waveform | None:
    """The diagram of `Run.excerpt`. An output that is wrong has its expected trace above it."""
    expected, signals = excerpt.get("expected") or {}, []
    for kind in ("inputs", "observed"):
        for name, values in (excerpt.get(kind) or {}).items():
            wanted = expected.get(name) if kind == "observed" else None
            if wanted is not None and wanted != values:
                signals.append((name, "expected", wanted, None))
            signals.append((name, kind, values, wanted))
    signals = [signal for signal in signals if signal[2]]
    if not signals:
        return None
    left = _LETTER * (max(len(signal[0]) for signal in signals) + len(" expected")) + 16
    cell = max(32, *(_cell_width(signal[2]) for signal in signals))
    known = min(len(signal[2]) for signal in signals)
    first, fault = excerpt["first_cycle"], excerpt["fault_cycle"]
    cycles = min(known, max(5, (_WIDTH - left) // cell))
    start = max(0, min(fault - first - cycles // 3, known - cycles))

    traces, widths = [], excerpt.get("widths") or {}
    for row, (name, kind, values, wanted) in enumerate(signals):
        trace = DrawnSignal(name, kind, _AXIS + ROW * row)
        slots = _slots(values[start : start + cycles])
        step = cell * cycles / len(slots)
        both = {*_slots(values), *_slots(expected.get(name, []) if kind != "inputs" else [])}
        _draw(trace, slots, left, step, is_bit=widths.get(name, 1) == 1 and both <= {0, 1, None})
        if wanted:
            pairs = zip(slots, _slots(wanted[start : start + cycles]), strict=False)
            flags = [ours != theirs or ours is None for ours, theirs in pairs]
            trace.wrong = [(x, w) for flag, x, w in _runs(flags, left, step) if flag]
        traces.append(trace)
    every = -(-(_LETTER * len(str(first + known)) + 10) // cell)
    numbers = range(first + start, first + start + cycles)
    return Waveform(
        traces=traces,
        ticks=[
            (left + cell * n, str(c) * ((c - fault) % every == 0)) for n, c in enumerate(numbers)
        ],
        left=left,
        cell=cell,
        width=left + cell * cycles + 8,
        height=_AXIS + ROW * len(traces),
        fault_cycle=fault,
        fault_x=left + cell * (fault - first - start),
    )


def _slots(values: list[Any]) -> list[Any]:
    """A column as one value after another, if it has several a cycle."""
    return [s for value in values for s in (_slots(value) if isinstance(value, list) else [value])]


def _label(value: Any) -> str:
    return "X" if value is None else number(value)


def _cell_width(values: list[Any]) -> int:
    slots = _slots(values)
    return (_LETTER * max(map(len, map(_label, slots))) + 6) * len(slots) // len(values)


def _runs(values: list[Any], left: float, step: float) -> Iterator[tuple[Any, float, float]]:
    for value, run in groupby(values):
        width = step * len(list(run))
        yield value, round(left, 1), round(width, 1)
        left += width


def _draw(trace: DrawnSignal, slots: list[Any], left: int, step: float, *, is_bit: bool) -> None:
    half, joined = _TRACE // 2, False
    for value, x, width in _runs(slots, left, step):
        if is_bit and value is not None:
            trace.path += f"{'L' if joined else 'M'}{x} {_TRACE * (1 - value)}h{width}"
        else:
            flat = round(width - 4, 1)
            trace.path += f"M{x} {half}l2 -{half}h{flat}l2 {half}l-2 {half}h-{flat}z"
            trace.labels.append((round(x + width / 2, 1), _label(value)))
        if is_bit and value:
            trace.high.append((x, width))
        if value is None:
            trace.unknown.append((x, width))
        joined = value is not None
