"""An LVDS panel: 3 or 4 lanes, on one link or two."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.channel_link import ChannelLinkUnpackModel, wire
from frontporch.models.channel_link.layout import PIXEL_MAPS, SLOTS
from frontporch.models.display import Display
from frontporch.models.display.tape import commonest
from frontporch.models.errors import InputError, one_of

from .. import rules
from ..capture import TICK, Lookahead, changes
from ..pins import COLOURS
from ..sampling import ticks_a_row
from ..viewer import Viewer
from .link import lane_count, link_words, reversed_slots

_DE, _VSYNC, _HSYNC = range(2 * SLOTS, 2 * SLOTS + 3)
"""Their bits in the lane words: the first three slots of lane 2, in every map."""
_LIKELY_SHARE = 0.45
"""A picture fills more of its frame than this, and a colour bit that only looks like DE less."""
_FEW_WORDS, _MAX_WORDS = 1 << 14, 3 << 22


@dataclass
class _Reading:
    """The first link's control bits, read in one bit order, on a display of their own."""

    top_first: bool
    display: Display
    sync_edges: int = 0

    def controls(self, words: Column) -> dict[str, Column]:
        places = (_DE + 6, _DE + 5, _DE + 4) if self.top_first else (_DE, _VSYNC, _HSYNC)
        bits = ((words >> place & 1).astype(np.uint8) for place in places)
        return dict(zip(("de", "vsync", "hsync"), bits, strict=True))

    def share(self) -> float:
        """How much of a frame its picture fills; 0 until it has a frame."""
        mode = self.display.mode
        return (
            mode.h_active * mode.v_active / mode.frame_cycles if mode and mode.h_active > 7 else 0
        )


def check_lvds(viewer: Viewer) -> None:
    """Check the interface `lvds`."""
    links = 1 + (lane_count(viewer) > 4)
    lanes = lane_count(viewer) // links
    stated = viewer.options.pixel_map and one_of("map", viewer.options.pixel_map, PIXEL_MAPS)
    if "lanes2" in viewer.pins and lanes > 4:
        raise InputError("lanes already has two links; leave out --pin lanes2")
    ahead = Lookahead(link_words(viewer))
    reading, rows = _control_bits(viewer, ahead)

    def split(block: Block) -> list[Column]:
        """The lane words of each link, with the first slot lowest."""
        parts = (block["words"] >> SLOTS * lanes * link for link in range(links))
        masked = ((part & (1 << SLOTS * lanes) - 1).astype(np.uint32) for part in parts)
        return [reversed_slots(part, lanes) if reading.top_first else part for part in masked]

    head = ahead.head(rows)
    first = split(head) if head else [np.zeros(0, np.uint32)]
    miswired = reading.share() < _LIKELY_SHARE and _judge_wiring(viewer, first[0], lanes)
    pixel_map = stated or _recognise_map(viewer, first, lanes)
    # A panel in DE mode ignores the syncs, and many sources send none.
    syncs = ["hsync", "vsync"] * all(
        len(changes(first[0] >> bit & 1)) > 1 for bit in (_HSYNC, _VSYNC)
    )
    order = ("low", "top")[reading.top_first]
    form = "serial" if viewer.pins.is_serial else f"as words with the {order} bit first"
    viewer.run.notes.append(
        f"{('one link', 'two links')[links - 1]} of {lanes} lanes, {form}; map {pixel_map}, "
        + ("as stated" if stated else "recognised")
        + "; DE alone" * (not syncs)
    )
    period = ticks_a_row(head[TICK]) if head and len(head) > 8 else 1
    del head, first

    def pixels() -> Iterator[Block]:
        count = 0
        for block in ahead:
            words = split(block)
            if len(apart := np.flatnonzero((words[0] ^ words[-1]) >> _DE & 1)):
                _report_links_apart(viewer, count + apart)
            count += len(block)
            controls = _unpacked(words[0], pixel_map).select("de", *syncs)
            columns = {name: np.repeat(column, links) for name, column in controls.columns.items()}
            ticks = (block[TICK][:, None] + period / links * np.arange(links)).ravel()
            colours = _unpacked(np.stack(words, axis=1).ravel(), pixel_map).select(*COLOURS)
            yield colours | columns | {TICK: ticks}

    keeper = viewer.keeper(len(PIXEL_MAPS[pixel_map].r))
    shown = Lookahead(pixels())
    hopeless = not reading.share() and (miswired or rows >= viewer.capture.patience)
    viewer.show(shown.scan(rows * links) if hopeless else shown, keeper, expect=viewer.mode)


def _unpacked(lane_words: Column, pixel_map: str) -> Block:
    width = PIXEL_MAPS[pixel_map].width
    word = wire.lanes_to_word(lane_words & (1 << width) - 1, width)
    return ChannelLinkUnpackModel(pixel_map=pixel_map).step(Block({"word": word}))


