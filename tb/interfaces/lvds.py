"""An LVDS panel: 3 or 4 lanes, on one link or two."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.channel_link import ChannelLinkUnpackModel, wire
from frontporch.models.channel_link.layout import PIXEL_MAPS, SLOTS
from frontporch.models.display import Display
from frontporch.models.display.pin_history import commonest
from frontporch.models.errors import InputError, one_of
from frontporch.models.finding import Finding

from ..check.sampling import ticks_a_row
from ..check.viewer import Viewer
from . import rules
from .capture import TICK, Lookahead, changes
from .link import lane_count, link_words, reversed_slots
from .pins import COLOURS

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
    head = ahead.head(rows)
    miswired = False
    if head and reading.share() < _LIKELY_SHARE:
        words = (head["words"] & (1 << SLOTS * lanes) - 1).astype(np.uint32)
        reading, miswired = _judge_wiring(viewer, reading, words, lanes)
        del words

    def split(block: Block) -> list[Column]:
        """The lane words of each link, with the first slot lowest."""
        parts = (block["words"] >> SLOTS * lanes * link for link in range(links))
        masked = ((part & (1 << SLOTS * lanes) - 1).astype(np.uint32) for part in parts)
        return [reversed_slots(part, lanes) if reading.top_first else part for part in masked]

    first = split(head) if head else [np.zeros(0, np.uint32)]
    misfits = _misfits(viewer, first, lanes)
    pixel_map = stated or min(misfits, key=misfits.__getitem__)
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
    if stated:
        viewer.report(_judge_map(viewer, stated, misfits))
    elif not miswired:
        viewer.report([_recognised(pixel_map, viewer.golden is not None)])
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
    hopeless = not reading.share() and (miswired or rows >= viewer.capture.timeout_rows)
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
    for block in ahead.scan(min(_MAX_WORDS, viewer.capture.timeout_rows)):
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
            bits = ((words >> bit & 1).astype(np.uint8) for bit in range(28))
            if rows > _FEW_WORDS and any(_enable_share(b ^ n, 16) for b in bits for n in (0, 1)):
                break
    return max(readings, key=lambda r: (round(r.share(), 2), r.sync_edges)), rows


def _enable_share(bit: Column, frames: int = 1) -> float:
    """The share of time for which a bit is high, if its pulses are those of a DE; otherwise 0."""
    edges = changes(bit)
    if len(edges) < 8:
        return 0
    lengths, high = np.diff(edges), bit[edges[:-1]] != 0
    width, gap = commonest(lengths[high]), commonest(lengths[~high])
    steady = width > 7 and np.mean(lengths[high] == width) > 0.9 and lengths[high].max() < 2 * width
    tops = edges[1:][~high & (lengths > gap + width)]
    return float(bit[tops[0] : tops[-1]].mean()) if steady and len(tops) > frames else 0


def _judge_wiring(
    viewer: Viewer, reading: _Reading, words: Column, lanes: int
) -> tuple[_Reading, bool]:
    """Report a bit elsewhere that is a likely DE, where the one in its place is not.

    Returns the reading in whose bit order that was found, and whether it was.
    """
    orders = [reading.top_first] + [not reading.top_first] * (not viewer.pins.is_serial)
    ordered = {top: reversed_slots(words, lanes) if top else words for top in orders}
    places = [(_DE, 0), (_DE, 1), *((SLOTS * lane, 0) for lane in range(lanes))]
    places += [(_DE + slot, 0) for slot in range(1, SLOTS)]
    shares = {
        (top, bit, inverted): _enable_share((ordered[top] >> bit & 1).astype(np.uint8) ^ inverted)
        for bit, inverted in places
        for top in orders
    }
    top, bit, inverted = max(shares, key=shares.__getitem__)
    lane, slot = divmod(bit, SLOTS)
    # A raster that is mostly blanking has no likely DE. Any will do if there is none in its place.
    in_place = any(shares[order, _DE, 0] for order in orders)
    if shares[top, bit, inverted] <= _LIKELY_SHARE * in_place:
        return reading, False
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
        return reading, False
    viewer.report([finding])
    return reading if top == reading.top_first else _Reading(top, Display()), True


def _recognised(pixel_map: str, expected: bool) -> Finding:
    why = "is nearer to the expected picture" if expected else "gives the smoother picture"
    sent = f"the {pixel_map} map, which {why}"
    if pixel_map == "jeida-18":
        sent = "3 lanes, so the jeida-18 map with 6 bits a colour"
    return rules.MAP_RECOGNISED.broken(
        f"the design sends {sent}. A panel with another map would show wrong colours: "
        "pass the panel's with --map, and --expect, to have that checked",
        measured=pixel_map,
    )


def _judge_map(viewer: Viewer, stated: str, misfits: dict[str, float]) -> Iterator[Finding]:
    """What can be said against the stated map without a picture to compare with."""
    best = min(misfits, key=misfits.__getitem__)
    if best == "jeida-18" != stated:
        message = f"the design has 3 lanes, and {stated} needs 4"
        cause = "18 bits are sent for 24"
        yield rules.PIXEL_MAP.broken(message, measured=best, expected=stated, cause=cause)
    elif viewer.golden is None and misfits.get(stated, 0) > 2 * misfits[best]:
        yield rules.PIXEL_MAP.broken(
            f"the picture is far smoother as {best} than as {stated}; --expect would settle it",
            severity="warning",
            measured=best,
            expected=stated,
            cause=f"the pixels are sent in the {best} map",
        )


def _misfits(viewer: Viewer, links: list[Column], lanes: int) -> dict[str, float]:
    """How far each map is from the expected picture's colours or, with none, from being smooth."""
    if lanes == 3:
        return {"jeida-18": 0}
    words = np.stack(links, axis=1)[links[0] >> _DE & 1 != 0].ravel()

    def misfit(pixel_map: str) -> float:
        pixels = _unpacked(words, pixel_map)
        if viewer.golden is None or not len(words):
            return sum(abs(np.diff(pixels[c].astype(np.int16))).sum() for c in COLOURS)
        seen = np.concatenate([pixels[colour] for colour in COLOURS])
        shares = [np.bincount(v.ravel(), minlength=256) / v.size for v in (seen, viewer.golden)]
        return float(abs(shares[0] - shares[1]).sum())

    return {name: misfit(name) for name in ("vesa-24", "jeida-24")}


def _report_links_apart(viewer: Viewer, rows: Column) -> None:
    finding = rules.LINKS_IN_STEP.broken(
        "DE differs between the two links",
        cycle=int(rows[0]),
        cause="one link has more registers than the other, or does not carry the control bits",
        count=len(rows),
    )
    viewer.report(viewer.of_counted([finding]))
