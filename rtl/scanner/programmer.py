"""Writes and reads the registers of a VSP3200 or VSP3210."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from frontporch.models.errors import in_range
from frontporch.models.vsp3200.assumptions import Assumptions
from frontporch.models.vsp3200.layout import ADDRESS_BITS, DATA_BITS

from ..core import Core

_BUS_BITS = ADDRESS_BITS + DATA_BITS


class Vsp3200Programmer(Core):
    """Makes one access to a register of a VSP3200 or VSP3210, by the serial or the parallel port.

    An access is a series of steps. A serial write has two for each bit of the frame, then a pause,
    the strobe and a pause. A parallel access has six: it releases the chip's outputs, selects the
    port, drives the bus, strobes, and undoes these in turn. Every pin comes from a flip-flop.

    assumptions  The serial frame and the strobes, which are not the vendor's figures.
    step_cycles  Clock cycles in a step.

    Inputs
        start       Takes the request below, unless `busy` is high.
        parallel    Write through the parallel port: a VSP3200 with D7 clear.
        read        Read through the parallel port, whatever `parallel` is.
        address, data
                    The register, and what to write.
        b_in        The pins B9..B0.
    Outputs
        busy        High during the steps.
        done        High for the one cycle after them. A reset ends an access without it.
        read_data   What the last read gave.
        sclk, sd, wrt, rd, ps, oe_n
                    The chip's pins.
        b_out, b_oe For B12..B0: the level, and a bit for each pin to drive.
    """

    name = "vsp3200_programmer"
    latency = "1 clock cycle from start to the first step"

    def __init__(self, *, assumptions: Assumptions | str = "default", step_cycles: int = 2) -> None:
        self._assumed = assumed = Assumptions.of(assumptions)
        self._step_cycles = in_range("step_cycles", step_cycles, 1, 65535)
        super().__init__(
            {
                **dict.fromkeys(("start", "parallel", "read"), In(1)),
                "address": In(ADDRESS_BITS),
                "data": In(DATA_BITS),
                "b_in": In(DATA_BITS),
                "busy": Out(1),
                "done": Out(1),
                "read_data": Out(DATA_BITS),
                "sclk": Out(1, init=not assumed.sclk_rising),
                "sd": Out(1),
                "wrt": Out(1, init=not assumed.wrt_active_high),
                "rd": Out(1, init=not assumed.rd_active_high),
                "ps": Out(1),
                "oe_n": Out(1),
                "b_out": Out(_BUS_BITS),
                "b_oe": Out(_BUS_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # Whatever the request sets needs no reset. `oe_n` doubles as "this access is parallel".
        timer = Signal(range(max(2, self._step_cycles)), reset_less=True)
        step = Signal(range(2 * self._assumed.frame_bits + 3), reset_less=True)
        reading = Signal(reset_less=True)
        payload = Signal(self._assumed.frame_bits, reset_less=True)
        parallel, frame = self.parallel | self.read, self._frame()

        m.d.sync += self.done.eq(0)
        with m.If(~self.busy):
            with m.If(self.start):
                m.d.sync += [
                    self.busy.eq(1),
                    timer.eq(0),
                    step.eq(0),
                    reading.eq(self.read),
                    payload.eq(Mux(parallel, Cat(self.data, self.address), frame[1:])),
                    self.oe_n.eq(parallel),
                    self.sd.eq(frame[0] & ~parallel),
                ]
        with m.Elif(timer != self._step_cycles - 1):
            m.d.sync += timer.eq(timer + 1)
        with m.Else():
            m.d.sync += [timer.eq(0), step.eq(step + 1)]
            with m.If(self.oe_n):
                self._end_parallel_step(m, step, payload, reading)
            with m.Else():
                self._end_serial_step(m, step, payload)
        return m

    def _frame(self) -> Value:
        """The request as a serial frame, with the first bit in bit 0."""
        assumed = self._assumed
        fields = [f[::-1] if assumed.msb_first else f for f in (self.address, self.data)]
        first, last = fields if assumed.address_first else reversed(fields)
        return Cat(first, Const(0, assumed.pad_bits), last)

    def _end_serial_step(self, m: Module, step: Value, payload: Signal) -> None:
        shifting_steps = 2 * self._assumed.frame_bits
        with m.If(step < shifting_steps):
            m.d.sync += self.sclk.eq(~self.sclk)
            with m.If(step[0]):
                m.d.sync += Cat(self.sd, payload).eq(payload)
        with m.Elif(step == shifting_steps + 2):
            m.d.sync += [self.busy.eq(0), self.done.eq(1)]
        with m.Else():
            m.d.sync += self.wrt.eq(~self.wrt)

    def _end_parallel_step(self, m: Module, step: Value, payload: Value, reading: Value) -> None:
        driven = Cat((~reading).replicate(DATA_BITS), Const(-1, ADDRESS_BITS))
        with m.Switch(step[:3]):
            with m.Case(0):
                m.d.sync += self.ps.eq(1)
            with m.Case(1):
                m.d.sync += [self.b_oe.eq(driven), self.b_out.eq(payload & driven)]
            with m.Case(2, 3):
                m.d.sync += [self.rd.eq(self.rd ^ reading), self.wrt.eq(self.wrt ^ ~reading)]
                with m.If(reading & step[0]):
                    m.d.sync += self.read_data.eq(self.b_in)
            with m.Case(4):
                m.d.sync += [self.ps.eq(0), self.b_oe.eq(0), self.b_out.eq(0)]
            with m.Default():
                m.d.sync += [self.oe_n.eq(0), self.busy.eq(0), self.done.eq(1)]
