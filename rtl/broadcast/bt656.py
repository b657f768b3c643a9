"""ITU-R BT.656: 4:2:2 video and its timing codes on one 8-bit bus."""

from amaranth import Cat, Const, Module, Mux, ResetInserter, Signal, Value
from amaranth.lib.wiring import In, Out

from frontporch.models.video import Mode
from frontporch.models.video.formats import Format, find_bt656_format

from ..core import Core
from .bus import YCBCR, bus_inputs, bus_outputs, delayed, delayed_timing, drive_bus, run_phase
from .raster import Raster, Span

_BLANK_CHROMA, _BLANK_LUMA = 0x80, 0x10
_CODE_WORDS = 4
_LINES_TO_LOSE_LOCK = 4


def _protection(f: Value, v: Value, h: Value) -> Value:
    """P0 to P3, the low half of XY."""
    return Cat(f ^ v ^ h, f ^ v, f ^ h, v ^ h)


class Bt656Encoder(Core):
    """YCbCr 4:2:2 to BT.656, for 525 or 625 lines, at 27 MHz.

    Feed it from a sync_generator of the same mode with clocks_per_pixel = 2. After a reset it sends
    10h until in_frame_start. From there it counts for itself, and each further pulse restarts it.

    Inputs
        in_y, in_cb, in_cr  Limited range, each pixel held for two clocks and chroma for four.
                            00h and FFh are sent as 01h and FEh.
        in_blank_n          Low sends black in place of the pixel.
        in_frame_start      High for the clock that becomes the FFh of the frame's first EAV.
    Outputs
        data                EAV, blanking, SAV, then Cb Y Cr Y.
    """

    name = "bt656_encoder"
    latency = 4

    def __init__(self, *, mode: str | Mode | Format = "625i") -> None:
        self._video = find_bt656_format(mode)
        inputs = bus_inputs(YCBCR, ("blank_n", "frame_start"))
        super().__init__(inputs | {"data": Out(8, init=_BLANK_LUMA)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        video = self._video
        raster, started = Raster(m, video, 2), Signal()
        with m.If(self.in_frame_start):
            raster.start_line(0)
            m.d.sync += started.eq(1)

        def on_lines(first: int, count: int, start: int, stop: int) -> list[Span]:
            edges = (raster.index(line) * raster.columns for line in range(first, first + count))
            return [(edge + start, edge + stop) for edge in edges]

        picture, end = raster.columns - 2 * video.width, raster.columns
        first_field, second_field = video.field_lines
        active = [(first, last + 1 - first) for first, last in video.bt656_active]
        decoded = raster.decode(
            on_lines(1, video.lines, 0, _CODE_WORDS),
            on_lines(1, video.lines, picture - _CODE_WORDS, picture),
            on_lines(1, video.lines, picture, end),
            on_lines(second_field, (first_field - second_field) % video.lines, 0, end),
            [span for lines in active for span in on_lines(*lines, 0, end)],
        )
        eav, sav, after_sav, f, is_active = (decoded[bit] for bit in range(5))

        y, cb, cr = (delayed(m, getattr(self, f"in_{name}"), name=name) for name in YCBCR)
        phase = raster.column[:2]
        word = delayed(m, Mux(phase[0], y, Mux(phase[1], cr, cb)), name="word")
        low_bit = Mux(word[1:].any(), word[0] & ~word[1:].all(), 1)
        word = delayed(m, Cat(low_bit, word[1:]), name="legal_word")
        shown = delayed(m, self.in_blank_n, 1 + Raster.LATENCY, name="shown")
        phase = delayed(m, phase, Raster.LATENCY, name="phase")

        xy = Cat(_protection(f, ~is_active, eav), eav, ~is_active, f, 1)
        code = Mux(phase == 3, xy, Mux(phase == 0, 0xFF, 0x00))
        blanking = Mux(phase[0], _BLANK_LUMA, _BLANK_CHROMA)
        stream = Mux(eav | sav, code, Mux(after_sav & is_active & shown, word, blanking))
        running = delayed(m, started, Raster.LATENCY, name="running", idle=0)
        m.d.sync += self.data.eq(Mux(running, stream, _BLANK_LUMA))
        return m


class Bt656Decoder(Core):
    """BT.656 to YCbCr 4:2:2, with the sync and blanking that a DAC needs, for 525 or 625 lines.

    Sync starts at the first EAV, and runs on if the source is lost. Each EAV sets the place in the
    line, and a change of F sets the line. SAV and V play no part in the timing.

    Inputs
        data            The stream, at 27 MHz.
    Outputs
        y, cb, cr       Limited range, each pixel held for two clocks and chroma for four;
                        0 in blanking. Put range_expander between these and a DAC.
        sync_n, sync_t, blank_n, field, frame_start
                        As from sync_generator, but blank_n stays low without lock.
        locked          High from a change of F until more than four lines pass without an EAV.
        corrected       High for a clock when an XY had one wrong bit, which was put right.
        error           High for a clock when an XY had more. That code is ignored.
    """

    name = "bt656_decoder"
    latency = 10

    def __init__(self, *, mode: str | Mode | Format = "625i") -> None:
        self._video = find_bt656_format(mode)
        flags = {name: Out(1) for name in ("locked", "corrected", "error")}
        super().__init__({"data": In(8)} | bus_outputs(YCBCR) | flags)

    def elaborate(self, platform: object) -> Module:
        # Times are in clocks after the one in which a code's FFh, or any word, was on `data`.
        m = Module()
        eav, f, flags = self._read_codes(m)  # At 5.

        started = Signal()
        m.d.sync += started.eq(started | eav)
        flywheel = Module()
        m.submodules.flywheel = ResetInserter(~started)(flywheel)
        raster = Raster(flywheel, self._video, 2)  # At 6.

        half_way, known, last_f, lock = Signal(), Signal(), Signal(reset_less=True), Signal()
        silence = Signal(range(_LINES_TO_LOSE_LOCK * raster.columns), reset_less=True)
        m.d.sync += silence.eq(Mux(eav, 0, silence + 1))
        new_field = known & (f != last_f)
        with m.If(eav):
            m.d.sync += [known.eq(1), last_f.eq(f), lock.eq(lock | new_field)]
        with m.Elif(silence == _LINES_TO_LOSE_LOCK * raster.columns - 1):
            m.d.sync += [known.eq(0), lock.eq(0)]

        # An EAV starts the nearest line: this one again, or the next.
        stays = raster.column != raster.columns - 1
        flywheel.d.sync += half_way.eq(stays & (raster.column >= raster.columns // 2 - 2))
        with flywheel.If(eav):
            first, second = map(raster.index, self._video.field_lines)
            nearest = Mux(half_way, raster.next_line, raster.line)
            raster.start_line(Mux(new_field, Mux(f, second, first), nearest))

        timing, locked = raster.timing(), delayed(m, lock, Raster.LATENCY, name="lock", idle=0)
        timing = delayed_timing(m, Cat(timing[0] & locked, timing[1:]))  # At 9.

        two_ahead = delayed(m, self.data, 7, name="data")
        one_ahead = delayed(m, two_ahead, name="one_ahead")
        word = delayed(m, one_ahead, name="word")
        phase = run_phase(m, timing[0], 2)
        chroma = Mux(phase == 0, Cat(word, two_ahead), Cat(self.cb, self.cr))
        drive_bus(m, self, YCBCR, Cat(Mux(phase[0], word, one_ahead), chroma), timing)
        m.d.comb += [
            self.locked.eq(delayed(m, locked, 2, name="locked", idle=0)),
            Cat(self.corrected, self.error).eq(delayed(m, flags, 5, name="flags", idle=0)),
        ]
        return m

    def _read_codes(self, m: Module) -> tuple[Value, Value, Value]:
        """Whether a code is a usable EAV, its F, and the flags `corrected` and `error`."""
        data = self.data
        seen = Signal(4)  # FFh; FFh 00h; FFh 00h 00h; and then XY.
        is_zero = data == 0
        m.d.sync += seen.eq(Cat(data == 0xFF, seen[0] & is_zero, seen[1] & is_zero, seen[2]))
        is_code = seen[3]

        # The syndrome's fifth bit is for bit 7, which is always 1.
        h, v, f = data[4], data[5], data[6]
        syndrome = delayed(m, Cat(data[:4] ^ _protection(f, v, h), ~data[7]), name="syndrome")
        f, h = delayed(m, f, name="f"), delayed(m, h, name="h")
        wrong_f, wrong_v, wrong_h = (syndrome == Const(s, 5) for s in (0b0111, 0b1011, 0b1101))
        wrong_other = Cat(syndrome == 1 << bit for bit in range(5)).any()
        corrected = wrong_f | wrong_v | wrong_h | wrong_other
        good = corrected | (syndrome == 0)
        return (
            delayed(m, is_code & good & (h ^ wrong_h), name="eav", idle=0),
            delayed(m, f ^ wrong_f, name="right_f"),
            delayed(m, Cat(is_code & corrected, is_code & ~good), name="verdict", idle=0),
        )
