"""The interfaces other than plain VGA."""

import numpy as np
import pytest

from frontporch.models.errors import InputError
from tests.tb.check.support import (
    DESIGNS,
    RASTER,
    TINY,
    TINY_COUNTS,
    check,
    counts,
    fault,
    faults,
    picture,
    saved,
    says,
    shown,
    written,
)

LINK_PICTURE = picture() + np.uint8([0, 128, 0])
DUAL_PICTURE = picture(80) + np.uint8([0, 128, 0])
WORDS = {"lanes": "words", "lane_clock": "clock_words", "pixel_clock": "clk"}
SERIAL = {"lanes": "single", "lane_clock": "wire_clock"}


def check_link(pins, *, inputs=(), **options):
    """link.v, with no fault but those in `inputs`."""
    quiet = dict.fromkeys(("jeida", "no_syncs", "clock_word", "skew", "second_late"), 0)
    return check(
        [DESIGNS / "link.v", RASTER],
        top="link",
        pins=pins,
        inputs=quiet | dict(inputs),
        **{"clocks": {"clk": "25MHz", "bit_clk": "175MHz"}, "sim": "icarus"} | options,
    )


@pytest.mark.parametrize("pins", [WORDS, SERIAL], ids=["words", "serial"])
@pytest.mark.parametrize("jeida", [0, 1])
def test_the_lvds_map_is_recognised(pins, jeida, tmp_path):
    run = check_link(pins, inputs={"jeida": jeida}, mode=TINY, out=tmp_path)
    assert run.passed and counts(run) == TINY_COUNTS
    assert [found.rule for found in run.findings] == ["lvds-map-recognised"]
    assert says(run, f"map {('vesa-24', 'jeida-24')[jeida]}, assumed")
    assert run.assumed == ["pixel_map"]
    assert np.array_equal(shown(tmp_path, run), LINK_PICTURE)
    assert run.timing["pixel_clock_hz"] == 25_000_000


@pytest.mark.parametrize(
    ("pins", "inputs", "note"),
    [
        (WORDS | {"lanes": "low_first"}, {}, "low bit first"),
        (WORDS | {"lanes": "words[20:0]"}, {"jeida": 1}, "3 lanes"),
        (SERIAL | {"lanes": "single[2:0]"}, {"jeida": 1}, "jeida-18"),
        (SERIAL, {"no_syncs": 1}, "DE alone"),
    ],
)
def test_lvds_styles(pins, inputs, note, tmp_path):
    golden = saved(tmp_path, LINK_PICTURE)
    run = check_link(pins, inputs=inputs, expect=golden, clocks={})
    assert run.passed and not faults(run) and says(run, note)


@pytest.mark.parametrize(
    "pins", [WORDS | {"lanes": "even", "lanes2": "odd"}, SERIAL | {"lanes": "wires"}]
)
def test_a_dual_link(pins, tmp_path):
    run = check_link(pins, expect=saved(tmp_path, DUAL_PICTURE))
    assert run.passed and not faults(run) and counts(run) == (80, 6, 10, 8, 12, 2, 2, 3)
    assert run.timing["pixel_clock_hz"] == 50_000_000
    assert set(faults(check_link(pins, inputs={"second_late": 1}))) == {"lvds-links-in-step"}


@pytest.mark.parametrize(
    ("pins", "inputs", "rule", "measured"),
    [
        (WORDS, {"clock_word": 0b0010000}, "lvds-clock-word", "1110011"),
        (SERIAL, {"clock_word": 0b0010000}, "lvds-clock-word", "1110011"),
        (SERIAL, {"skew": 5}, "lvds-clock-word", None),
        (SERIAL | {"lanes": "{single[3], ~single[2], single[1:0]}"}, {}, "lvds-lane-wiring", 0),
        (
            SERIAL | {"lanes": "{single[0], single[1], single[2], single[3]}"},
            {},
            "lvds-lane-wiring",
            1,
        ),
        (SERIAL | {"lane_clock": "0"}, {}, "stuck-pin", None),
    ],
)
def test_lvds_faults(pins, inputs, rule, measured):
    run = check_link(pins, inputs=inputs, mode=TINY)
    assert not run.passed and faults(run)[rule].cause
    assert measured in (None, faults(run)[rule].measured)


@pytest.mark.parametrize(
    ("lanes", "jeida", "stated", "cause"),
    [
        ("words", 0, "jeida-24", "VESA"),
        ("words[20:0]", 1, "jeida-24", "18"),
        ("{words[27:14], words[6:0], words[13:7]}", 0, "vesa-24", "lanes 0 and 1"),
        ("{words[27:7], ~words[6:0]}", 0, "vesa-24", "lane 0"),
    ],
)
def test_a_wrong_lvds_picture_has_its_cause(lanes, jeida, stated, cause, tmp_path):
    golden = saved(tmp_path, LINK_PICTURE)
    run = check_link(
        WORDS | {"lanes": lanes}, inputs={"jeida": jeida}, pixel_map=stated, expect=golden
    )
    assert cause in faults(run)["picture-mismatch"].cause


CAMERA = """module camera (input clk, bit_clk, rst, input [7:0] fault, output [27:0] words,
        output [3:0] cl_x, output xclk, output fval, lval, output [11:0] data);
    wire vs, de; wire [7:0] r, g, b;
    raster source (clk, rst, 8'd0, 4'd0, , vs, de, r, g, b);
    assign {fval, lval, data} = {vs, de && !(fault && g == 3 && r == 40), r, g[3:0]};
    pack pack (r, g, b, lval, fval, lval, 1'b0, words);
    reg [2:0] slot; reg [27:0] held;
    always @(posedge bit_clk) {slot, held} <= slot == 6 ? {3'd0, words} : {slot + 3'd1, held << 1};
    assign {cl_x, xclk} = {held[27], held[20], held[13], held[6], slot < 2 || slot > 4};
endmodule"""


