"""DVI and HDMI: three TMDS lanes, as serial pins, two bits a clock or words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.display.pins import unknown_pin
from frontporch.models.display.rules import NO_FRAME, VSYNC_ALIGNMENT
from frontporch.models.finding import Finding
from frontporch.models.tmds import code, infoframe, rules
from frontporch.models.tmds.alignment import Alignment, LaneSurvey
from frontporch.models.tmds.decoder import TmdsDecoder
from frontporch.models.tmds.periods import word_text
from frontporch.models.wording import listed

from .interface import CLOCKING, Interface, single_bits
from .receiver import YCBCR_TOLERANCE, Picture, Receiver, Reception, Setup
from .rows import COLOURS, TICK, period_of
from .tmds_lanes import NEGATIVE_ROLES, LaneReceiver, lane_bits, lane_total, no_tokens
from .tmds_pins import LINK_WORDS, find_lanes, named_lanes
from .vga import RasterReceiver
from .watchdog import Timeouts

_SURVEY_WORDS = 4096
"""How many words are surveyed at a time, so that a survey stops soon after it has settled."""
_MOST_DUTY_ERROR = 2
"""In ones less zeros of a word: high for 4 to 6 bits."""


class TmdsReceiver(Receiver):
    """Takes the raw words of `LaneReceiver`. It aligns and decodes them, and shows the picture."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._lanes = lane_total(setup.widths)
        self._survey = LaneSurvey(self._lanes, lane_bits(setup.widths))
        self._alignment: Alignment | None = None
        self.decoder = TmdsDecoder()
        self._waiting: Block | None = None
        """The raw words that the next ones complete."""
        self._ticks: Column = np.zeros(0)
        """The times of the words that are in the decoder."""
        self._taken = self._start = self._judged_from = 0
        self._clock_word: int | None = None
        self._unpaired: dict[int, int] = {}
        """The first word in which each lane has a wrong N."""
        self._n_high = self._n_low = 0
        self._no_link: Finding | None = None

    def stalled(self, timeouts: Timeouts) -> str | None:
        if not self.inner and self._held is None:
            return "the lanes cannot be read"
        if not self.inner and (words := self._survey.quiet_words) > timeouts.quiet_rows:
            return f"no line has begun for {words} words"
        return super().stalled(timeouts)

    def _raw(self, block: Block) -> list[Column]:
        return [block[f"raw{lane}"] for lane in range(self._lanes)]

    def _is_ready(self, block: Block) -> bool:
        for part in block.split(max(_SURVEY_WORDS, self._rows - len(block))):
            self._survey.watch(self._raw(part))
            if self._survey.is_settled():
                return True
        return False

    def _configure(self, held: list[Block]) -> None:
        self._alignment = alignment = self._survey.alignment()
        rows = Block.join(held)
        if alignment is None:
            self._no_link = self._why_unreadable(rows)
            return
        self._log.extend(alignment.faults)
        control = code.CONTROL.take(np.stack(alignment.read(self._raw(rows))))
        in_control = (control != code.NONE).all(axis=0)
        in_control = in_control[:-1] & in_control[1:]
        # Whatever comes before the first edge of a sync may be a serializer that is starting.
        self._start = int(in_control.argmax())
        edges = in_control & (control[0, :-1] != control[0, 1:])
        self._judged_from = max(int(edges.argmax()), self._start)
        self.decoder = TmdsDecoder(
            judged_from=self._judged_from - self._start, copies_syncs=alignment.copies_syncs
        )
        setup = self._inner_setup(
            widths={**dict.fromkeys(COLOURS, 8), "de": 1},
            row_ticks=self.setup.row_ticks or period_of(rows[TICK]),
            clocks_per_pixel=1,
            named=frozenset(("de",)),  # So that it watches a field, and yet needs both syncs.
            unsure=frozenset(),
            on_picture=self._show,
        )
        self.inner = RasterReceiver(setup)

    def _why_unreadable(self, rows: Block) -> Finding:
        late = rows.cut(len(rows) // 2)
        silent, raw = self._survey.silent_lanes(), self._raw(late)
        if late["unknown"].any():
            return no_tokens(moves=True, is_unknown=True)
        if len(silent) < self._lanes:
            clocks = [n for n in silent if (code.RISES[raw[n]] == 1).all()][-1:] or silent[-1:]
            silent = [n for n in silent if self._lanes == code.LANES or n not in clocks]
            return rules.CONTROL_TOKENS.broken(
                f"there are no control tokens between the lines on lane {listed(map(str, silent))}",
                signal="lanes",
                cause="nothing drives that lane, or its encoder does not get DE",
            )
        if any((code.CONTROL[code.rotations(int(words[-1]))] != code.NONE).any() for words in raw):
            cause = "DE is never high: the design is held in reset, or its raster does not run"
            return NO_FRAME.broken("the lanes send control tokens, but no pixels", cause=cause)
        moving = sum(bool(((words != 0) & (words != code.WORD_MASK)).any()) for words in raw)
        return no_tokens(moves=moving > self._lanes - code.LANES, is_unknown=False)

    def _take(self, block: Block) -> None:
        if self._alignment is None:
            return
        first, self._taken = self._taken, self._taken + len(block)
        if len(judged := block.cut(max(self._judged_from - first, 0))):
            self._judge_pins(judged, self._taken - len(judged))
        block = block.cut(max(self._start - first, 0))
        block = block if self._waiting is None else Block.join([self._waiting, block])
        lanes = self._alignment.read(self._raw(block))
        self._waiting = block.cut(len(lanes[0]))
        ticks = np.concatenate([self._ticks, block[TICK][: len(lanes[0])]])
        raster = self.decoder.step(lanes)
        self._ticks = ticks[len(raster) :]
        super()._take(raster | {TICK: ticks[: len(raster)]})

    def _clock_place(self) -> int | None:
        assert self._alignment
        return next((n for n in range(self._lanes) if n not in self._alignment.places), None)

    def _judge_pins(self, block: Block, first: int) -> None:
        if len(rows := np.flatnonzero(block["unknown"])):
            self._log.add(unknown_pin("lanes", first + int(rows[0]), len(rows)))
        if (place := self._clock_place()) is not None:
            self._log.extend(self._judge_clock(block[f"raw{place}"], first))
        if "unpaired" in block and block["unpaired"].any():
            self._n_high |= int(np.bitwise_or.reduce(block["n_high"]))
            self._n_low |= int(np.bitwise_or.reduce(block["n_low"]))
            for lane in range(self._lanes):
                if lane not in self._unpaired and len(
                    rows := np.flatnonzero(block["unpaired"] >> lane & 1)
                ):
                    self._unpaired[lane] = first + int(rows[0])

    def _judge_clock(self, words: Column, first: int) -> Iterator[Finding]:
        """Its phase against the data is free, as long as it stays."""
        signal = "lane_clock" if "lane_clock" in self.setup.widths else "lanes"
        if self._clock_word is None:
            self._clock_word = word = int(words[0])
            place = {"signal": signal, "cycle": first, "measured": word_text(word)}
            if code.RISES[word] != 1:
                what = (
                    f"rises {code.RISES[word]} times in a word"
                    if code.RISES[word]
                    else "stands still, or runs at the rate of the bits"
                )
                cause = f"it must run at the pixel clock: send {word_text(code.CLOCK_WORD)}"
                yield rules.CLOCK_LANE.broken(f"the clock lane {what}", cause=cause, **place)
            elif abs(code.DISPARITY[word]) > _MOST_DUTY_ERROR:
                message = f"the clock lane is high for {word.bit_count()} bits in 10, not 4 to 6"
                yield rules.CLOCK_LANE.broken(message, severity="warning", **place)
        if code.RISES[self._clock_word] == 1 and len(
            rows := np.flatnonzero(words != self._clock_word)
        ):
            yield rules.CLOCK_LANE.broken(
                "the clock lane does not keep to one period in every 10 bits",
                signal=signal,
                cycle=first + int(rows[0]),
                count=len(rows),
                cause="it stops or slips, or the bit clock is not locked to the pixel clock",
            )

    def _pair_faults(self) -> Iterator[Finding]:
        assert self._alignment
        data = sorted(self._alignment.places)
        still = [n for n in self._unpaired if not (self._n_high & self._n_low) >> n & 1]
        for lanes, severity, what, cause in (
            (
                [n for n in self._unpaired if n not in still],
                "error",
                "is not the inverse of P",
                "N must be P inverted, in the same instant",
            ),
            (
                still,
                "warning",
                "stands still",
                "that is right only if the I/O standard of P makes the pair",
            ),
        ):
            if lanes:
                names = listed(
                    f"lane {data.index(n)}" if n in data else "the clock lane"
                    for n in sorted(lanes)
                )
                cycle = min(self._unpaired[n] for n in lanes)
                yield rules.PAIR.broken(
                    f"N {what} on {names}", severity=severity, cycle=cycle, cause=cause
                )

    def _show(self, picture: Picture) -> None:
        avi = self.decoder.hdmi.avi
        if avi and (convert := infoframe.converter(avi, len(picture.pixels))):
            matrix = infoframe.matrix_of(avi, len(picture.pixels))
            subsampled = matrix if avi.encoding == "ycbcr422" else None
            picture = picture.recoloured(convert, tolerance=YCBCR_TOLERANCE, subsampled=subsampled)
        self.setup.on_picture(picture)

    def _conclude(self, seen: Reception) -> None:
        if self._alignment is None:
            seen.findings += [self._no_link or no_tokens(moves=False, is_unknown=False)]
            return
        alignment, hdmi = self._alignment, self.decoder.hdmi
        found = [replace(f, cycle=f.cycle and f.cycle + self._start) for f in self.decoder.finish()]
        seen.findings[:0] = [*self._pair_faults(), *found]
        seen.regrade("warning", VSYNC_ALIGNMENT.name)
        clock = "no clock lane" if self._clock_place() is None else "a clock lane"
        skew = max(alignment.delays) - min(alignment.delays)
        seen.notes.insert(
            0,
            f"{'HDMI' if hdmi.is_seen else 'DVI'} on 3 lanes and {clock}, {alignment.order.name}"
            + (f"; the lanes are up to {skew} of 10 bits apart" if skew else ""),
        )
        if any(f.rule == rules.WIRING.name for f in alignment.faults) and self.frames:
            seen.assumptions.append("the picture is shown as it would be with the wiring put right")
        if hdmi.is_seen:
            seen.notes.insert(1, infoframe.summary(hdmi.counts, hdmi.avi))
        if hdmi.avi and seen.timing:
            seen.assumptions += infoframe.not_honoured(hdmi.avi)
            seen.findings += infoframe.judge_vic(hdmi.avi.vic, seen.timing)


def _fit(widths: Mapping[str, int]) -> dict[str, Sequence[int]]:
    """A clock lane is as wide as the others, unless it is among them. N is as wide as P."""
    fitting: dict[str, Sequence[int]] = {}
    if widths.get("lanes") in _LANE_WIDTHS and "lane_clock" in widths:
        is_among = widths["lanes"] % code.LANES != 0
        fitting["lane_clock"] = () if is_among else (lane_bits(widths),)
    for positive, negative in NEGATIVE_ROLES.items():
        if negative in widths:
            fitting[negative] = (widths[positive],) if positive in widths else ()
    return fitting


_LANE_WIDTHS = (3, 4, 6, 8, 30, 40)
_CLOCK_WIDTHS = (1, 2, code.WORD_BITS)

TMDS = Interface(
    name="tmds",
    roles={
        "lanes": _LANE_WIDTHS,
        "lane_clock": _CLOCK_WIDTHS,
        "lanes_n": _LANE_WIDTHS,
        "lane_clock_n": _CLOCK_WIDTHS,
        **single_bits(*CLOCKING),
    },
    needs=(("lanes",),),
    is_named=lambda roles, words: "lanes" in roles and bool(LINK_WORDS & words),
    pinout=named_lanes,
    fit=_fit,
    recognise=find_lanes,
    receiver=lambda setup: LaneReceiver(setup, TmdsReceiver),
)
