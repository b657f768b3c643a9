"""Parallel colours with syncs, DE or both."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.display import rules
from frontporch.models.stream import Delay
from frontporch.models.wording import listed

from .interface import CLOCKING, COLOUR_BITS, Interface, single_bits
from .lock import MAX_DIVISOR
from .monitor import Monitor
from .pixel_clock import PixelClock
from .raster_pins import find_syncs
from .receiver import Receiver, Reception, Setup
from .rows import COLOURS, TICK
from .sync_times import Edges, are_exchanged, measure, measure_any, usual

_GATES = ("de", "hblank", "blank_n")
"""The roles that may mark the picture, the best first."""
_SYNCS = ("hsync", "vsync")
_MOSTLY = 0.9


class Colours:
    """Makes `r g b` of the colour pins that there are. `data` is grey, and any other is 0."""

    def __init__(self, widths: Mapping[str, int]) -> None:
        roles = {colour: colour if colour in widths else "data" for colour in COLOURS}
        self._roles = {colour: role for colour, role in roles.items() if role in widths}
        self.bits = {colour: widths.get(role, 1) for colour, role in roles.items()}
        self._kind = np.uint8 if set(self.bits.values()) == {8} else np.uint16

    def __call__(self, block: Block) -> Block:
        given = block.select(TICK, **self._roles)
        black = np.zeros(len(block), self._kind)
        columns = {c: given.columns.get(c, black).astype(self._kind, copy=False) for c in COLOURS}
        return Block(columns, given.unknown)

    def explain(self, seen: Reception) -> None:
        """Say which colours have no pin."""
        if missing := [colour for colour in COLOURS if colour not in self._roles]:
            what = "shown as 0" if self._roles else "so only the timing is checked"
            seen.assumptions.append(f"no pin for {', '.join(missing)}: {what}")
        if not self._roles:
            seen.without(rules.BLACK_PICTURE.name)


class RasterReceiver(Receiver):
    """Takes `r g b` or grey `data`, and syncs, a pin that marks the picture, or both.

    It watches a field first, to see what those pins do that were only found by their names. On a
    link, where the syncs are `optional`, a fault of theirs need not cost the picture.
    """

    def __init__(self, setup: Setup, *, optional: bool = False) -> None:
        super().__init__(setup)
        self._optional = optional
        self._edges = Edges(())
        self._syncs: dict[str, str] = {}
        """The display's name for each sync, and the role that plays it."""
        self._gate: str | None = None
        self._gate_is_inverted = False
        self._fill: list[Delay] = []
        self._rows_to_blank = 0
        self._colours = Colours(setup.widths)

    def _is_ready(self, block: Block) -> bool:
        first = self._rows - len(block)
        if not first:
            self._edges = Edges(p for p in (*_SYNCS, "sync_n", *_GATES) if p in block)
        if not self.setup.named and self.setup.clocks_per_pixel:
            return True
        self._edges.watch(block, first)
        times = measure_any(self._without_gating())
        return self._edges.are_noise or bool(times and times.half_lines) or self._is_de_mode()

    def _is_de_mode(self) -> bool:
        """Whether DE has made a whole frame by itself, while a sync has stood still."""
        edges = self._edges
        if "de" not in edges or not self._tied_syncs():
            return False
        times = measure(self._without_gating(), "de", de="de")
        return bool(times and times.half_lines)

    def _tied_syncs(self) -> list[str]:
        """A sync may change once, as it leaves its reset."""
        return [pin for pin in _SYNCS if pin in self._edges and len(self._edges[pin]) < 2]

    def _gating(self) -> tuple[int, int] | None:
        """The width and the period of DE's pulses, if it is ANDed with the pixel clock."""
        starts, widths = self._edges.pulses("de", 1) if "de" in self._edges else ((), ())
        if len(starts) < 4 * MAX_DIVISOR:
            return None
        width, period = usual(np.asarray(widths), 0), usual(np.diff(starts), 0)
        return (int(width), int(period)) if period <= min(2 * width, MAX_DIVISOR) else None

    def _without_gating(self) -> Edges:
        gating = self._gating()
        return self._edges.bridged("de", gating[1] - gating[0]) if gating else self._edges

    def _configure(self, held: list[Block]) -> None:
        roles, changes = held[0], {}
        if all(pin in roles for pin in _SYNCS):
            self._syncs = self._choose_syncs()
        elif "sync_n" in roles:
            self._syncs = {"sync_n": "sync_n"}
        self._gate = next(
            (pin for pin in _GATES if pin in roles and self._marks_picture(pin)), None
        )
        if self._gate == "de" and (gating := self._gating()):
            self._fill = [Delay(cycles) for cycles in range(1, gating[1] - gating[0] + 1)]
            self._notes.append("de is gated by the pixel clock")
            changes = {"likely_clocks_per_pixel": gating[1]}
        if self._gate and not self._syncs:
            self._rows_to_blank = self._start_up_rows(self._gate)
        setup = self._inner_setup(widths={**self.setup.widths, **self._colours.bits}, **changes)
        self.inner = Monitor(setup) if setup.clocks_per_pixel else PixelClock(setup, Monitor)

    def _start_up_rows(self, gate: str) -> int:
        """The rows of a first frame that is only a part of one.

        Without syncs, a wait for a PLL looks like the vertical blanking.
        """
        starts, widths = self._without_gating().pulses(gate, 1)
        gaps = np.diff(starts)
        lasts = np.flatnonzero(gaps > 1.5 * np.median(gaps)) if len(gaps) else gaps
        if len(lasts) < 2 or starts[lasts[0] + 1] - starts[0] == np.diff(starts[lasts + 1])[0]:
            return 0
        return int((starts + widths)[lasts[0]]) + len(self._fill)

    def _choose_syncs(self) -> dict[str, str]:
        if are_exchanged(self._edges):
            is_harmless = self._optional and not self.setup.mode
            finding = rules.SWAPPED_SYNCS.broken(
                "hsync and vsync are exchanged: vsync has the pulses of the lines",
                severity="warning" if is_harmless else "error",
                signal="hsync",
                cause="the two are wired to each other's places; only a panel in DE mode copes",
            )
            self._log.add(finding)
            return {"hsync": "vsync", "vsync": "hsync"}
        tied = self._tied_syncs()
        if self._is_de_mode() and set(tied) <= self.setup.named:
            if len(tied) == len(_SYNCS):
                self._notes.append("hsync and vsync are tied, so the picture goes by DE alone")
                return {}
            if self._optional:
                finding = rules.STUCK_PIN.broken(
                    f"{listed(tied)} stands still while the other sync runs",
                    severity="error" if self.setup.mode else "warning",
                    signal=tied[0],
                    expected="pulses",
                    cause="its bit of the word is not connected; only a panel in DE mode copes",
                )
                self._log.add(finding)
                return {}
        return {pin: pin for pin in _SYNCS}

    def _marks_picture(self, pin: str) -> bool:
        """Whether a pin serves as DE. One whose name is ambiguous must behave as one."""
        edges, line_pin = self._edges, self._syncs.get("hsync") or self._syncs.get("sync_n")
        if pin == "hblank":
            return "vblank" in self.setup.widths
        if line_pin is None or len(edges[line_pin]) < 8:
            return True
        is_high_at_sync = edges.level_at(pin, edges[line_pin]).mean() > _MOSTLY
        if pin == "blank_n" and is_high_at_sync and len(edges[pin]) <= 2:
            self._notes.append("blank_n is tied high, so it masks nothing")
            return False
        if pin not in self.setup.unsure:
            return True
        share_of_lines = len(edges[pin]) / len(edges[line_pin])
        gaps = np.diff(edges[pin][::2])
        rests = len(gaps) > 0 and gaps.max() > 1.5 * np.median(gaps)
        if pin == "de" and len(edges[pin]) and (share_of_lines < 0.1 or not rests):
            self._notes.append("de does not mark the rows of a picture, so it is not used")
            return False
        if is_high_at_sync:
            self._notes.append(f"{pin} is high in blanking, so it is read inverted")
            self._gate_is_inverted = True
        return True

    def _take(self, block: Block) -> None:
        assert self.inner
        shown = block.select(TICK, **self._syncs) | self._colours(block)
        if self._gate == "hblank":
            shown |= {"de": (block["hblank"] | block["vblank"]) ^ 1}
        elif self._gate:
            gate = block.select(de=self._gate)
            level: Column = gate["de"] ^ 1 if self._gate_is_inverted else gate["de"]
            for late in self._fill:
                level = level | late(gate["de"])
            shown |= Block({"de": level}, gate.unknown)
        if self._rows_to_blank > 0:
            is_due = np.arange(len(block)) >= self._rows_to_blank
            shown |= {name: shown[name] * is_due for name in ("de", *COLOURS)}
            self._rows_to_blank -= len(block)
        self.inner.feed(shown)

    def _conclude(self, seen: Reception) -> None:
        if self._gate not in (None, "de"):
            seen.findings = [
                replace(f, signal=self._gate) if f.signal == "de" else f for f in seen.findings
            ]
        if self._optional:
            seen.regrade("warning", rules.NO_PORCHES.name)
        self._colours.explain(seen)


VGA = Interface(
    name="vga",
    roles={
        **single_bits("hsync", "vsync", "de"),
        **COLOUR_BITS,
        **single_bits("blank_n", "hblank", "vblank", *CLOCKING),
    },
    needs=(("hsync", "vsync"), ("de",), ("blank_n",), ("hblank", "vblank")),
    is_named=lambda roles, _: (
        {"hsync", "vsync"} <= roles
        or ("sync_n" not in roles and bool({"de", "blank_n", "hblank"} & roles))
    ),
    fit=lambda widths: single_bits(*_SYNCS) if widths.keys() & _SYNCS else {},
    recognise=find_syncs,
    receiver=RasterReceiver,
)
