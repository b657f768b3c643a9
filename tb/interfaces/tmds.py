"""DVI and HDMI: three TMDS lanes, as serial pins, two bits a clock or words."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.display.rules import NO_FRAME, VSYNC_ALIGNMENT
from frontporch.models.finding import Finding
from frontporch.models.tmds import code, infoframe, rules
from frontporch.models.tmds.alignment import Alignment, LaneSurvey
from frontporch.models.tmds.decoder import TmdsDecoder
from frontporch.models.wording import listed

from .interface import CLOCKING, Interface, single_bits
from .receiver import YCBCR_TOLERANCE, Picture, Receiver, Reception, Setup
from .rows import COLOURS, TICK, period_of
from .tmds_lanes import NEGATIVE_ROLES, LaneReceiver, lane_bits, lane_total, no_tokens
from .tmds_pins import LINK_WORDS, find_lanes, named_lanes
from .tmds_wires import WireChecker
from .vga import RasterReceiver
from .watchdog import Timeouts

_SURVEY_WORDS = 4096
"""How many words are surveyed at a time, so that a survey stops soon after it has settled."""
_SETTLING_WORDS = 32
"""A serializer may send anything for so many words after its first control tokens."""
_LANE_WIDTHS = (3, 4, 6, 8, 30, 40)
_CLOCK_WIDTHS = (1, 2, code.WORD_BITS)


class TmdsReceiver(Receiver):
    """Takes the raw words of `LaneReceiver`. It aligns and decodes them, and shows the picture."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._lanes = lane_total(setup.widths)
        is_guess = "lanes" in setup.unsure
        self._survey = LaneSurvey(self._lanes, lane_bits(setup.widths), is_order_guessed=is_guess)
        self._alignment: Alignment | None = None
        self.decoder = TmdsDecoder()
        self._waiting: Block | None = None
        """The raw words that the next ones complete."""
        self._ticks: Column = np.zeros(0)
        """The times of the words that are in the decoder."""
        self._taken = self._start = self._judged_from = 0
        self._wires: WireChecker | None = None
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
        self._start, self._judged_from = _beginning(alignment.read(self._raw(rows)))
        clock_role = "lane_clock" if "lane_clock" in self.setup.widths else "lanes"
        sample = rows.cut(self._judged_from)
        self._wires = WireChecker(self._lanes, alignment.places, sample, clock_role)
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
        if not (self._alignment and self._wires):
            return
        first, self._taken = self._taken, self._taken + len(block)
        if len(judged := block.cut(max(self._judged_from - first, 0))):
            self._wires.feed(judged, self._taken - len(judged))
        block = block.cut(max(self._start - first, 0))
        block = block if self._waiting is None else Block.join([self._waiting, block])
        lanes = self._alignment.read(self._raw(block))
        self._waiting = block.cut(len(lanes[0]))
        ticks = np.concatenate([self._ticks, block[TICK][: len(lanes[0])]])
        raster = self.decoder.step(lanes)
        self._ticks = ticks[len(raster) :]
        super()._take(raster | {TICK: ticks[: len(raster)]})

    def _show(self, picture: Picture) -> None:
        avi = self.decoder.hdmi.avi
        if avi and (convert := infoframe.converter(avi, len(picture.pixels))):
            matrix = infoframe.matrix_of(avi, len(picture.pixels))
            subsampled = matrix if avi.encoding == "ycbcr422" else None
            picture = picture.recoloured(convert, tolerance=YCBCR_TOLERANCE, subsampled=subsampled)
        self.setup.on_picture(picture)

    def _conclude(self, seen: Reception) -> None:
        if not (self._alignment and self._wires):
            seen.findings += [self._no_link or no_tokens(moves=False, is_unknown=False)]
            return
        alignment, hdmi = self._alignment, self.decoder.hdmi
        found = [replace(f, cycle=f.cycle and f.cycle + self._start) for f in self.decoder.finish()]
        seen.findings[:0] = [*self._wires.finish(), *found]
        seen.findings = [_on_tmds(finding) for finding in seen.findings]
        clock = "no clock lane" if self._wires.clock is None else "a clock lane"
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
            seen.findings += infoframe.judge_vic(hdmi.avi.vic, seen.timing, seen.standard)


def _on_tmds(finding: Finding) -> Finding:
    """A monitor on VGA forgives vsync where the picture begins or ends."""
    if finding.rule != VSYNC_ALIGNMENT.name:
        return finding
    cause = f"{(finding.cause or '').partition(';')[0]}; some DVI and HDMI sinks refuse that"
    return replace(finding, severity="warning", cause=cause)


def _beginning(lanes: Sequence[Column]) -> tuple[int, int]:
    """The first control period, and the first edge of a sync once the link has settled."""
    control = code.CONTROL.take(np.stack(lanes))
    in_control = (control != code.NONE).all(axis=0)
    in_control = np.append(in_control[:-1] & in_control[1:], False)
    start = int(in_control.argmax())
    is_edge = in_control & (control[0] != np.roll(control[0], -1))
    is_edge[: start + _SETTLING_WORDS] = False
    return start, max(int(is_edge.argmax()), start)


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
