import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frontporch.models import Block, InputError
from frontporch.models import channel_link as link
from frontporch.rtl import make_core
from frontporch.tb.bench.stimulus import random_inputs
from tests.support import step_in_pieces

# Figure 13 of the DS90CR281's family: the TxIN bit in each slot of each lane.
FIGURE = [
    [7, 6, 4, 3, 2, 1, 0],
    [18, 15, 14, 13, 12, 9, 8],
    [26, 25, 24, 22, 21, 20, 19],
    [23, 17, 16, 11, 10, 5, 27],
]
CLOCK = [1, 1, 0, 0, 0, 1, 1]


def wires(words):
    return [sum((w >> FIGURE[n][s] & 1) << n for n in range(4)) for w in words for s in range(7)]


def receive(lanes, clock, pwrdn_n=1):
    pins = Block({"bit_rst": 0, "rxin": lanes, "rxclk_in": clock, "pwrdn_n": pwrdn_n})
    return link.ChannelLinkRxModel().step(
        Block({n: c.astype(np.uint8) for n, c in pins.columns.items()})
    )


def test_each_bit_travels_where_the_figure_says():
    words = [1 << bit for bit in range(28)]
    pins = Block({"rst": 0, "bit_rst": np.zeros((29, 7), int), "txin": [*words, 0], "pwrdn_n": 1})
    sent = link.ChannelLinkTxModel().step(pins).cut(1)
    assert sent["txout"].ravel().tolist() == wires(words)
    assert sent["txclk_out"].tolist() == [CLOCK] * 28


@pytest.mark.parametrize("phase", range(7))
def test_the_receiver_finds_the_words_from_any_phase(phase):
    words = [0] * 10 + [1 << bit for bit in range(28)] + [0] * 4
    seen = receive(wires(words)[phase:], (CLOCK * len(words))[phase:])
    strobed = (np.diff(seen["rxclk_out"], prepend=0) == 1) & (seen["locked"] == 1)
    assert [word for word in seen["rxout"][strobed].tolist() if word] == words[10:38]


def test_a_receiver_that_is_powered_down_holds_its_last_word():
    words = list(range(1, 41))
    seen = receive(wires(words), CLOCK * 40, pwrdn_n=np.arange(280) < 140).cut(160)
    assert set(seen["rxout"].tolist()) == {18}
    assert not seen["locked"].any()
    assert not seen["rxclk_out"].any()


@pytest.mark.parametrize(
    ("pixel_map", "colour", "bits"),
    [
        ("vesa-24", "r", [0, 1, 2, 3, 4, 6, 27, 5]),
        ("vesa-24", "g", [7, 8, 9, 12, 13, 14, 10, 11]),
        ("vesa-24", "b", [15, 18, 19, 20, 21, 22, 16, 17]),
        ("jeida-24", "r", [27, 5, 0, 1, 2, 3, 4, 6]),
        ("jeida-24", "g", [10, 11, 7, 8, 9, 12, 13, 14]),
        ("jeida-24", "b", [16, 17, 15, 18, 19, 20, 21, 22]),
        ("jeida-18", "g", [None, None, 6, 7, 8, 9, 10, 11]),
    ],
)
def test_pixel_maps_each_way(pixel_map, colour, bits):
    ones, words = [1 << n for n in range(8)], [0 if bit is None else 1 << bit for bit in bits]
    pixel = Block(dict.fromkeys(["r", "g", "b", "hsync", "vsync", "de"], 0) | {colour: ones})
    assert link.ChannelLinkPackModel(pixel_map=pixel_map).step(pixel)["word"].tolist() == words
    back = link.ChannelLinkUnpackModel(pixel_map=pixel_map).step(Block({"word": words}))
    assert back[colour].tolist() == [one * bool(w) for one, w in zip(ones, words, strict=True)]


@pytest.mark.parametrize(("order", "tap"), [(7, 6), (15, 14), (23, 18), (31, 28)])
def test_prbs_is_the_shift_register_of_its_polynomial(order, tap):
    bits = [1] * order
    for _ in range(21 * 50):
        bits.append(bits[-order] ^ bits[-tap])
    words = [sum(b << n for n, b in enumerate(bits[order + 21 * k :][:21])) for k in range(50)]
    generator = link.PrbsGeneratorModel(width=21, order=order)
    assert generator.step(Block({"rst": [0] * 50}))["word"].tolist() == words

    def checked(words):
        return link.PrbsCheckerModel(width=21, order=order).step(Block({"rst": 0, "word": words}))

    assert (checked(words)["locked"][-1], checked(words)["errors"][-1]) == (1, 0)
    assert checked([*words[:30], words[30] ^ 1, *words[31:]])["errors"][-1] >= 1
    assert not checked([0] * 50)["locked"].any()


@given(st.sampled_from(["7x", "ddr", "serdes"]), st.integers(0, 1000))
def test_block_cuts_do_not_matter(stage, seed):
    rng = np.random.default_rng(seed)
    for name, model in (("tx", link.ChannelLinkTxModel), ("rx", link.ChannelLinkRxModel)):
        core = make_core(f"channel_link_{name}", stage=stage)
        pins = Block.join(random_inputs(rng, core, 420, reset_every=150))
        pins |= {"pwrdn_n": rng.random(420) > 0.01}
        if name == "rx":
            clock = {"7x": CLOCK * 60, "ddr": [CLOCK] * 420, "serdes": [0b1100011] * 420}[stage]
            pins |= {"rxclk_in": np.array(clock, np.uint8)}
        assert step_in_pieces(model(stage=stage), pins, seed) == model(stage=stage).step(pins)


def test_a_width_that_no_part_has_is_refused():
    with pytest.raises(InputError, match="link width 24; use one of: 28, 21"):
        link.ChannelLinkTxModel(width=24)
