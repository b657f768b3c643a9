"""The TMDS receiver, on lanes that are worked out apart from it."""

import numpy as np
import pytest

from frontporch.models.block import Block
from frontporch.tb.interfaces.catalog import INTERFACES
from frontporch.tb.interfaces.receiver import Setup
from tests.tb.interfaces.senders import Raster, faults, painted, played, receive
from tests.tb.interfaces.tmds_senders import ISLAND_AT, TINY, TOKENS, avi, dvi, hdmi, link, ports

NOISE = painted("noise", 64, 12)
PINS = TINY.frame(NOISE)
FIRST_PIXEL = int(np.flatnonzero(PINS["de"])[0])


def seen_of(words, bits=10, fault=None, **more):
    frame, widths = ports(words, bits, fault)
    return receive("tmds", played(frame), widths=widths, **more)


def grades(seen):
    return {rule: finding.severity for rule, finding in faults(seen).items()}


def shows(pictures, picture=NOISE):
    return len(pictures) >= 2 and all(np.array_equal(shown, picture) for shown in pictures)


def fed(rows, widths, ticks, unknown=None, step=3001):
    pictures = []
    receiver = INTERFACES["tmds"].receiver(Setup(on_picture=pictures.append, widths=widths))
    for block in Block(rows | {"tick": ticks}, unknown).split(step):
        receiver.feed(block)
    return receiver.finish(), [picture.pixels for picture in pictures]


@pytest.mark.parametrize("bits", [1, 2, 10])
@pytest.mark.parametrize("packets", [None, [avi()]])
def test_every_boundary_and_place_of_the_clock_gives_the_picture(bits, packets):
    for seed in range(10):
        seen, pictures = link(bits, packets=packets)("skew of 2", "noise", seed)
        assert not grades(seen) and shows(pictures, painted("noise", 64, 12, seed))
        assert seen.timing.pixel_clock_hz == TINY.hz
        assert seen.notes[0].startswith("HDMI" if packets else "DVI")


@pytest.mark.parametrize(
    ("fault", "packets", "expected", "words"),
    [
        ("inverted lane 1", None, {"tmds-wiring": "error"}, "lane 1 is inverted"),
        ("inverted lane 1", [avi()], {"tmds-wiring": "error"}, "lane 1 is inverted"),
        ("inverted lane 0", [avi()], {"tmds-wiring": "error"}, "lane 0 is inverted"),
        ("all inverted", None, {"tmds-wiring": "error"}, "lanes 0, 1 and 2 are inverted"),
        ("all inverted", [avi()], {"tmds-wiring": "error"}, "lanes 0, 1 and 2 are inverted"),
        ("red for blue", None, {"tmds-wiring": "error"}, "lanes 0 and 2 are swapped"),
        ("red for blue", [avi()], {"tmds-wiring": "error"}, "lanes 0 and 2 are swapped"),
        ("red for green", [avi()], {"tmds-wiring": "error"}, "lanes 1 and 2 are swapped"),
        ("backwards", None, {"tmds-wiring": "error"}, "bit 9 first"),
        ("backwards", [avi()], {"tmds-wiring": "error"}, "bit 9 first"),
        ("skew of 5", None, {"tmds-skew": "warning"}, "lane 1 is 5 bits behind lane 0"),
        ("late word", [avi()], {"tmds-skew": "error"}, "lane 2 is 10 bits behind"),
        ("fast clock", None, {"tmds-clock": "error"}, "rises 5 times"),
        ("stuck clock", None, {"tmds-clock": "error"}, "stands still"),
        ("narrow clock", None, {"tmds-clock": "warning"}, "high for 2 bits"),
        ("wrong tie", None, {"tmds-symbol": "warning"}, "still decodes"),
        ("syncs on all", None, {"tmds-control": "warning"}, "not all low"),
        ("short preamble", [avi()], {"hdmi-preamble": "error"}, "video follows 7 words"),
        ("wrong guard", [avi()], {"hdmi-guard-band": "error"}, "video begins without"),
        ("short island", [avi()], {"hdmi-island": "error"}, "has 31 words"),
        ("wrong parity", [avi()], {"hdmi-bch": "error"}, "subpacket 2 of a packet of type 0x82"),
        (None, [avi(off=1)], {"hdmi-checksum": "error"}, "0x68, and its bytes need 0x67"),
        (None, [avi(4)], {"hdmi-vic": "error"}, "1280x720@60, but the link sends 64x12"),
        (None, [avi(170)], {"hdmi-vic": "error"}, "names no mode"),
    ],
)
@pytest.mark.parametrize("bits", [1, 2])
def test_a_fault_is_named_alone_and_the_picture_is_still_shown(
    bits, fault, packets, expected, words
):
    seen, pictures = link(bits, packets=packets)(fault, "noise")
    assert grades(seen) == expected and shows(pictures)
    assert words in faults(seen)[next(iter(expected))].message


