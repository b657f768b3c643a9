"""The VSP3200's registers, with the serial and the parallel port."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from frontporch.models.vsp3200.assumptions import Assumptions
from frontporch.models.vsp3200.layout import ADDRESS_BITS, DATA_BITS, REGISTERS

from ..core import Core
from .pins import clock_on, config_field

SERIAL_PORTS = {"sclk": In(1), "sd": In(1), "wrt": In(1), "oe_n": In(1)}
PARALLEL_PORTS = {"rd": In(1), "ps": In(1), "b_in": In(ADDRESS_BITS + DATA_BITS)}
REGISTER_PORTS = {r.name: Out(r.width, init=r.power_on) for r in REGISTERS}


class Vsp3200Registers(Core):
    """The seven registers of the VSP3200 (Table III), and both ways to reach them (Table IV).

    Like the chip, it has no clock and no reset: `sclk` and `wrt` are its clocks, and every
    register is 0 at power-on. Address 7 takes nothing and reads as 0.

    assumptions  The serial frame and the strobes, which are not the vendor's figures. By default
                 a frame is A2 A1 A0 D9..D0, taken as `sclk` rises and written as `wrt` rises,
                 and `rd` is active high.

    Inputs
        sclk, sd    The serial port, while `ps` is low. The last frame's worth of bits counts.
        wrt, rd     The write strobe of both ports, and the read strobe of the parallel one.
        ps, oe_n    Both high select the parallel port, unless D7 of `cfg` is set. `ps` high with
                    `oe_n` low is prohibited, and writes nothing.
        b_in        The pins B12..B0: the address in bits 12..10, the data in bits 9..0.
    Outputs
        cfg         The configuration register, at address 0.
        offset_r, offset_g, offset_b
                    Addresses 1 to 3.
        gain_r, gain_g, gain_b
                    Addresses 4 to 6.
        b_out, b_oe During a read, the addressed register for B9..B0, and 1. Otherwise both 0.
    """

    name = "vsp3200_registers"
    latency = "none; the outputs follow the pins"

    def __init__(self, *, assumptions: Assumptions | str = "default") -> None:
        self._assumed = Assumptions.of(assumptions)
        self.domains = {}
        read = {"b_out": Out(DATA_BITS), "b_oe": Out(1)}
        super().__init__(SERIAL_PORTS | PARALLEL_PORTS | REGISTER_PORTS | read)

    def elaborate(self, platform: object) -> Module:
        m, assumed = Module(), self._assumed
        parallel = self.ps & self.oe_n & ~config_field(self.cfg, "demultiplexed")
        bus_data, bus_address = self.b_in[:DATA_BITS], self.b_in[DATA_BITS:]
        frame_address, frame_data = self._receive(m)
        address, data = Mux(self.ps, bus_address, frame_address), Mux(self.ps, bus_data, frame_data)

        clock_on(m, "write", self.wrt, rising=assumed.wrt_active_high == assumed.wrt_leading)
        m.d.comb += self.b_oe.eq(parallel & (self.rd if assumed.rd_active_high else ~self.rd))
        for register in REGISTERS:
            value = getattr(self, register.name)
            with m.If((parallel | ~self.ps) & (address == register.address)):
                m.d.write += value.eq(data)
            with m.If(self.b_oe & (bus_address == register.address)):
                m.d.comb += self.b_out.eq(value)
        return m

    def _receive(self, m: Module) -> tuple[Value, Value]:
        """The address and the data in the serial shift register."""
        assumed = self._assumed
        frame = Signal(assumed.frame_bits)  # The earliest bit is bit 0.
        clock_on(m, "shift", self.sclk, rising=assumed.sclk_rising)
        with m.If(~self.ps):
            m.d.shift += frame.eq(Cat(frame[1:], self.sd))
        if assumed.address_first:
            address, data = frame[:ADDRESS_BITS], frame[-DATA_BITS:]
        else:
            address, data = frame[-ADDRESS_BITS:], frame[:DATA_BITS]
        return (address[::-1], data[::-1]) if assumed.msb_first else (address, data)
