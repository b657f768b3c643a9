"""Neither the picture, nor the clocks a pixel, nor the start of the run decides a verdict."""

import zlib

import numpy as np
import pytest

from tests.tb.interfaces import senders, tmds_senders
from tests.tb.interfaces.senders import PICTURES, SMALL, VGA, faults, played, raster_pins, receive

SYNC_FAULTS = {
    None: None,
    "long line": "h-total",
    "narrow hsync": "h-sync-width",
    "tall frame": "v-total",
    "long vsync": "v-sync-width",
}
PIN_FAULTS = {
    "inverted hsync": "h-polarity",
    "exchanged syncs": "swapped-syncs",
    "stuck vsync": "stuck-pin",
}


def parallel(interface, *roles, raster=SMALL, stated=True):
    def run(fault, kind, seed, clocks, **when):
        frame = raster_pins(raster, fault, kind, seed)
        pins = played({role: frame[role] for role in (*roles, *"rgb")}, clocks=clocks, **when)
        mode = raster.modeline if stated else None
        return receive(interface, pins, hz=raster.hz * clocks, mode=mode)[0]

    return run


def lvds(form, stated=True):
    def run(fault, kind, seed, clocks, **when):
        words = senders.lane_words(played(raster_pins(SMALL, fault, kind, seed), **when), fault)
        pins, widths = {"lanes": words}, {"lanes": 28}
        if form == "serial":
            slots = senders.serial(words, fault)
            pins, widths = {n: np.repeat(c, clocks) for n, c in slots.items()}, {"lanes": 4}
        hz = SMALL.hz * len(pins["lanes"]) / len(words)
        mode = SMALL.modeline if stated else None
        return receive("lvds", pins, hz=hz, mode=mode, widths=widths)[0]

    return run


def camera(fault, kind, seed, clocks, **when):
    pins = played(senders.camera_link(raster_pins(SMALL, None, kind, seed), fault), **when)
    return receive("camera-link", pins, widths={"data": 24})[0]


def broadcast(interface, sender, hz):
    def run(fault, kind, seed, clocks, **when):
        clocks = min(clocks, 2)
        pins = played(sender(kind, fault, seed), frames=3, clocks=clocks, **when)
        return receive(interface, pins, hz=hz * clocks, step=1 << 17)[0]

    return run


def tmds(bits, packets=None):
    link = tmds_senders.link(bits, packets=packets)
    return lambda *arguments, **when: link(*arguments, **when)[0]


TMDS_FAULTS = {
    None: None,
    "long line": "h-total",
    "skew of 2": None,
    "late word": "tmds-skew",
    "inverted lane 1": "tmds-wiring",
    "all inverted": "tmds-wiring",
    "red for blue": "tmds-wiring",
    "fast clock": "tmds-clock",
}
HDMI_FAULTS = {
    "inverted lane 0": "tmds-wiring",
    "red for green": "tmds-wiring",
    "backwards": "tmds-wiring",
    "short preamble": "hdmi-preamble",
    "wrong guard": "hdmi-guard-band",
    "wrong parity": "hdmi-bch",
}
LINK_FAULTS = {"inverted de": "lvds-lane-wiring", "reversed lanes": "lvds-lane-wiring"}
DESIGNS = {
    "vga": (parallel("vga", "hsync", "vsync", "de"), SYNC_FAULTS | PIN_FAULTS),
    "vga without DE": (parallel("vga", "hsync", "vsync"), SYNC_FAULTS | PIN_FAULTS),
    "vga without DE or a mode": (
        parallel("vga", "hsync", "vsync", raster=VGA, stated=False),
        {None: None, "long line": "h-total", "narrow hsync": "h-sync-width"},
    ),
    "DE alone": (
        parallel("vga", "de"),
        {None: None, "long line": "h-total", "tall frame": "v-total"},
    ),
    "cdk3404": (parallel("cdk3404", "hsync", "vsync", "blank_n"), SYNC_FAULTS | PIN_FAULTS),
    "ths8134": (parallel("ths8134", "hsync", "vsync", "blank_n", "sync_n"), SYNC_FAULTS),
    "composite sync": (parallel("composite", "sync_n"), SYNC_FAULTS),
    "625i": (
        broadcast("composite", senders.composite_625, 13.5e6),
        {
            None: None,
            "few equalizing pulses": "composite-equalizing-count",
            "many broad pulses": "composite-broad-count",
            "wide sync": "composite-pulse-width",
        },
    ),
    "bt656": (
        broadcast("bt656", senders.bt656, 27e6),
        {None: None, "long line": "bt656-line-length", "bad protection": "bt656-bad-code"},
    ),
    "lane words": (lvds("words"), SYNC_FAULTS | PIN_FAULTS | LINK_FAULTS),
    "lane words without a mode": (
        lvds("words", stated=False),
        {None: None, "exchanged syncs": "swapped-syncs"} | LINK_FAULTS,
    ),
    "serial lanes": (
        lvds("serial"),
        SYNC_FAULTS
        | LINK_FAULTS
        | {"reversed slots": "lvds-lane-wiring", "short clock": "lvds-clock-word"},
    ),
    "DVI words": (tmds(10), TMDS_FAULTS | SYNC_FAULTS | PIN_FAULTS | {"backwards": None}),
    "DVI, two bits a clock": (tmds(2), TMDS_FAULTS),
    "serial DVI": (
        tmds(1),
        TMDS_FAULTS | {"backwards": "tmds-wiring", "dead lane": "tmds-control"},
    ),
    "serial HDMI": (tmds(1, [tmds_senders.avi()]), TMDS_FAULTS | HDMI_FAULTS),
    "camera link": (
        camera,
        {
            None: None,
            "short line": "camera-link-line-length",
            "stuck fval": "camera-link-line-outside-frame",
        },
    ),
}


def verdicts(design, fault, seed):
    """What each picture gets, on a clock and from a start of its own."""
    rng = np.random.default_rng([seed, zlib.crc32(f"{design} {fault}".encode())])
    for kind in PICTURES:
        when = {"clocks": int(rng.integers(1, 5)), "start": rng.random()}
        when["idle"] = int(rng.choice([0, rng.integers(3000)]))
        seen = DESIGNS[design][0](fault, kind, int(rng.integers(1000)), **when)
        yield f"{kind} {when}", {rule: found.severity for rule, found in faults(seen).items()}


@pytest.mark.parametrize(
    ("design", "fault"), [(design, fault) for design in DESIGNS for fault in DESIGNS[design][1]]
)
def test_the_verdict_is_the_same_under_every_picture(design, fault):
    seen = dict(verdicts(design, fault, seed=1))
    first, rule = next(iter(seen.values())), DESIGNS[design][1][fault]
    assert seen == dict.fromkeys(seen, first)
    assert rule in first if rule else not first