@pytest.mark.parametrize("polarity", "+-")
@pytest.mark.parametrize(("bits", "note"), [(2, "top one first"), (10, "top bit first")])
def test_ports_of_several_bits_may_have_the_top_one_first(polarity, bits, note):
    words = dvi(Raster(TINY.across, TINY.down, polarity=polarity).frame(NOISE))
    for offset in range(10 if bits == 2 else 1):
        frame, widths = ports(words, bits, offset=offset, clock_at="none")
        turned = (n - n % bits + bits - 1 - n % bits for n in range(3 * bits))
        lanes = sum((frame["lanes"] >> n & 1) << to for n, to in enumerate(turned))
        rows = played({"lanes": lanes}, start=0.4)
        seen, pictures = fed(rows, widths, np.arange(len(rows["lanes"])), step=200 * 10 // bits)
        assert not grades(seen) and shows(pictures) and note in seen.notes[0]


def test_an_encoder_that_never_uses_xnor_sends_illegal_symbols():
    assert grades(seen_of(dvi(PINS, "only xor"), 1)[0])["tmds-symbol"] == "error"


def test_dc_balance_is_graded_by_the_drift_along_a_line():
    def drift(fault, picture):
        seen, pictures = seen_of(dvi(TINY.frame(picture), fault))
        assert shows(pictures, picture)
        return [(f.severity, f.measured) for f in seen.findings if f.rule == "tmds-dc-balance"]

    assert drift(None, NOISE) == []
    assert drift("never inverts", 0 * NOISE) == [("error", 64 * 8)]  # 0100000000 for ever.
    patch = np.where(np.arange(64)[:, None] < 4, 0, 0 * NOISE + 0x10)  # 0x10 is 0111110000.
    assert drift("never inverts", patch) == [("warning", 4 * 8)]
    assert [severity for severity, _ in drift("keeps its count", NOISE)] == ["note"]


@pytest.mark.parametrize(
    ("lane", "row", "word", "rule", "words"),
    [
        (2, FIRST_PIXEL + 5, 0b0101010101, "tmds-symbol", "lane 2 sends 0101010101"),
        (1, FIRST_PIXEL + 5, TOKENS[0], "tmds-control", "lane 1 sends a control token while"),
        (0, FIRST_PIXEL - 40, 0b1101010110, "tmds-control", "1101010110 in blanking"),
    ],
)
@pytest.mark.parametrize("bits", [1, 10])
def test_one_wrong_word_is_found_at_its_cycle(bits, lane, row, word, rule, words):
    sent = dvi(PINS)
    sent[lane, row] = word
    found = faults(seen_of(sent, bits)[0])[rule]
    assert found.severity == "error" and words in found.message
    assert abs(found.cycle * bits / 10 - row) <= 1.5


@pytest.mark.parametrize(
    ("lane", "row", "word", "rule", "words"),
    [
        (1, 9, 0x100, "hdmi-island", "no word of TERC4"),
        (2, 1, 0x2CC, "hdmi-guard-band", "island begins without"),
        (1, 35, 0x2E2, "hdmi-guard-band", "island ends without"),
        (2, -8, TOKENS[0], "hdmi-preamble", "a data island follows 7 words"),
    ],
)
def test_one_wrong_word_of_an_island(lane, row, word, rule, words):
    sent = hdmi(PINS, [avi()])
    sent[lane, ISLAND_AT + row] = word
    seen, pictures = seen_of(sent)
    assert grades(seen)[rule] == "error" and words in faults(seen)[rule].message and pictures


def test_an_islands_guard_band_that_is_wrong_on_lane_0_alone_is_a_warning():
    sent = hdmi(PINS, [avi()])
    sent[0, ISLAND_AT + 1] = 0x263  # The syncs are right, and the two bits above them are low.
    assert grades(seen_of(sent)[0]) == {"hdmi-guard-band": "warning"}


def test_a_balanced_word_with_the_wrong_bit_9_is_a_warning():
    sent = dvi(TINY.frame(0 * NOISE + 0x10))
    sent[1, FIRST_PIXEL] = 0b1100001111  # It decodes as 0111110000 does.
    seen, pictures = seen_of(sent)
    assert grades(seen) == {"tmds-symbol": "warning"} and shows(pictures, 0 * NOISE + 0x10)
    assert "bit 9 must be" in faults(seen)["tmds-symbol"].cause


def test_a_clock_lane_may_start_out_of_step_but_not_slip_later():
    frame, widths = ports(dvi(PINS), 2)

    def slipped_at(row):
        rows = played(frame)
        rows["lane_clock"][:row] = rows["lane_clock"][1 : row + 1].copy()
        return grades(receive("tmds", rows, widths=widths)[0])

    assert slipped_at(100) == {} and slipped_at(15_000)["tmds-clock"] == "error"


def test_a_picture_that_looks_like_guard_bands_is_still_dvi():
    picture = 0 * NOISE + np.uint8([0xAB, 0x55, 0xAB])
    seen, pictures = seen_of(dvi(TINY.frame(picture)), 1)
    assert not grades(seen) and shows(pictures, picture)


def test_syncs_go_on_within_an_island():
    seen, pictures = seen_of(hdmi(PINS, [avi(), ([0] * 3, [0] * 28), ([3, 0, 0], [1] * 28)]))
    assert not grades(seen) and shows(pictures) and " null, " in seen.notes[1]


@pytest.mark.parametrize(
    ("y", "lanes"),
    [
        (2, lambda x: (240 + 0 * x, 81 + 0 * x, 90 + 0 * x)),
        (1, lambda x: (np.where(x % 2, 240, 90), 81 + 0 * x, 0 * x)),
    ],
)
def test_ycbcr_is_shown_as_rgb(y, lanes):
    """BT.601's red is Y 81, Cb 90, Cr 240."""
    sent = np.dstack(lanes(np.mgrid[:12, :64][1])).astype(np.uint8)
    seen, pictures = seen_of(hdmi(TINY.frame(sent), [avi(y=y)]))
    assert not grades(seen) and abs(pictures[0] - np.array([255, 0, 0])).max() <= 1


def test_it_says_that_repeated_pixels_are_all_shown():
    seen, pictures = seen_of(hdmi(PINS, [avi(repeats=2)]))
    assert shows(pictures) and "sent 2 times" in seen.assumptions[-1]


def test_n_must_be_the_inverse_of_p():
    frame, widths = ports(dvi(PINS), 1, clock_at=3)

    def pair(negative):
        rows = played(frame | {"lanes_n": negative})
        seen, pictures = receive("tmds", rows, widths=widths | {"lanes_n": 4})
        assert shows(pictures)
        return [(f.severity, f.message) for f in faults(seen).values() if f.rule == "tmds-pair"]

    assert pair(frame["lanes"] ^ 15) == []
    assert pair(frame["lanes"] ^ 13) == [("error", "N is not the inverse of P on lane 1")]
    assert pair(~frame["lanes"] & 7) == [("warning", "N stands still on the clock lane")]


@pytest.mark.parametrize("clock_at", [None, "none"])
def test_bits_are_found_at_uneven_times_with_lanes_a_part_of_a_bit_apart(clock_at):
    frame, widths = ports(dvi(PINS), 1, offset=4, clock_at=clock_at)
    rows = played(frame, clocks=3)
    rows["lanes"] = rows["lanes"] & 5 | np.roll(rows["lanes"], 1) & 2
    ticks = np.arange(len(rows["lanes"])) * 448.93
    ticks = np.rint(ticks + 3000 * np.sin(ticks / 3e6)).astype(np.int64)  # The clock wanders.
    kept = np.any([np.diff(column, prepend=99) != 0 for column in rows.values()], axis=0)
    seen, pictures = fed({n: c[kept] for n, c in rows.items()}, widths, ticks[kept])
    assert not grades(seen) and shows(pictures)


def test_a_clock_lane_at_another_rate_than_the_bits():
    frame, widths = ports(dvi(PINS), 1)
    rows = played(frame, clocks=8)
    ticks = np.arange(len(rows["lanes"]))
    rows["lane_clock"] = (ticks / 80.6 % 1 < 0.5).astype(np.uint8)
    seen, pictures = fed(rows, widths, ticks, step=30_000)
    assert grades(seen) == {"tmds-clock": "error"} and shows(pictures)


def test_what_a_serializer_sends_as_it_starts_is_not_judged():
    frame, widths = ports(dvi(PINS), 1)
    idle = ports(np.full((3, 900), TOKENS[0]), 1, offset=3)[0]
    noise = np.random.default_rng(0).integers(0, 8, 57, np.uint8)
    rows = {
        name: np.concatenate([0 * idle[name], idle[name], noise % 2 ** widths[name], column])
        for name, column in played(frame, start=0.4).items()
    }
    ticks = np.arange(len(rows["lanes"]))
    seen, pictures = fed(rows, widths, ticks, {"lanes": np.uint8(ticks < 9000) * 7})
    assert not grades(seen) and shows(pictures)
    assert "unknown-pin" in grades(
        fed(rows, widths, ticks, {"lanes": np.uint8(ticks == 50_000)})[0]
    )


@pytest.mark.parametrize("bits", [1, 10])
@pytest.mark.parametrize(
    ("words", "rule", "says"),
    [
        (0 * dvi(PINS), "stuck-pin", "stand still"),
        (dvi(PINS | {"de": 0 * PINS["de"]}), "no-frame", "no pixels"),
        (dvi(PINS | {"de": 1 | PINS["de"]}), "tmds-control", "no lane sends control tokens"),
        (dvi(PINS) * [[1], [0], [1]], "tmds-control", "on lane 1"),
        (dvi(PINS | {"vsync": 1 | PINS["vsync"]}), "stuck-pin", "vsync"),
    ],
)
def test_a_link_with_no_picture_says_why(bits, words, rule, says):
    seen, pictures = seen_of(words, bits, mode=TINY.modeline)
    assert not pictures and grades(seen).keys() <= {rule, "no-frame"}
    assert grades(seen)[rule] == "error" and says in faults(seen)[rule].message


@pytest.mark.parametrize("fault", ["dies", "slips"])
def test_a_link_that_fails_after_its_last_frame(fault):
    frame, widths = ports(dvi(PINS), 1, clock_at="none")
    lanes = played(frame, frames=3, start=0.9)["lanes"]
    lanes = np.append(lanes, lanes[1:9000] * (fault == "slips"))
    seen, pictures = fed({"lanes": lanes}, widths, np.arange(len(lanes)))
    assert shows(pictures) and "tokens stop" in faults(seen)["tmds-control"].message


def test_vsync_at_the_edge_of_the_picture_is_a_warning():
    seen, _ = seen_of(dvi(PINS | {"vsync": np.roll(PINS["vsync"], 22)}))
    assert grades(seen) == {"vsync-alignment": "warning"}


@pytest.mark.parametrize("step", [7, 93, 1000])
def test_the_cuts_between_blocks_change_nothing(step):
    frame, widths = ports(hdmi(PINS, [avi()], "wrong parity"), 10, "late word")
    rows = played(frame, frames=3, start=0.9)
    ticks = np.arange(len(rows["lanes"]))
    (whole, _), (cut, pictures) = (fed(rows, widths, ticks, step=n) for n in (1 << 20, step))
    assert cut.findings == whole.findings != [] and shows(pictures)


def test_an_island_straight_after_the_video_is_no_inverted_lane():
    pins = Raster((64, 70, 10, 30), (12, 2, 2, 3)).frame(NOISE)
    words = hdmi(pins, [avi()])
    for end in np.flatnonzero(np.diff(pins["de"].astype(int)) < 0) + 1:
        words[:, end : end + 44] = hdmi(pins, [avi()], at=end + 8)[:, end : end + 44]
    frame, widths = ports(np.roll(words, -int(np.argmax(pins["de"])), axis=1), 10, None)
    seen, pictures = receive("tmds", played(frame), widths=widths)
    assert grades(seen) == {"hdmi-preamble": "warning"} and shows(pictures)
