"""The digital side of the THS8134: input modes, the M2 latches, blanking and sync."""

import numpy as np

from ..block import Block, Column
from ..errors import one_of
from ..stream import Delay, Hold
from .data import M2_WIRINGS, REVISIONS

WHITE = 1023
"""Code 255 above code 0, in units of VREF / RFS / 172 (THS8134 Table 4)."""

SYNC = 1461 - WHITE
"""The height of a sync pulse, and of the pedestal that makes room for it (THS8134 Table 4)."""

OUTPUT_STAGES = 7


def level(codes: Column) -> Column:
    """`codes * 1023 / 255`, rounded to the nearest unit."""
    wide = codes.astype(np.uint16)
    return 4 * wide + (wide + 42) // 85


def _pick(select: Column, if_set: Column, if_clear: Column) -> Column:
    """A multiplexer on a column of 0 and 1, without the branches of `np.where`."""
    return if_clear ^ ((if_set ^ if_clear) * select)


class _History:
    """A shift register. Entry `k` of the result is the pin `k` rows ago."""

    def __init__(self, depth: int, init: int = 0) -> None:
        self._stages = [Delay(init=init) for _ in range(depth)]

    def __call__(self, pin: Column, reset: Column | None = None) -> list[Column]:
        taps = [pin.astype(np.uint8, copy=False)]
        for stage in self._stages:
            taps.append(stage(taps[-1], reset))
        return taps


class Phase:
    """The place of each unblanked sample in its group of four, counted from BLANK's rise."""

    def __init__(self) -> None:
        self._start = Hold()
        self._count = 0

    def __call__(self, shown: Column, shown_before: Column) -> Column:
        group = (np.arange(256) + self._count).astype(np.uint8)
        count = np.tile(group, len(shown) // 256 + 1)[: len(shown)]
        self._count = (self._count + len(shown)) % 4
        return (count - self._start(count, shown > shown_before)) & 3


class _Latch:
    """A register with an enable, which a reset returns to `init`."""

    def __init__(self, init: int) -> None:
        self._init = init
        self._held, self._register = Hold(init), Delay(init=init)

    def __call__(self, value: Column, enable: Column, reset: Column) -> Column:
        value = value | reset if self._init else value & ~reset
        return self._register(self._held(value, enable | reset))


class Ths8134Model:
    """In: `rst gy bpb rpr sync_n sync_t blank_n m1 m2`. Out: the currents `agy abpb arpr`.

    Currents are in units of VREF / RFS / 172, so white with sync is 1461. The latency is 8 rows in
    the 4:4:4 modes, 9 in 2x8 and 10 in 1x8. The chip has no reset: the core's `rst` empties the
    pipeline and returns the latches to `power_up`.

    The other options are assumptions, where the datasheet is silent:

    - `power_up`: M2_INT and INS3_INT until SYNC's edges have latched them.
    - `controls_follow_data`: SYNC, SYNC_T and BLANK take as long as the data. If false, they take
      8 rows in every mode.
    - `blank_during_sync`: an output that carries no sync is blanked during sync. If false, it
      goes on following BLANK and the data.
    """

    def __init__(
        self,
        *,
        revision: str = "none",
        power_up: tuple[int, int] = (0, 0),
        controls_follow_data: bool = True,
        blank_during_sync: bool = True,
    ) -> None:
        self._always_mid = int(one_of("THS8134 revision", revision, REVISIONS) == "B")
        one_of("power_up", power_up, M2_WIRINGS.values())
        self._m2_int, self._ins3_int = (_Latch(bit) for bit in power_up)
        self._controls_follow_data = controls_follow_data
        self._blank_during_sync = blank_during_sync
        self._gy, self._bpb, self._rpr = _History(6), _History(1), _History(3)
        self._sync_n, self._sync_t, self._blank_n = _History(3, init=1), _History(3), _History(3)
        self._phase, self._phases = Phase(), _History(2)
        self._outputs = {name: Delay(OUTPUT_STAGES) for name in ("agy", "abpb", "arpr")}

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        rst = block["rst"] != 0  # numpy finds the set rows of a boolean column much faster.
        m1, m2 = (block[name].astype(np.uint8, copy=False) for name in ("m1", "m2"))
        syncs, blanks = self._sync_n(block["sync_n"], rst), self._blank_n(block["blank_n"], rst)
        changed = syncs[1] ^ syncs[2]
        m2_int = self._m2_int(m2, changed & syncs[1], rst)
        ins3_int = self._ins3_int(m2, changed & syncs[2], rst)

        def in_step(taps: list[Column]) -> Column:
            if not self._controls_follow_data:
                return taps[1]
            return _pick(m1, _pick(m2_int, taps[3], taps[2]), taps[1])

        y, pb, pr = self._demultiplex(block, blanks, m1, m2_int)
        sync_n, blank_n = in_step(syncs), in_step(blanks)
        sync = sync_n ^ 1
        # A negative pulse wraps round in 16 bits, and back when the blanking level is added.
        pulse = ((in_step(self._sync_t(block["sync_t"])) & sync) * np.uint16(2) - sync) * SYNC
        ypbpr = m1 | m2_int
        base = pulse * ins3_int + (ins3_int & ~ypbpr) * np.uint16(SYNC)
        chroma_shown = blank_n & (sync_n if self._blank_during_sync else ~(sync & ins3_int))
        chroma_idle = ((ins3_int | self._always_mid) & ypbpr & ~chroma_shown) * np.uint8(128)
        currents = {
            "agy": level(y * (blank_n & sync_n)) + pulse + SYNC,
            "abpb": level(pb * chroma_shown | chroma_idle) + base,
            "arpr": level(pr * chroma_shown | chroma_idle) + base,
        }
        return Block({name: self._outputs[name](units, rst) for name, units in currents.items()})

    def _demultiplex(
        self, block: Block, blanks: list[Column], m1: Column, m2_int: Column
    ) -> list[Column]:
        """The codes of Y, Pb and Pr. A 4:2:2 pixel waits for its Pr, and chroma is held."""
        gy, bpb, rpr = self._gy(block["gy"]), self._bpb(block["bpb"]), self._rpr(block["rpr"])
        _, two_port_phase, one_port_phase = self._phases(self._phase(blanks[1], blanks[2]))
        three_ports = [gy[1], bpb[1], rpr[1]]
        if not m1.any():
            return three_ports
        odd = two_port_phase & 1
        two_ports = [gy[2], _pick(odd, rpr[3], rpr[2]), _pick(odd, rpr[2], rpr[1])]
        odd, late = one_port_phase & 1, one_port_phase >> 1
        pairs = [_pick(odd, gy[k + 1], gy[k]) for k in (1, 3, 5)]
        one_port = [
            _pick(odd, gy[3], gy[2]),
            _pick(late, pairs[2], pairs[1]),
            _pick(late, pairs[1], pairs[0]),
        ]
        return [
            _pick(m1, _pick(m2_int, one, two), three)
            for one, two, three in zip(one_port, two_ports, three_ports, strict=True)
        ]
