"""The digital side of the THS8134 triple video DAC."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from frontporch.models.errors import one_of
from frontporch.models.ths8134.data import REVISIONS

from ..core import Core

# THS8134 Table 4: full scale is 1461 units with sync and 1023 without.
_SYNC = 1461 - 1023
_MID_SCALE = 514  # Code 128, where note 1 of Table 1 blanks Pb and Pr.
_BITS = 11


class Ths8134(Core):
    """The THS8134's input modes, M2 latches, sync insertion and blanking.

    The outputs are the currents that the chip would source, in units of VREF / RFS / 172. Code c
    is c * 1023 / 255 units above code 0, rounded, and a sync pulse is 438 units from blanking.
    Revision B blanks Pb and Pr at code 128; the others do so only with sync on all outputs.

    The chip has no reset. This one clears M2_INT and INS3_INT, and gives no current for 7 clocks.

    Inputs
        gy, bpb, rpr    The pixel. 2x8 mode has Pb, Pr in turn on rpr, and 1x8 mode has Pb, Y, Pr, Y
                        on gy. Both sequences start at the first clock with blank_n high.
        sync_n          Low inserts a sync pulse, whatever blank_n and the data are.
        sync_t          High makes that pulse positive.
        blank_n         Low gives the blanking level.
        m1              With M2_INT: 00 is GBR, 01 YPbPr 4:4:4, 10 4:2:2 2x8, 11 4:2:2 1x8.
        m2              Latched at the second edge after sync_n changes: as M2_INT after a rise,
                        and as INS3_INT (sync on all three outputs) after a fall.
    Outputs
        agy             Green or Y: 438 at black and 1461 at white.
        abpb, arpr      Blue and red, or Pb and Pr: 0 to 1023, or as agy in GBR with sync on all.
    """

    name = "ths8134"
    latency = "7, 8 or 9 clocks (4:4:4, 2x8, 1x8) from the edge that registers a pixel"

    def __init__(self, *, revision: str = "none") -> None:
        self._revision = one_of("revision", revision, REVISIONS)
        inputs = {name: In(8) for name in ("gy", "bpb", "rpr")}
        inputs |= {name: In(1) for name in ("sync_n", "sync_t", "blank_n", "m1", "m2")}
        super().__init__(inputs | {name: Out(_BITS) for name in ("agy", "abpb", "arpr")})

    def elaborate(self, platform: object) -> Module:
        # An event-driven simulator pays for each register and each gate that toggles. So registers
        # are few and wide, the data's have no reset, and choices are made in `If`, not in `Mux`.
        m = Module()
        codes, state = self._sample(m)

        # td(D) is seven stages: one that picks the sample, four of delay, two for the levels.
        for stage in (2, 4):
            pair = Signal(2 * len(codes), reset_less=True, name=f"codes_{stage}_and_{stage + 1}")
            m.d.sync += pair.eq(Cat(codes, pair))
            codes = pair[len(codes) :]
        states = Signal(5 * len(state))
        m.d.sync += states.eq(Cat(state, states))
        sync_n, sync_t, blank_n, is_ypbpr, sync_on_all, awake = states[-len(state) :]

        # Tables 8 to 10: each output is a steady level, plus the video if it is shown.
        shown = sync_n & blank_n

        def with_sync(blanking: int, code_0: int) -> Value:
            pulse = Mux(sync_t, blanking + _SYNC, blanking - _SYNC)
            return Mux(sync_n, Mux(blank_n, code_0, blanking), pulse)

        luma = with_sync(_SYNC, _SYNC)
        no_sync = Mux(is_ypbpr & ~shown, _MID_SCALE, 0) if self._revision == "B" else 0
        chroma = Mux(sync_on_all, Mux(is_ypbpr, with_sync(_MID_SCALE, 0), luma), no_sync)
        steady = Signal(3 * _BITS)
        video = Signal(3 * _BITS)
        m.d.sync += [steady.eq(Cat(Mux(awake, luma, 0), 0, chroma, 0, chroma)), video.eq(0)]
        with m.If(shown):
            m.d.sync += video.eq(Cat(_level(codes.word_select(n, 8)) for n in range(3)))

        # No sum passes 11 bits, so one adder serves all three.
        currents = Signal(3 * _BITS)
        m.d.sync += currents.eq(steady + video)
        m.d.comb += Cat(self.agy, self.abpb, self.arpr).eq(currents)
        return m

    def _sample(self, m: Module) -> tuple[Value, Value]:
        """A register with the next three codes, and what the levels will need to know of them."""
        # The input registers and what came before them, with the latest sample lowest.
        gy = Signal(6 * 8, reset_less=True, name="gy_history")
        ports = Signal(4 * 8, reset_less=True, name="bpb_and_rpr_history")
        controls = Signal(3 * 3 + 2, init=0b00_001_001_001, name="control_history_and_latches")
        m.d.sync += [
            gy.eq(Cat(self.gy, gy)),
            ports.eq(Cat(self.bpb, self.rpr, ports[8:])),
            controls[:9].eq(Cat(self.sync_n, self.sync_t, self.blank_n, controls)),
        ]
        bpb, rpr = ports[:8], ports[8:]
        newest, middle, oldest = controls[:3], controls[3:6], controls[6:9]

        # Table 2.
        m2_int, ins3_int = controls[9], controls[10]
        with m.If(newest[0] & ~middle[0]):
            m.d.sync += m2_int.eq(self.m2)
        with m.If(~newest[0] & middle[0]):
            m.d.sync += ins3_int.eq(self.m2)

        # The place of the oldest sample in the sequence Pb Y Pr Y. A reset clears it by BLANK.
        phase = Signal(2, reset_less=True)
        m.d.sync += phase.eq(Mux(oldest[2], phase + 1, 0))

        # Table 1. A pixel waits for its last component: one clock in 2x8 mode, and two in 1x8.
        codes = Signal(3 * 8, reset_less=True)
        with m.If(~self.m1):
            m.d.sync += codes.eq(Cat(gy[:8], bpb, rpr[:8]))
        with m.Elif(m2_int), m.Switch(phase):
            for place in range(4):
                with m.Case(place):
                    ages = 1 + place % 2, 2 + place, place
                    m.d.sync += codes.eq(Cat(gy.word_select(age, 8) for age in ages))
        with m.Elif(oldest[2] & ~phase[0]):
            m.d.sync += codes.eq(Cat(gy[8:16], rpr[16:], rpr[8:16]))
        with m.Else():
            m.d.sync += codes.eq(Cat(gy[8:16], rpr[8:16], rpr[:8]))

        control = Mux(self.m1, Mux(m2_int, oldest, middle), newest)
        return codes, Cat(control, self.m1 | m2_int, ins3_int, 1)


def _level(code: Value) -> Value:
    """code * 1023 / 255 is 4 * code + code / 85, whose second part rounds up at 43, 128 and 213."""
    upper = code[7]
    return Cat(code[:7] >= Mux(upper, 213 - 128, 43), upper, code, Const(0, 1))
