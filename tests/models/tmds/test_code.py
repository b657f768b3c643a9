"""The code and the packets, against the standards as the senders of the tests work them out."""

import numpy as np
import pytest

from frontporch.models import Block
from frontporch.models.errors import InputError
from frontporch.models.tmds import Packet, TmdsEncoder, TmdsTxModel, avi_infoframe, code, decode
from frontporch.models.tmds.infoframe import judge_vic
from frontporch.models.tmds.packets import from_nibbles, to_nibbles
from frontporch.models.video import parse_mode
from tests.tb.interfaces import tmds_senders
from tests.tb.interfaces.senders import painted


def test_the_encoder_is_the_standards_however_it_is_cut():
    rng = np.random.default_rng(0)
    pixels, de = rng.integers(0, 256, 40_000, np.uint8), rng.random(40_000) < 0.99
    control, encode = rng.integers(0, 4, 40_000), TmdsEncoder()
    parts = np.split(np.arange(40_000), [0, 1, 3, 10, 4000, 4097])
    words = np.concatenate([encode(pixels[rows], de[rows], control[rows]) for rows in parts])
    assert np.array_equal(words, tmds_senders.lane(pixels, de, control))
    assert np.array_equal(decode(words)[de], pixels[de])
    assert len(set(words[de])) == len(np.unique(code.CHOICES)) == 460  # As DVI 1.0 counts them.


def test_black_is_the_well_known_pair_of_words():
    assert TmdsEncoder()(np.zeros(3, np.uint8), np.ones(3)).tolist() == [0x100, 0x3FF, 0x100]


def test_a_packet_goes_to_nibbles_and_back_and_any_wrong_bit_is_seen():
    packet = Packet(bytes(range(200, 203)), bytes(range(7, 35)))
    nibbles = to_nibbles(packet)
    assert np.array_equal(nibbles[0] >> 2, tmds_senders.with_parity(packet.header))
    data, wrong = from_nibbles(nibbles[:, None])
    assert bytes(data[0]) == packet.header + packet.body and not wrong.any()
    flips = np.eye(32, dtype=np.uint8)[None] * np.array([0, 0, 8])[:, None, None]
    assert (from_nibbles(nibbles[:, None] ^ flips)[1] == [0, 0, 0, 0, 1]).all()


def test_the_hdmi_transmitter_sends_what_the_standard_lays_out():
    pins = tmds_senders.TINY.frame(painted("noise", 64, 12))
    model = TmdsTxModel(packets=[avi_infoframe(4)], vsync_level=0)
    twice = Block({name: np.tile(column, 2) for name, column in pins.items()})
    lanes = np.concatenate([model.step(part)["lanes"] for part in twice.split(37)])
    expected = tmds_senders.hdmi(pins, [tmds_senders.avi(4)], at=12)
    sent = np.roll(lanes, -model.latency)[len(pins["de"]) :][: -model.latency]
    assert np.array_equal([sent >> 10 * n & 1023 for n in range(3)], expected[:, : len(sent)])


def test_packets_that_do_not_fit_are_refused():
    with pytest.raises(InputError, match="header of 3"):
        Packet(b"\x82")
    with pytest.raises(InputError, match="an island takes 18"):
        TmdsTxModel(packets=[avi_infoframe()] * 19)
    model = TmdsTxModel(packets=[avi_infoframe()] * 18, vsync_level=0)
    with pytest.raises(InputError, match="send fewer"):
        model.step(Block(tmds_senders.TINY.frame(0)))


@pytest.mark.parametrize(
    ("vic", "modeline", "severity"),
    [
        (4, "74.25 1280 1390 1430 1650 720 725 730 750 +hsync +vsync", None),
        (4, "74.176 1280 1390 1430 1650 720 725 730 750 +hsync +vsync", None),
        (0, "74.25 1280 1390 1430 1650 720 725 730 750 +hsync +vsync", None),
        (8, "27 1440 1478 1602 1716 240 245 248 263 -hsync -vsync", None),
        (4, "74.25 1280 1390 1430 1650 720 725 730 750 -hsync +vsync", "warning"),
        (4, "74.25 1280 1391 1431 1650 720 725 730 750 +hsync +vsync", "warning"),
        (19, "74.25 1280 1390 1430 1650 720 725 730 750 +hsync +vsync", "error"),
        (16, "74.25 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync", "error"),
    ],
)
def test_the_vic_is_held_against_the_timing(vic, modeline, severity):
    found = [(f.rule, f.severity) for f in judge_vic(vic, parse_mode(modeline))]
    assert found == ([("hdmi-vic", severity)] if severity else [])


def test_a_porch_that_another_rule_reports_is_not_told_again():
    shifted = parse_mode("25.2 640 655 751 800 480 490 492 525 -hsync -vsync")
    assert len(list(judge_vic(1, shifted))) == 1
    assert not list(judge_vic(1, shifted, parse_mode("640x480@60")))
