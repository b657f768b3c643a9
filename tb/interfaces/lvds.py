"""An LVDS panel: 3 or 4 lanes, on one link or two."""

from collections.abc import Iterator

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.channel_link import ChannelLinkPackModel, ChannelLinkUnpackModel, wire
from frontporch.models.channel_link.layout import PIXEL_MAPS, SLOTS
from frontporch.models.finding import Finding, Rule

from .interface import CLOCKING, Interface, single_bits
from .link import LinkReceiver, fit_link, is_serial, lane_count
from .link_pins import find_link
from .lvds_wiring import DE, HSYNC, VSYNC, WordSurvey, wirings
from .receiver import Picture, Receiver, Reception, Setup
from .rows import COLOURS, TICK
from .tmds_pins import LINK_WORDS
from .vga import RasterReceiver
from .watchdog import Timeouts

LINKS_IN_STEP = Rule("lvds-links-in-step", "Both links of a dual link carry the same DE.")
PIXEL_MAP = Rule("lvds-map", "The lanes carry the map that was stated.")
DEAD_LANE = Rule(
    "lvds-dead-lane", "No lane stands still while every other colour bit moves.", None, "warning"
)
MAP_RECOGNISED = Rule(
    "lvds-map-recognised",
    "Says which map is shown, where none was stated to check it against.",
    None,
    "note",
)

_VESA, _JEIDA, _NARROW = "vesa-24", "jeida-24", "jeida-18"
_SPARE = 3 * SLOTS
"""The bit of the lane words that no map uses."""
_FIRST_LOOK = 256