def _control_bits(viewer: Viewer, ahead: Lookahead) -> tuple[_Reading, int]:
    """The bit order in which DE frames the larger picture, and the rows that it took to see."""
    orders = (False,) if viewer.pins.is_serial else (True, False)
    readings = [_Reading(top_first, Display()) for top_first in orders]
    rows, next_look = 0, 0
    for block in ahead.scan(min(_MAX_WORDS, viewer.capture.patience)):
        rows += len(block)
        for reading in readings:
            controls = reading.controls(block["words"])
            reading.display.watch(Block({"de": controls["de"], **dict.fromkeys(COLOURS, 0)}))
            reading.sync_edges += len(changes(controls["hsync"] ^ controls["de"]))
        if max(reading.share() for reading in readings) > _LIKELY_SHARE:
            break
        # No bit in DE's place is convincing. One elsewhere may be, or a poor one all there is.
        if rows > next_look and (head := ahead.head(rows)):
            words, next_look = head["words"], 2 * rows
            shares = (_enable_share((words >> bit & 1).astype(np.uint8)) for bit in range(28))
            inverted = _enable_share(readings[0].controls(words)["de"] ^ 1)
            if max(*shares, inverted) > _LIKELY_SHARE:
                break
            if rows > _FEW_WORDS and any(r.display.enough(16) for r in readings):
                break
    return max(readings, key=lambda r: (round(r.share(), 2), r.sync_edges)), rows


def _enable_share(bit: Column) -> float:
    """The share of time for which a bit is high, if its pulses are those of a DE; otherwise 0."""
    edges = changes(bit)
    if len(edges) < 8:
        return 0
    lengths, high = np.diff(edges), bit[edges[:-1]] != 0
    width, gap = commonest(lengths[high]), commonest(lengths[~high])
    steady = width > 7 and np.mean(lengths[high] == width) > 0.9 and lengths[high].max() < 2 * width
    tops = edges[1:][~high & (lengths > gap + width)]
    return float(bit[tops[0] : tops[-1]].mean()) if steady and len(tops) > 1 else 0


def _judge_wiring(viewer: Viewer, words: Column, lanes: int) -> bool:
    """Report a bit elsewhere that is a likely DE, where the one in its place is not."""
    places = [(_DE, 0), (_DE, 1), *((SLOTS * lane, 0) for lane in range(lanes))]
    places += [(_DE + slot, 0) for slot in range(1, SLOTS)]
    shares = {
        (bit, inverted): _enable_share((words >> bit & 1).astype(np.uint8) ^ inverted)
        for bit, inverted in places
    }
    bit, inverted = max(shares, key=shares.__getitem__)
    lane, slot = divmod(bit, SLOTS)
    if shares[bit, inverted] < _LIKELY_SHARE:
        return False
    if slot:
        finding = rules.CLOCK_WORD.broken(
            f"DE is in slot {slot} of each word, counted from the clock lane; it belongs in slot 0",
            measured=slot,
            expected=0,
            cause="the clock lane is out of step with the data: it rises two slots before a word",
        )
    elif inverted:
        cause = "the P and N of lane 2 are exchanged, or DE is active low"
        finding = rules.LANE_WIRING.broken("DE is inverted", measured=0, expected=1, cause=cause)
    elif lane != 2:
        cause = f"lanes {lane} and 2 are exchanged, or the lanes are in reverse order"
        message = f"DE is on lane {lane}; it belongs on lane 2"
        finding = rules.LANE_WIRING.broken(message, measured=lane, expected=2, cause=cause)
    else:
        return False
    viewer.report([finding])
    return True


def _recognise_map(viewer: Viewer, links: list[Column], lanes: int) -> str:
    """The map that gives the expected picture's colours or, with none, the smoother picture."""
    if lanes == 3:
        return "jeida-18"
    words = np.stack(links, axis=1)[links[0] >> _DE & 1 != 0].ravel()

    def misfit(pixel_map: str) -> float:
        pixels = _unpacked(words, pixel_map)
        if viewer.golden is None or not len(words):
            return sum(abs(np.diff(pixels[c].astype(np.int16))).sum() for c in COLOURS)
        seen = np.concatenate([pixels[colour] for colour in COLOURS])
        shares = [np.bincount(v.ravel(), minlength=256) / v.size for v in (seen, viewer.golden)]
        return float(abs(shares[0] - shares[1]).sum())

    return min(("vesa-24", "jeida-24"), key=misfit)


def _report_links_apart(viewer: Viewer, rows: Column) -> None:
    finding = rules.LINKS_IN_STEP.broken(
        "DE differs between the two links",
        cycle=int(rows[0]),
        cause="one link has more registers than the other, or does not carry the control bits",
        count=len(rows),
    )
    viewer.report(viewer.of_counted([finding]))