@pytest.mark.parametrize("pins", [{}, {"lanes": "words", "pixel_clock": "clk"}, {"data": "data"}])
def test_camera_link(pins, tmp_path):
    files = [written(tmp_path, CAMERA), DESIGNS / "link.v", RASTER]
    options = {"top": "camera", "interface": "camera-link", "pins": pins, "sim": "icarus"}
    options["clocks"] = {"clk": "20MHz", "bit_clk": "140MHz"}
    expected = picture()[..., [0, 0, 0]] if "data" in pins else picture()
    run = check(files, expect=saved(tmp_path, expected), **options)
    assert run.passed and not run.findings and run.measurements == {"width": 40, "height": 12}
    assert says(run, "map 12x1" if "data" in pins else "map rgb24")
    found = faults(check(files, inputs={"fault": 1}, **options))["camera-link-line-length"]
    assert (found.measured, found.expected, found.line) == (39, 40, 2)


BROADCAST = DESIGNS / "broadcast.v"
# Y 100, Cb 100, Cr 160 by BT.601's equations: in 16 to 235, and in 0 to 255.
LIMITED, FULL = (149, 83, 41), (145, 87, 50)


def check_broadcast(name, interface, pins, **options):
    inputs = {"fault": fault(name, BROADCAST)}
    options = {"sim": "verilator", "frames": 1, "clocks": {"clk": "27MHz"}} | options
    return check(BROADCAST, interface=interface, pins=pins, inputs=inputs, **options)


def flat(folder, colour):
    return saved(folder, np.full((576, 720, 3), colour, np.uint8))


@pytest.mark.parametrize("data", ["stream", "stream[9:2]"])
def test_bt656_of_8_and_10_bits(data, tmp_path):
    run = check_broadcast(None, "bt656", {"data": data}, expect=flat(tmp_path, LIMITED))
    assert run.passed and not run.findings and run.mode == "625i"
    assert run.timing["pixel_clock_hz"] == 13_500_000 and run.timing["interlaced"]


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("ONE_BIT", "bt656-corrected-code"),
        ("TWO_BITS", "bt656-bad-code"),
        ("LONG_LINE", "bt656-line-length"),
        ("RESERVED", "bt656-reserved-value"),
        ("F_INVERTED", "bt656-swapped-fields"),
        ("NO_CODES", "bt656-no-lines"),
    ],
)
def test_bt656_faults(name, rule):
    run = check_broadcast(name, "bt656", {"data": "stream"})
    assert not run.passed and rule in faults(run)


def test_swapped_chroma_is_the_cause_of_a_wrong_picture(tmp_path):
    run = check_broadcast(
        "CHROMA_SWAPPED", "bt656", {"data": "stream"}, expect=flat(tmp_path, LIMITED)
    )
    assert "Cb and Cr" in faults(run)["picture-mismatch"].cause


COMPOSITE = {"sync_n": "csync", "blank_n": "shown", "field": "second", "data": "port[7:6]"}


def test_composite_sync_at_twice_the_pixel_clock(tmp_path):
    run = check_broadcast(None, "composite", COMPOSITE, mode="625i", out=tmp_path)
    assert run.passed and not run.findings and run.mode == "625i"
    assert shown(tmp_path, run).shape == (576, 720, 3) and shown(tmp_path, run)[:575].min() >= 85


@pytest.mark.parametrize(
    ("name", "rule", "measured", "expected"),
    [
        ("FEW_EQUALIZING", "composite-equalizing-count", 3, 5),
        ("MANY_BROAD", "composite-broad-count", 6, 5),
        ("WIDE_SYNC", "composite-pulse-width", 186, 126),
        ("F_INVERTED", "composite-swapped-fields", None, 0),
    ],
)
def test_composite_faults(name, rule, measured, expected):
    run = check_broadcast(name, "composite", COMPOSITE)
    found = faults(run)[rule]
    assert not run.passed and (found.measured, found.expected) == (measured, expected)


def test_a_ths8134_in_422_on_one_port(tmp_path):
    pins = {"sync_n": "csync", "blank_n": "shown", "g": "port", "m1": "1", "m2": "1"}
    run = check_broadcast(None, "ths8134", pins, out=tmp_path)
    assert run.passed and not faults(run) and says(run, "ypbpr422-1x8") and run.mode == "625i"
    assert abs(shown(tmp_path, run)[:575].astype(int) - FULL).max() <= 1
    wrong = check_broadcast(None, "ths8134", pins | {"m1": "second"})
    assert "ths8134-mode-change" in faults(wrong)


def test_a_dac_with_separate_syncs(tmp_path):
    options = {"top": "raster", "interface": "cdk3404", "expect": saved(tmp_path, picture())}
    options["inputs"] = {"fault": fault("NOT_BLANKED")}
    run = check(RASTER, pins={"blank_n": "de", "sync_n": "0"}, mode=TINY, **options)
    assert run.passed and not run.findings
    run = check(RASTER, pins={"blank_n": "de", "sync_n": "~de"}, **options)
    assert set(faults(run)) == {"cdk3404-sync-in-picture"}


def test_bt656_carries_only_standard_definition():
    with pytest.raises(InputError, match="use 525i or 625i"):
        check_broadcast(None, "bt656", {"data": "stream"}, mode="720p60")
