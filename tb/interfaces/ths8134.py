"""The input pins of a THS8134."""

from dataclasses import replace

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.broadcast.monitor import monitor_rgb, usual_matrix
from frontporch.models.stream import Delay
from frontporch.models.ths8134 import Ths8134Checker, Ths8134Model
from frontporch.models.ths8134.checks import VIDEO_BEFORE_M2
from frontporch.models.ths8134.data import INPUT_MODES
from frontporch.models.ths8134.model import SYNC, WHITE

from .cdk3404 import DAC_ROLES, monitor_behind_dac
from .interface import Interface, single_bits
from .receiver import YCBCR_TOLERANCE, Picture, Receiver, Reception, Setup
from .rows import COLOURS, changes

_TIED = {"sync_t": 0, "blank_n": 1, "m1": 0, "m2": 0}
_CONTROLS = ("sync_n", "sync_t", "blank_n", "hsync", "vsync")
_PORTS = dict(zip(COLOURS, ("rpr", "gy", "bpb"), strict=True))
_EDGES_TO_LATCH = 8
_NO_CHROMA = np.uint8(128)


class Ths8134Receiver(Receiver):
    """Checks the use of the chip, and shows what its model makes of the pins."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._checker, self._model = Ths8134Checker(), Ths8134Model()
        self._sync_edges, self._starts_in_a_line = 0, False
        self._input, self._matrix = INPUT_MODES["gbr"], ""
        self._sync_on_all = self._is_tri_level = False
        self._delays: dict[str, Delay] = {}

    def _is_ready(self, block: Block) -> bool:
        self._sync_edges += len(changes(block["sync_n"]))
        return self._sync_edges > _EDGES_TO_LATCH

    def _configure(self, held: list[Block]) -> None:
        pins = self._chip_pins(Block.join(held))
        if len(edges := changes(pins["sync_n"][:-1])) > 2:
            # M2 is latched one clock after each edge of SYNC.
            latched = {int(pins["sync_n"][row]): int(pins["m2"][row + 1]) for row in edges[-2:]}
            levels = int(pins["m1"][-1]), latched[1]
            self._input = next(m for m in INPUT_MODES.values() if (m.m1, m.m2_int) == levels)
            self._sync_on_all = bool(latched[0])
            self._is_tri_level = bool((pins["sync_t"] > pins["sync_n"]).any())
            # The pins may rest for any time, but no more than one line passes without a sync.
            watched = ("sync_n", "blank_n", *_PORTS.values())
            began = min(changes(pins[pin]).min(initial=len(pins)) for pin in watched)
            self._starts_in_a_line = edges[0] - began <= np.diff(edges[::2]).max()
        latency = self._input.latency_rows
        self._delays = {p: Delay(latency, init=p == "sync_n") for p in _CONTROLS if p in held[0]}
        widths = {**self.setup.widths, **dict.fromkeys(COLOURS, 8)}
        self.inner = monitor_behind_dac(self._inner_setup(widths=widths, on_picture=self._show))

    def _chip_pins(self, block: Block) -> Block:
        """The columns under the chip's names. A narrow colour is on the top bits of its port."""
        ports: dict[str, Column | int] = dict.fromkeys(_PORTS.values(), 0)
        for colour in block.columns.keys() & COLOURS:
            wide = block[colour].astype(np.uint32) << 8 >> self.setup.widths[colour]
            ports[_PORTS[colour]] = wide.astype(np.uint8)
        return block | ports | {pin: level for pin, level in _TIED.items() if pin not in block}

    def _take(self, block: Block) -> None:
        pins = self._chip_pins(block)
        self._checker.feed(pins)
        currents = self._model.step(pins | {"rst": 0})
        late = {pin: delay(block[pin]) for pin, delay in self._delays.items()}
        is_gbr = self._input.name == "gbr"
        pedestal = SYNC if self._sync_on_all and is_gbr else 0
        codes = {"g": _codes(currents["agy"], SYNC)}
        for colour, output in (("b", "abpb"), ("r", "arpr")):
            # A display takes 0 for black, so chroma travels with its mid-scale turned into 0.
            codes[colour] = _codes(currents[output], pedestal) ^ (0 if is_gbr else _NO_CHROMA)
        shown = late["sync_n"] & late.get("blank_n", 1)
        colours = {colour: code * shown for colour, code in codes.items()}
        super()._take(Block(block.columns | late | colours, block.unknown))

    def _show(self, picture: Picture) -> None:
        if self._input.name != "gbr":
            self._matrix = usual_matrix(tri_level=self._is_tri_level, height=len(picture.pixels))
            offsets = np.array([0, _NO_CHROMA, _NO_CHROMA], np.uint8)
            picture = picture.recoloured(
                lambda rgb: monitor_rgb(rgb[..., [1, 2, 0]] ^ offsets, self._input, self._matrix),
                tolerance=YCBCR_TOLERANCE,
                subsampled=self._matrix if self._input.m1 else None,
            )
        self.setup.on_picture(picture)

    def _conclude(self, seen: Reception) -> None:
        seen.notes.append(f"M1 and M2 select the input mode {self._input.name}")
        if self._matrix:
            seen.assumptions.append(f"YPbPr is read as {self._matrix} of full range")
        for finding in self._checker.finish():
            # Counters that start in the picture send a part of a line before the first sync. No
            # display has locked by then.
            is_start = finding.rule == VIDEO_BEFORE_M2.name and self._starts_in_a_line
            seen.findings.append(
                replace(finding, severity="note") if is_start and self.frames else finding
            )


def _codes(units: Column, pedestal: int) -> Column:
    steps = (units.astype(np.int32) - pedestal) * 255
    return ((steps + WHITE // 2) // WHITE).clip(0, 255).astype(np.uint8)


THS8134 = Interface(
    name="ths8134",
    roles=DAC_ROLES | single_bits("sync_t", "m1", "m2"),
    needs=(("sync_n",),),
    is_named=lambda roles, words: (
        "sync_n" in roles and bool({"gy", "bpb"} & words or {"m1", "m2"} & roles)
    ),
    receiver=Ths8134Receiver,
)
