"""The broadcast cores joined up, with a THS8134 at the end."""

from amaranth import Module
from amaranth.lib.wiring import In, Out

from frontporch.models.ths8134.data import INPUT_MODES
from frontporch.models.video.formats import Format

from ..core import Core
from ..ths8134 import Ths8134
from .bt656 import Bt656Decoder, Bt656Encoder
from .bus import TIMING, YCBCR, bus_outputs, delayed_timing, ports
from .colour import ChromaSubsampler, RangeExpander, RgbToYcbcr
from .driver import CONTROLS, DATA, Ths8134Driver
from .sync_generator import SyncGenerator

_PINS, _CURRENTS = (*DATA, *CONTROLS, "m1", "m2"), ("agy", "abpb", "arpr")


class BroadcastSystem(Core):
    """Sync generator, colour conversion, BT.656 if it is asked for, driver and THS8134.

    Inputs
        r, g, b             The pixel that x and y named a clock before, as from a frame buffer.
    Outputs
        x, y                The sync generator's position.
        gy, bpb, rpr, sync_n, sync_t, blank_n, m1, m2
                            The chip's digital pins.
        agy, abpb, arpr     Its currents.
    """

    name = "broadcast"
    latency = "that of each core in turn"

    def __init__(
        self, *, mode: Format, input_mode: str, sync_on_all: bool, bt656: bool, revision: str
    ) -> None:
        self._driver = Ths8134Driver(input_mode=input_mode, sync_on_all=sync_on_all)
        self._chip = Ths8134(revision=revision)
        per_pixel = INPUT_MODES[input_mode].clocks_per_pixel
        self._generator = SyncGenerator(mode=mode, clocks_per_pixel=per_pixel)
        self._between: list[Core] = []
        if input_mode != "gbr":
            matrix = "bt709" if mode.tri_level else "bt601"
            self._between.append(RgbToYcbcr(matrix=matrix, limited=bt656))
        if INPUT_MODES[input_mode].m1:
            self._between.append(ChromaSubsampler(clocks_per_pixel=per_pixel))
        if bt656:
            self._between += [Bt656Encoder(mode=mode), Bt656Decoder(mode=mode), RangeExpander()]
        frame_buffer = {"x": Out(12), "y": Out(12), "r": In(8), "g": In(8), "b": In(8)}
        pins = bus_outputs(DATA, _PINS[len(DATA) :])
        super().__init__(frame_buffer | pins | {name: Out(11) for name in _CURRENTS})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        generator, driver, chip = self._generator, self._driver, self._chip
        for core in (generator, *self._between, driver, chip):
            m.submodules[core.name] = core

        timing = delayed_timing(m, ports(generator, TIMING))
        bus = {name: timing[bit] for bit, name in enumerate(TIMING)}
        bus |= {name: getattr(self, name) for name in "rgb"}
        for core in self._between:
            for name, member in core.signature.members.items():
                if member.flow == In:
                    m.d.comb += getattr(core, name).eq(bus[name.removeprefix("in_")])
            members = core.signature.members.items()
            bus = {name: getattr(core, name) for name, member in members if member.flow == Out}
        sources = (*(YCBCR if self._between else "gbr"), *CONTROLS)
        for pin, source in zip((*DATA, *CONTROLS), sources, strict=True):
            m.d.comb += getattr(driver, f"in_{pin}").eq(bus[source])

        for target, origin, names in (
            (chip, driver, _PINS),
            (self, driver, _PINS),
            (self, chip, _CURRENTS),
            (self, generator, ("x", "y")),
        ):
            m.d.comb += [getattr(target, name).eq(getattr(origin, name)) for name in names]
        return m
