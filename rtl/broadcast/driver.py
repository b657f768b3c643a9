"""From pixels to the pins of a THS8134."""

from amaranth import Cat, Module, Mux, Value
from amaranth.lib.wiring import Out

from frontporch.models.errors import one_of
from frontporch.models.ths8134.data import INPUT_MODES

from ..core import Core
from .bus import (
    TIMING,
    bus_inputs,
    bus_outputs,
    delayed,
    delayed_timing,
    drive_bus,
    ports,
    run_phase,
)

DATA, CONTROLS = ("gy", "bpb", "rpr"), TIMING[:3]
"""The chip's pins other than M1 and M2."""


class Ths8134Driver(Core):
    """Drives every digital pin of a THS8134, in any of its input modes.

    input_mode is gbr, ypbpr444, ypbpr422-2x8 or ypbpr422-1x8. The 4:2:2 modes need Cb and Cr held
    for each pair of pixels, as chroma_subsampler and bt656_decoder give them, and 1x8 needs each
    pixel held for two clocks. The chip learns its mode from a sync pulse: send one before video.

    Inputs
        in_gy, in_bpb, in_rpr   G, B and R, or Y, Cb and Cr, in full range.
        in_sync_n, in_sync_t, in_blank_n
                                As from sync_generator.
    Outputs
        gy, bpb, rpr            The data ports; 0 in blanking, and where the mode does not use them.
        sync_n, sync_t, blank_n
                                The inputs, delayed as much as the data.
        m1, m2                  The mode, and sync_on_all. Where M2_INT and INS3_INT differ, m2
                                follows sync_n two clocks late (THS8134 Table 3).
    """

    name = "ths8134_driver"
    latency = 2

    def __init__(self, *, input_mode: str = "gbr", sync_on_all: bool = False) -> None:
        self._mode = INPUT_MODES[one_of("input mode", input_mode, INPUT_MODES)]
        self._sync_on_all = int(one_of("value of sync_on_all", sync_on_all, (False, True)))
        bus = bus_inputs(DATA, CONTROLS) | bus_outputs(DATA, CONTROLS)
        super().__init__(bus | {"m1": Out(1), "m2": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        mode, ins3_int = self._mode, self._sync_on_all
        data: Value = ports(self, DATA, "in_")
        if mode.m1:
            phase = run_phase(m, self.in_blank_n, mode.clocks_per_pixel)
            chroma = Mux(phase[-1], self.in_rpr, self.in_bpb)
            one_port = mode.clocks_per_pixel == 2
            data = Mux(phase[0], self.in_gy, chroma) if one_port else Cat(self.in_gy, chroma)
        data = delayed(m, data, name="data")
        if len(data) == 16:
            data = data[:8] | data[8:] << 16
        drive_bus(m, self, DATA, data, delayed_timing(m, ports(self, CONTROLS, "in_")))

        m.d.comb += [self.m1.eq(mode.m1), self.m2.eq(ins3_int)]
        if mode.m2_int != ins3_int:
            sync = self.sync_n if ins3_int else ~self.sync_n
            m.d.comb += self.m2.eq(delayed(m, sync, 2, name="m2", idle=ins3_int))
        return m
