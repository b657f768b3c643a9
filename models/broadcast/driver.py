"""The last core before a THS8134: from the pixel bus to the chip's pins."""

import numpy as np

from ..block import Block
from ..errors import one_of
from ..stream import Delay
from ..ths8134.data import INPUT_MODES
from .bus import Pipeline, blanked, reset_of
from .chroma import RunCounter


class Ths8134DriverModel:
    """The core `ths8134_driver`: from `in_gy in_bpb in_rpr in_sync_n in_sync_t in_blank_n`.

    Its outputs are the chip's pins, `gy bpb rpr sync_n sync_t blank_n m1 m2`. The 4:2:2 modes take
    pixels whose chroma is held for each pair, and 1x8 takes each pixel for two clocks. Ports that
    a mode does not use are 0. Sync goes on all three outputs if `sync_on_all`, else on G or Y.
    """

    latency = 2

    def __init__(self, *, input_mode: str = "gbr", sync_on_all: bool = False) -> None:
        self._mode = INPUT_MODES[one_of("input mode", input_mode, INPUT_MODES)]
        self._ins3_int = int(sync_on_all)
        self._run = RunCounter()
        self._out = Pipeline(self.latency)
        self._late_sync_n = Delay(2, init=1)

    def step(self, block: Block) -> Block:
        """The outputs during the cycles of `block`."""
        reset = reset_of(block)
        timing = {n: block[f"in_{n}"].astype(np.uint8) for n in ("sync_n", "sync_t", "blank_n")}
        gy, bpb, rpr = (block[f"in_{name}"] for name in ("gy", "bpb", "rpr"))
        if self._mode.m1:
            phase, unused = self._run(timing["blank_n"], reset), np.zeros_like(gy)
            if self._mode.clocks_per_pixel == 2:
                gy, rpr = np.where(phase & 1, gy, np.where(phase & 2, rpr, bpb)), unused
            else:
                rpr = np.where(phase & 1, rpr, bpb)
            bpb = unused
        pins = self._out(blanked(timing, gy=gy, bpb=bpb, rpr=rpr), reset)
        # Table 3: the chip reads M2 while SYNC, delayed by two clocks, still has its old level.
        m2 = np.where(self._late_sync_n(pins["sync_n"], reset), self._ins3_int, self._mode.m2_int)
        return Block({**pins, "m1": self._mode.m1, "m2": m2.astype(np.uint8)})
