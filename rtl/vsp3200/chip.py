"""The whole digital side of each part: registers, MUX, the ADC's pipeline and the output stage."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Member, Out

from frontporch.models.vsp3200.assumptions import Assumptions
from frontporch.models.vsp3200.layout import DATA_BITS

from ..core import Core
from .pins import clock_on, config_field
from .registers import PARALLEL_PORTS, REGISTER_PORTS, SERIAL_PORTS, Vsp3200Registers
from .sequencer import MuxSequencer


class _DigitalSide(Core):
    """What the two parts have in common."""

    def __init__(self, assumed: Assumptions, bus: dict[str, Member], data_pins: int) -> None:
        self._assumed = assumed
        self.domains = {}
        self.latency = f"{assumed.adc_latency} rising edges of adcck from a sample to the pins"
        converter = {"ck1": In(1), "adcck": In(1)} | {f"code_{c}": In(16) for c in "rgb"}
        outputs = {"mux": Out(2), "b_out": Out(data_pins), "b_oe": Out(data_pins)}
        super().__init__(SERIAL_PORTS | bus | converter | REGISTER_PORTS | outputs)

    def _registers(self, m: Module) -> Vsp3200Registers:
        m.submodules.registers = registers = Vsp3200Registers(assumptions=self._assumed)
        m.d.comb += [getattr(registers, name).eq(getattr(self, name)) for name in SERIAL_PORTS]
        m.d.comb += [getattr(self, name).eq(getattr(registers, name)) for name in REGISTER_PORTS]
        return registers

    def _convert(self, m: Module) -> tuple[Value, Value]:
        """The word that leaves the ADC, and the byte that D7 puts on the top eight pins."""
        m.submodules.sequencer = sequencer = MuxSequencer()
        m.d.comb += [
            sequencer.ck1.eq(self.ck1),
            sequencer.adcck.eq(self.adcck),
            sequencer.cfg.eq(self.cfg),
            self.mux.eq(sequencer.mux),
        ]
        clock_on(m, "sample", self.adcck, rising=not self._assumed.sample_falling)
        clock_on(m, "advance", self.adcck, rising=True)
        sample, pipeline = Signal(16), Signal(16 * self._assumed.adc_latency)
        chosen = Mux(self.mux[1], self.code_b, Mux(self.mux[0], self.code_g, self.code_r))
        m.d.sample += sample.eq(chosen)
        m.d.advance += pipeline.eq(Cat(sample, pipeline))
        word = pipeline[-16:]
        return word, Mux(config_field(self.cfg, "demultiplexed") & ~self.adcck, word[:8], word[8:])


class Vsp3200(_DigitalSide):
    """The digital side of the VSP3200: registers, MUX sequencer, ADC pipeline and output stage.

    Like the chip, it has no system clock and no reset. CK2 and CLP go only to the analog side.

    assumptions  The serial frame, the strobes and the ADC's timing: not the vendor's figures.

    Inputs
        sclk, sd, wrt, rd, ps, b_in
                    The register ports, as in vsp3200_registers.
        oe_n        Low drives the ADC's word onto the pins.
        ck1, adcck  A falling `ck1` restarts the MUX's sequence, and a falling `adcck` steps it.
        code_r, code_g, code_b
                    What the ADC would give for each channel now.
    Outputs
        cfg, offset_r, offset_g, offset_b, gain_r, gain_g, gain_b
                    The registers.
        mux         The channel that is being converted: 0 red, 1 green, 2 blue.
        b_out       B15..B0: the word, or a register that is being read. With D7 set, B15..B8 have
                    the high byte while `adcck` is high, then the low byte (Table I).
        b_oe        A bit for each pin that the chip drives.
    """

    name = "vsp3200"

    def __init__(self, *, assumptions: Assumptions | str = "default") -> None:
        super().__init__(Assumptions.of(assumptions), PARALLEL_PORTS, 16)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        registers = self._registers(m)
        m.d.comb += [getattr(registers, name).eq(getattr(self, name)) for name in PARALLEL_PORTS]
        word, top = self._convert(m)
        bottom = Mux(config_field(self.cfg, "demultiplexed"), 0, word[:8])
        m.d.comb += [
            self.b_out.eq(Mux(self.oe_n, registers.b_out, Cat(bottom, top))),
            self.b_oe.eq(Mux(self.oe_n, registers.b_oe.replicate(DATA_BITS), Const(0xFFFF))),
        ]
        return m


class Vsp3210(_DigitalSide):
    """The digital side of the VSP3210, which has neither a parallel port nor a 16-bit output.

    Like the chip, it has no system clock and no reset. CK2 and CLP go only to the analog side.

    assumptions  The serial frame, the strobe and the ADC's timing: not the vendor's figures.

    Inputs
        sclk, sd, wrt
                    The serial port, as in vsp3200_registers.
        oe_n        Low drives the ADC's word onto the pins.
        ck1, adcck  A falling `ck1` restarts the MUX's sequence, and a falling `adcck` steps it.
        code_r, code_g, code_b
                    What the ADC would give for each channel now.
    Outputs
        cfg, offset_r, offset_g, offset_b, gain_r, gain_g, gain_b
                    The registers.
        mux         The channel that is being converted: 0 red, 1 green, 2 blue.
        b_out       Pins 38..31: the high byte while `adcck` is high, then the low byte (Table II).
                    Until D7 is written, the low byte never comes.
        b_oe        A bit for each pin that the chip drives.
    """

    name = "vsp3210"

    def __init__(self, *, assumptions: Assumptions | str = "default") -> None:
        super().__init__(Assumptions.of(assumptions), {}, 8)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += self._registers(m).ps.eq(0)
        _, byte = self._convert(m)
        m.d.comb += [self.b_out.eq(Mux(self.oe_n, 0, byte)), self.b_oe.eq(Mux(self.oe_n, 0, 0xFF))]
        return m
