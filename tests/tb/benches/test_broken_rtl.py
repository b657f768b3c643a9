"""Each fault is caught at the cycle where it first shows, worked out here from the raster.

The short raster is 40/3/5/4 clocks by 12/2/2/3 lines, and starts just after a frame's last pixel.
"""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from tests.tb.support import errors, rewired, run_bench

LINE = 52
TO_HSYNC = 3
TO_VSYNC = TO_HSYNC + 2 * LINE
TO_PICTURE = 12 + 7 * LINE
# The start position is on the timing core's outputs in cycle 2, after a reset in cycle 0. It is on
# the DAC's inputs in cycle 1, and so on its outputs in cycle 2 as well.
START = 2
# The receiver gives the eighth word, the first after lock, 18 bit clocks after its first slot.
FIRST_WORD = 7 * 7 + 18
REVERSED_LANE_0 = (
    "{txin[27:8], txin[0], txin[1], txin[5], txin[2], txin[3], txin[4], txin[6], txin[7]}"
)


def late(name):
    return {"outputs": {name: "q"}, "extra": f"reg q = 1; always @(posedge clk) q <= real_{name};"}


FAULTS = {
    "late hsync": ("video_timing", late("hsync"), START + TO_HSYNC, "hsync"),
    "late vsync": ("video_timing", late("vsync"), START + TO_VSYNC, "vsync"),
    "wrong polarity": ("video_timing", {"outputs": {"vsync": "~real_vsync"}}, 0, "vsync"),
    "a line lost": (
        "video_timing",
        {"outputs": {"de": "real_de && real_y != 5"}},
        START + TO_PICTURE + 5 * LINE,
        "de",
    ),
    "ignored blank": ("cdk3404", {"inputs": {"blank_n": "1'b1"}}, 1, "ior"),
    "ignored sync": ("cdk3404", {"inputs": {"sync_n": "1'b1"}}, START + TO_HSYNC, "iog"),
    "red for blue": ("cdk3404", {"inputs": {"r": "b", "b": "r"}}, START + TO_PICTURE, "ior"),
    "a stuck bit": ("cdk3404", {"inputs": {"g": "g & 8'hfd"}}, START + TO_PICTURE, "iog"),
    "an open output": ("cdk3404", {"outputs": {"iob": "8'bz"}}, 0, "iob"),
    "swapped lanes out": (
        "channel_link_tx",
        {"outputs": {"txout": "{real_txout[3:2], real_txout[0], real_txout[1]}"}},
        1,
        "txout",
    ),
    "reversed slots": ("channel_link_tx", {"inputs": {"txin": REVERSED_LANE_0}}, 1, "txout"),
    "swapped lanes in": (
        "channel_link_rx",
        {"inputs": {"rxin": "{rxin[2], rxin[3], rxin[1:0]}"}},
        FIRST_WORD,
        "rxout",
    ),
    "no lock": ("channel_link_rx", {"inputs": {"rxclk_in": "~rxclk_in"}}, FIRST_WORD, "rxout"),
}


@pytest.fixture
def orange(tmp_path):
    Image.fromarray(np.full((12, 40, 3), (200, 142, 17), np.uint8)).save(tmp_path / "orange.png")
    return tmp_path / "orange.png"


def broken_run(fault, image, sim="icarus"):
    core, wiring, *_ = FAULTS[fault]
    bench = core.removesuffix("_tx").removesuffix("_rx")
    return run_bench(bench, substitute=rewired(core, **wiring), short=True, image=image, sim=sim)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_caught_where_it_first_shows(fault, orange):
    run = broken_run(fault, orange)
    found = errors(run)["output-mismatch"]
    assert (run.passed, found.cycle, found.signal) == (False, *FAULTS[fault][2:])


def test_the_failure_says_where_what_and_why(sim, orange):
    found = errors(broken_run("red for blue", orange, sim))
    headline, *table = found["output-mismatch"].message.splitlines()
    assert headline.endswith("cycles differ, first at cycle 378 (frame 0, line 0, pixel 0)")
    assert [row.split() for row in table] == [
        ["ior", "iog", "iob"],
        ["expected", "200", "254", "17"],
        ["observed", "17", "254", "200"],
    ]
    assert found["output-mismatch"].cause == "red and blue are swapped (explains every mismatch)"
    assert found["picture-mismatch"].measured == "[17, 142, 200]"


@pytest.mark.parametrize(
    ("core", "port"), [("channel_link_tx", "pwrdn_n"), ("channel_link_rx", "pwrdn_n")]
)
def test_an_ignored_power_down_is_caught(core, port):
    run = run_bench("channel_link", substitute=rewired(core, inputs={port: "1'b1"}), short=True)
    assert errors(run)["output-mismatch"].message.startswith(core)


@pytest.mark.parametrize("bench", ["display", "cdk3404", "video_timing"])
def test_an_ignored_reset_is_caught(bench):
    run = run_bench(bench, substitute=rewired(bench, inputs={"rst": "1'b0"}), short=True)
    assert "output-mismatch" in errors(run)


def test_two_ends_with_the_same_wrong_order_do_not_pass(monkeypatch):
    """The model and the cores share the table of slots, so only the literal vectors can tell."""
    from frontporch.models.channel_link import layout, wire
    from frontporch.rtl.channel_link import words

    mirrored = {width: tuple(lane[::-1] for lane in lanes) for width, lanes in layout.LANES.items()}
    monkeypatch.setattr(wire, "LANES", mirrored)
    monkeypatch.setattr(words, "LANES", mirrored)
    run = run_bench("channel_link", short=True)
    assert [finding.message.partition(":")[0] for finding in run.findings] == [
        "channel_link_tx, wire vectors",
        "channel_link_rx, wire vectors",
    ]


def test_a_fault_inside_the_display_chain_reaches_the_picture(orange):
    def crossed_cable(core, design):
        (text,) = design.texts.values()
        assert text.count("\\display.unpack  unpack (") == 1
        head, tail = text.split("\\display.unpack  unpack (")
        tail = (
            tail.replace(".b(", ".swapped(", 1).replace(".r(", ".b(", 1).replace(".swapped(", ".r(")
        )
        return replace(design, texts={"display.v": f"{head}\\display.unpack  unpack ({tail}"})

    found = errors(run_bench("display", substitute=crossed_cable, short=True, image=orange))
    assert found["picture-mismatch"].measured == "[17, 142, 200]"
    assert found["output-mismatch"].signal == "ior"