class PanelReceiver(Receiver):
    """Takes a link's `words`. It finds their bit order and their wiring, and shows the picture."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._links = 2 if lane_count(setup.widths) > 4 else 1
        self._lanes = lane_count(setup.widths) // self._links
        self._wirings = wirings(self._lanes, is_serial=is_serial(setup.widths))
        self._wiring = self._wirings[0]
        self._decoded_as = setup.pixel_map or (_NARROW if self._lanes == 3 else _VESA)
        self._map = self._decoded_as
        self._map_is_open = not setup.pixel_map and self._lanes == 4
        self._first_words: list[Column] = []
        self._next_look = self._next_full_look = _FIRST_LOOK
        self._taken, self._word_ticks = 0, 0.0
        self._ones = self._zeros = 0
        """The bits that have been 1, and those that have been 0."""

    def stalled(self, timeouts: Timeouts) -> str | None:
        if not self.inner and self._rows > timeouts.quiet_rows:
            return f"no bit of the link has marked a frame in {self._rows} words"
        return super().stalled(timeouts)

    def _link(self, words: Column, link: int) -> Column:
        bits = SLOTS * self._lanes
        return (words >> bits * link & (1 << bits) - 1).astype(np.uint32)

    def _survey(self) -> WordSurvey:
        self._first_words = [np.concatenate(self._first_words)]
        return WordSurvey(self._first_words[0], self._wirings)

    def _is_ready(self, block: Block) -> bool:
        self._first_words.append(self._link(block["words"], 0))
        if self._rows < self._next_look:
            return False
        survey, self._next_look = self._survey(), self._rows + self._rows // 8
        if not survey.has_frame() and self._rows < self._next_full_look:
            return False
        self._next_full_look = 2 * self._rows
        return survey.is_settled()

    def _configure(self, held: list[Block]) -> None:
        self._wiring, self._first_words = self._survey().best, []
        self._log.extend(filter(None, [self._wiring.fault]))
        self._word_ticks = self._row_ticks(held)
        setup = self._inner_setup(
            widths={**dict.fromkeys(COLOURS, 8), "de": 1},
            row_ticks=self._word_ticks / self._links,
            clocks_per_pixel=1,
            named=frozenset(("hsync", "vsync")),
            unsure=frozenset(),
            on_picture=self._show,
        )
        self.inner = RasterReceiver(setup, optional=True)

    def _take(self, block: Block) -> None:
        links = [self._wiring.corrected(self._link(block["words"], n)) for n in range(self._links)]
        self._ones |= int(np.bitwise_or.reduce(links[0]))
        self._zeros |= ~int(np.bitwise_and.reduce(links[0]))
        if len(apart := np.flatnonzero((links[0] ^ links[-1]) >> DE & 1)):
            finding = LINKS_IN_STEP.broken(
                "DE differs between the two links",
                cycle=self._taken + int(apart[0]),
                cause="one link has more registers than the other, or lacks the control bits",
                count=len(apart),
            )
            self._log.add(finding)
        self._taken += len(block)
        pixels = _unpacked(links[0], self._decoded_as) | block.select(TICK)
        if self._links > 1:  # The first link has the control bits, and the left pixel of each pair.
            pixels = Block({name: np.repeat(c, 2) for name, c in pixels.columns.items()})
            ticks = (block[TICK][:, None] + np.array([0, self._word_ticks / 2])).ravel()
            colours = _unpacked(np.stack(links, axis=1).ravel(), self._decoded_as)
            pixels = pixels | colours.select(*COLOURS) | {TICK: ticks}
        super()._take(pixels)

    def _show(self, picture: Picture) -> None:
        candidates = {}
        if self._map_is_open and picture.frame and not picture.frame.index:
            candidates = {_VESA: picture.pixels, _JEIDA: _as_jeida(picture.pixels)}
            expected = self.setup.expected
            self._map = _likelier_map(candidates, expected)
            if expected is not None and np.array_equal(candidates[self._map], expected):
                self._map_is_open = np.array_equal(candidates[_VESA], candidates[_JEIDA])
                candidates = {}
        convert = _as_jeida if self._map != self._decoded_as else lambda pixels: pixels
        bits = (len(PIXEL_MAPS[self._map].r),) * 3
        self.setup.on_picture(picture.recoloured(convert, bits=bits, candidates=candidates))

    def _conclude(self, seen: Reception) -> None:
        order = "top" if self._wiring.is_top_first else "low"
        form = "serial" if is_serial(self.setup.widths) else f"as words with the {order} bit first"
        how = (
            "as stated"
            if self.setup.pixel_map
            else "assumed"
            if self._map_is_open
            else "recognised"
        )
        links = "one link" if self._links == 1 else "two links"
        seen.notes.insert(0, f"{links} of {self._lanes} lanes, {form}; map {self._map}, {how}")
        if self._wiring.fault and self.frames:
            seen.assumptions.append("the picture is shown as it would be with the wiring put right")
        if self._map_is_open:
            seen.assumed.add("pixel_map")
        if self.frames:
            seen.findings += [*self._judge_map(), *self._dead_lanes()]

    def _judge_map(self) -> Iterator[Finding]:
        stated = self.setup.pixel_map
        if self._lanes == 3 and stated not in (None, _NARROW):
            message = f"the design has 3 lanes, and {stated} needs 4"
            cause = "18 bits are sent for 24"
            yield PIXEL_MAP.broken(message, measured=_NARROW, expected=stated, cause=cause)
        elif self._map_is_open:
            yield MAP_RECOGNISED.broken(
                f"the pins cannot tell {_VESA} from {_JEIDA}. The frames are shown as {self._map}, "
                "and the report has both pictures; pass the panel's map with --map",
                measured=self._map,
            )
        elif not stated:
            why = "the only one with 3 lanes" if self._lanes == 3 else "which gives that picture"
            yield MAP_RECOGNISED.broken(
                f"the lanes carry the {self._map} map, {why}. A panel with another map would show "
                "wrong colours: pass the panel's with --map to have that checked",
                measured=self._map,
            )

    def _dead_lanes(self) -> Iterator[Finding]:
        """A plain picture may leave a lane still, but not while it moves all the other bits."""
        colours = set(range(SLOTS * self._lanes)) - {DE, VSYNC, HSYNC, _SPARE}
        still = {bit for bit in colours if not (self._ones & self._zeros) >> bit & 1}
        for lane in (0, 1, 3):
            if still and still == {bit for bit in colours if bit // SLOTS == lane}:
                # Lane 3 has JEIDA's low bits, which a source of 18 bits rightly leaves at 0.
                is_harmless = lane == 3 and self.setup.pixel_map != _VESA
                yield DEAD_LANE.broken(
                    f"lane {lane} never moves, though every colour bit of the other lanes does",
                    severity="note" if is_harmless else "warning",
                    measured=lane,
                    cause="18 bits are sent for 24" if lane == 3 else "nothing drives that lane",
                )


def _unpacked(lane_words: Column, pixel_map: str) -> Block:
    width = PIXEL_MAPS[pixel_map].width
    word = wire.lanes_to_word(lane_words & (1 << width) - 1, width)
    return ChannelLinkUnpackModel(pixel_map=pixel_map).step(Block({"word": word}))


def _as_jeida(pixels: Column) -> Column:
    """The picture that a JEIDA panel makes of the words in which a VESA one sees `pixels`."""
    planes = dict(zip(COLOURS, pixels.reshape(-1, 3).T, strict=True))
    words = ChannelLinkPackModel(pixel_map=_VESA).step(
        Block(planes) | {"hsync": 0, "vsync": 0, "de": 0}
    )
    seen = ChannelLinkUnpackModel(pixel_map=_JEIDA).step(words)
    return np.stack([seen[colour] for colour in COLOURS], axis=1).reshape(pixels.shape)


def _likelier_map(candidates: dict[str, Column], expected: Column | None) -> str:
    """The map to show: that of the expected picture or, at a guess, that of the smoother one."""

    def misfit(name: str) -> tuple[float, float]:
        pixels = candidates[name].astype(np.int16)
        steps = np.log2(1 + abs(np.diff(pixels[:: len(pixels) // 64 + 1], axis=1))).sum()
        if expected is None or expected.shape != pixels.shape:
            return 0, steps
        return int(np.count_nonzero(pixels != expected)), steps

    return min(candidates, key=misfit)


LVDS = Interface(
    name="lvds",
    roles={
        "lanes": (3, 4, 6, 8, 21, 28, 42, 56),
        "lane_clock": (1, SLOTS),
        **single_bits(*CLOCKING),
        "lanes2": (3, 4, 21, 28),
    },
    needs=(("lanes",),),
    # A lone `x` is more often a column than the lanes of Camera Link.
    is_named=lambda roles, words: (
        "lanes" in roles
        and ("lane_clock" in roles or "x" not in words)
        and ("lvds" in words or not LINK_WORDS & words)
    ),
    fit=fit_link,
    recognise=find_link,
    maps=tuple(PIXEL_MAPS),
    receiver=lambda setup: LinkReceiver(setup, PanelReceiver),
)
