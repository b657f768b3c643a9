"""Likely causes in streams of cycles and in pictures, on data that is corrupted in known ways."""

import numpy as np
import pytest

from frontporch.models import Block
from frontporch.models.video import make_card
from frontporch.tb import Run, Scoreboard
from frontporch.tb.compare.frames import FrameKeeper
from frontporch.tb.results.output import Output

NOISE = np.random.default_rng(1).integers(0, 256, (24, 40, 3), np.uint8)
CARD = make_card(96, 64)

# The colour bits in each lane, slot 0 first, from Linux's lvds-data-mapping. "--" is a control.
VESA = "g0 r5 r4 r3 r2 r1 r0 b1 b0 g5 g4 g3 g2 g1 -- -- -- b5 b4 b3 b2 -- b7 b6 g7 g6 r7 r6"
JEIDA = "g2 r7 r6 r5 r4 r3 r2 b3 b2 g7 g6 g5 g4 g3 -- -- -- b7 b6 b5 b4 -- b1 b0 g1 g0 r1 r0"

# Full-range Y, Cb and Cr from RGB: ITU-R BT.601 and BT.709.
BT601 = np.array([[0.299, 0.587, 0.114], [-0.1687, -0.3313, 0.5], [0.5, -0.4187, -0.0813]])
BT709 = np.array([[0.2126, 0.7152, 0.0722], [-0.1146, -0.3854, 0.5], [0.5, -0.4542, -0.0458]])


def over_link(pixels, sent, read, lanes=(0, 1, 2, 3), slots=range(7), invert=()):
    sent, read = (np.reshape(layout.split(), (4, 7)) for layout in (sent, read))
    result = np.zeros_like(pixels)
    for (lane, slot), to in np.ndenumerate(read):
        source = sent[lanes[lane], slots[slot]]
        if to != "--":
            bit = 0 if source == "--" else pixels[..., "rgb".index(source[0])] >> int(source[1]) & 1
            result[..., "rgb".index(to[0])] |= (bit ^ (lane in invert)) << int(to[1])
    return result


def codes(values):
    return values.round().clip(0, 255).astype(np.uint8)


def encoded(pixels, matrix, limited=False):
    steps, black = (np.array([219, 224, 224]) / 255, 16) if limited else (1, 0)
    return codes(pixels @ matrix.T * steps + [black, 128, 128])


def decoded(ycbcr, matrix):
    return codes((ycbcr - np.array([0, 128, 128])) @ np.linalg.inv(matrix).T)


def mirrored_bits(values):
    return np.packbits(np.unpackbits(values[..., None], axis=-1)[..., ::-1], axis=-1)[..., 0]


def only(channel, corrupt):
    return lambda p: np.where(np.arange(3) == channel, corrupt(p), p)


def brief(cause):
    assert cause is None or cause.endswith(" every mismatch)")
    return cause and cause.rpartition(" (")[0]


def of_cycles(expected, observed, inputs=None, **options):
    board = Scoreboard("dut", **options)
    board.expect(Block(expected), inputs and Block(inputs))
    board.observe(observed if isinstance(observed, Block) else Block(observed))
    [finding] = board.finish()
    return brief(finding.cause)


def of_pixels(expected, observed, names="rgb"):
    ours, theirs = (dict(zip(names, p.reshape(-1, 3).T, strict=True)) for p in (expected, observed))
    return of_cycles(ours, theirs)


def of_frames(expected, *frames, **options):
    keeper = FrameKeeper(Run(name="dut"), Output(None), expected, **options)
    for frame in frames:
        keeper.add(frame)
    [finding] = keeper.finish()
    return brief(finding.cause)


COLOUR_FAULTS = {
    "red and blue are swapped": lambda p: p[..., ::-1],
    "red and green are swapped": lambda p: p[..., [1, 0, 2]],
    "the channels are in the order green, blue, red": lambda p: p[..., [1, 2, 0]],
    "the bits of red, green and blue are in reverse order": mirrored_bits,
    "the bits of green are in reverse order": only(1, mirrored_bits),
    "bit 3 of blue is stuck at 0": only(2, lambda p: p & 0xF7),
    "bit 7 of red is stuck at 1": only(0, lambda p: p | 0x80),
    "bits 1 and 4 of red are stuck at 1": only(0, lambda p: p | 0x12),
    "bits 0 and 1 of red are swapped": only(0, lambda p: p & 0xFC | (p & 1) << 1 | p >> 1 & 1),
    "green is stuck at 0": only(1, lambda p: p * 0),
    "red, green and blue are inverted": lambda p: 255 - p,
    "only 18 of the 24 bits arrive: each colour loses its low two bits": lambda p: p // 4 * 4,
    "only 18 of the 24 bits arrive: each colour loses its top two bits": lambda p: p % 64 * 4,
    "the pixels are sent in the VESA map, and read as JEIDA": lambda p: over_link(p, VESA, JEIDA),
    "the pixels are sent in the JEIDA map, and read as VESA": lambda p: over_link(p, JEIDA, VESA),
    "lanes 0 and 1 are swapped": lambda p: over_link(p, VESA, VESA, lanes=(1, 0, 2, 3)),
    "lanes 1 and 3 are swapped": lambda p: over_link(p, JEIDA, JEIDA, lanes=(0, 3, 2, 1)),
    "lane 1 is inverted, as when + and - are crossed": lambda p: over_link(
        p, VESA, VESA, invert=[1]
    ),
    "the slots of each lane are in reverse order": lambda p: over_link(
        p, VESA, VESA, slots=range(6, -1, -1)
    ),
    "Cb and Cr are swapped": lambda p: decoded(encoded(p, BT709)[..., [0, 2, 1]], BT709),
    "the colours are made with the BT.601 matrix, and read as BT.709": lambda p: decoded(
        encoded(p, BT601), BT709
    ),
    "the colours are made with the BT.709 matrix, and read as BT.601": lambda p: decoded(
        encoded(p, BT709), BT601
    ),
    "the codes are of limited range where full range is expected": lambda p: decoded(
        encoded(p, BT709, limited=True), BT709
    ),
    "the codes are of full range where limited range is expected": lambda p: codes(
        (p - 16.0) * 255 / 219
    ),
    "red and blue are swapped, and bit 2 of green is stuck at 0": lambda p: (
        p[..., ::-1] & np.uint8([255, 251, 255])
    ),
}


@pytest.mark.parametrize("cause", COLOUR_FAULTS)
def test_a_fault_of_the_colours_is_named_in_cycles_and_in_pictures(cause):
    corrupt = COLOUR_FAULTS[cause]
    assert of_pixels(NOISE, corrupt(NOISE)) == cause
    assert of_frames(CARD, corrupt(CARD)) == cause


@pytest.mark.parametrize("cause", COLOUR_FAULTS)
def test_one_pixel_that_does_not_fit_refutes_a_cause(cause):
    observed = COLOUR_FAULTS[cause](NOISE).copy()
    observed[17, 23] += 100
    assert of_frames(NOISE, observed) is None


@pytest.mark.parametrize(
    ("observed", "cause"),
    [
        (encoded(NOISE, BT709)[..., [0, 2, 1]], "Cb and Cr are swapped"),
        (encoded(NOISE, BT601), "the colours are made with the BT.601 matrix, and read as BT.709"),
        (
            encoded(NOISE, BT709, True),
            "the codes are of limited range where full range is expected",
        ),
    ],
)
def test_faults_of_a_ycbcr_bus(observed, cause):
    assert of_pixels(encoded(NOISE, BT709), observed, ("y", "cb", "cr")) == cause


def shifted(pixels, down, right):
    padded = np.pad(pixels, [(60, 60), (60, 60), (0, 0)])
    return padded[60 - down :, 60 - right :][: len(pixels), : pixels.shape[1]]


@pytest.mark.parametrize(
    ("observed", "cause"),
    [
        (shifted(CARD, 0, 1), "the picture is shifted right by 1 pixel"),
        (shifted(CARD, -3, 0), "the picture is shifted up by 3 lines"),
        (shifted(CARD, 1, -20), "the picture is shifted left by 20 pixels and down by 1 line"),
        (np.roll(CARD, 2, axis=1), "the picture is shifted right by 2 pixels"),
        (only(1, lambda p: shifted(p, 0, 1))(CARD), "green is shifted right by 1 pixel"),
        (CARD[::-1], "the picture is upside down"),
        (CARD[:, ::-1], "the picture is mirrored left to right"),
        (CARD[::-1, ::-1], "the picture is turned by 180 degrees"),
        (
            CARD.reshape(32, 2, 96, 3)[:, ::-1].reshape(CARD.shape),
            "the odd and even lines are swapped, as by fields in the wrong order",
        ),
        (shifted(CARD, 0, 1)[..., ::-1], None),
        (mirrored_bits(CARD[..., ::-1]), None),
    ],
)
def test_faults_of_a_pictures_geometry(observed, cause):
    assert of_frames(CARD, observed) == cause


def test_a_thing_that_is_missing_has_not_been_shifted_out_of_the_picture():
    expected = np.full_like(CARD, 70)
    expected[20:30, -5:] = 200, 10, 90
    assert of_frames(expected, np.full_like(CARD, 70)) is None


def test_a_cause_must_fit_every_wrong_frame():
    assert of_frames(CARD, CARD[::-1], CARD, CARD[::-1]) == "the picture is upside down"
    assert of_frames(CARD, CARD[::-1], CARD[:, ::-1]) is None
    keeper = FrameKeeper(Run(name="dut"), Output(None), CARD)
    keeper.add(CARD[::-1])
    keeper.add(CARD[1:])
    assert [finding.cause for finding in keeper.finish()] == [None, None]


def test_causes_at_the_designs_depth():
    top = NOISE & 0xF0
    reverse = "the bits of red, green and blue are in reverse order"
    assert of_frames(NOISE, mirrored_bits(top) << 4, bits=4) == reverse
    assert (
        of_frames(NOISE, only(0, lambda p: p | 0x10)(top), bits=4) == "bit 0 of red is stuck at 1"
    )
    assert of_frames(NOISE, NOISE[..., ::-1], bits=1) == "red and blue are swapped"
    assert of_frames(NOISE, NOISE[..., ::-1], bits=(5, 6, 5)) == "red and blue are swapped"
    deep = NOISE.astype(np.uint16) << 2 | 1
    assert (
        of_frames(NOISE, only(2, lambda p: p | 512)(deep), bits=10) == "bit 9 of blue is stuck at 1"
    )
    assert of_frames(NOISE, mirrored_bits(NOISE).astype(np.uint16) | 512, bits=10) == reverse


def test_causes_within_a_tolerance():
    rough = codes(CARD + np.random.default_rng(2).uniform(-2, 2, CARD.shape))
    assert of_frames(CARD, rough[..., ::-1], tolerance=2) == "red and blue are swapped"
    assert of_frames(CARD, shifted(rough, 2, 0), tolerance=2).endswith("down by 2 lines")


def test_rounding_errors_in_greys_are_no_wrong_matrix():
    greys = NOISE[..., [0, 0, 0]]
    assert (
        of_frames(greys, codes(greys + np.random.default_rng(3).uniform(-1, 1, greys.shape)))
        is None
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_corruption_has_no_cause(seed):
    rng = np.random.default_rng(seed)
    observed = CARD.copy().reshape(-1)
    places = rng.choice(observed.size, [1, 2, 5, 300, observed.size, 3][seed % 6], replace=False)
    observed[places] ^= rng.integers(1, 256, len(places), np.uint8) if seed < 6 else 4
    if len(places) == observed.size and seed >= 6:  # Or else bit 2 would simply be inverted.
        observed[::2] ^= 4
    assert of_frames(CARD, observed.reshape(CARD.shape)) is None
    assert of_pixels(CARD, observed) is None


SYNC = (np.arange(3000) % 52 > 4).astype(np.uint8)
DATA = np.random.default_rng(4).integers(0, 1 << 12, 3000, np.uint16)


@pytest.mark.parametrize(
    ("observed", "cause"),
    [
        ({"hsync": np.roll(SYNC, 1)}, "hsync is 1 cycle late"),
        ({"hsync": np.roll(SYNC, -17)}, "hsync is 17 cycles early"),
        ({"hsync": np.roll(SYNC, 2), "q": np.roll(DATA, 2)}, "hsync and q are 2 cycles late"),
        ({"q": np.roll(DATA, 104)}, "q is 104 cycles (2 lines) late"),
        ({"hsync": 1 - SYNC}, "hsync is inverted"),
        ({"hsync": 1}, "hsync is stuck at 1"),
        ({"hsync": DATA, "q": SYNC}, "hsync and q are swapped"),
        ({"q": DATA | 1024}, "bit 10 of q is stuck at 1"),
        ({"hsync": 1 - SYNC, "q": np.roll(DATA, 1)}, "hsync is inverted, and q is 1 cycle late"),
        ({"hsync": SYNC & np.roll(SYNC, 1)}, None),
        ({"q": np.roll(DATA, 1) | 1024}, None),
        ({"hsync": 1 - SYNC, "q": DATA + 1}, None),
        ({"q": DATA + 0.5}, None),
    ],
)
def test_faults_of_plain_signals(observed, cause):
    expected = {"hsync": SYNC, "q": DATA}
    assert of_cycles(expected, expected | observed, locate=lambda n: (0, *divmod(n, 52))) == cause


def test_unknown_outputs():
    expected, ones = {"q": DATA}, np.full_like(DATA, 0xFFF)
    assert "q is always X or Z" in of_cycles(expected, Block({"q": DATA * 0}, {"q": ones}))
    ones[1:] = 0
    assert "q is X or Z at times" in of_cycles(expected, Block(expected, {"q": ones}))
    assert of_cycles(expected, Block({"q": DATA + 1}, {"q": ones})) is None


def test_a_reset_excuses_only_the_cycles_next_to_it():
    rst = (np.arange(3000) % 700 == 699).astype(np.uint8)
    late = np.roll(np.where(rst, 0, DATA), 1)
    assert of_cycles({"q": DATA}, {"q": late}, {"rst": rst}) == "q is 1 cycle late"
    assert of_cycles({"q": DATA}, {"q": late}) is None
    assert of_cycles({"q": DATA * 0}, {"q": np.roll(rst, 1)}, {"rst": rst}) is None


SLOTS = np.random.default_rng(5).integers(0, 16, (300, 7), np.uint8)


@pytest.mark.parametrize(
    ("observed", "cause"),
    [
        (SLOTS[:, ::-1], "the slots of each lane are in reverse order"),
        (SLOTS ^ 5, "lanes 0 and 2 are inverted, as when + and - are crossed"),
        (SLOTS & 7, "lane 3 is stuck at 0"),
        (
            SLOTS | np.uint8([0, 0, 0, 0, 0, 2, 0]),
            "bit 9 of the word, in slot 5 of lane 1, is stuck at 1",
        ),
        (np.roll(SLOTS, -2), "txout is 2 slots early"),
        (np.roll(SLOTS, 7), "txout is 1 cycle late"),
        (SLOTS[:, ::-1] ^ 1, None),
    ],
)
def test_faults_on_the_wire(observed, cause):
    assert of_cycles({"txout": SLOTS}, {"txout": observed}) == cause


@pytest.mark.parametrize("glitch", [None, 70_000, 150_000, 299_999])
def test_a_cause_is_tried_on_the_good_cycles_before_and_on_all_after(glitch):
    values = np.random.default_rng(6).integers(0, 128, 300_000, np.uint8)
    values[80_000::50] |= 128
    observed = values & 127
    if glitch:
        values[glitch] = observed[glitch] = 255
    cause = of_cycles({"q": values}, {"q": observed})
    assert cause == (None if glitch else "bit 7 of q is stuck at 0")


@pytest.mark.parametrize("seed", range(31))
def test_columns_of_any_name_type_and_shape_are_diagnosed_without_a_false_cause(seed):
    rng = np.random.default_rng(seed)
    names = ["r g b de", "ior iog iob", "y cb cr", "txout oe", "lanes word"][seed % 5].split()
    cycles, expected, observed, widths = rng.choice([1, 2, 60]), {}, {}, {}
    for name in names:
        width = widths[name] = int(rng.choice([1, 4, 8, 8, 10, 21, 28, 64]))
        shape = (cycles, *[(), (), (), (7,), (2, 3)][rng.integers(5) * (seed % 3 == 0)])
        for side in (expected, observed):
            kind = np.int64 if rng.integers(3) == 0 else np.min_scalar_type((1 << width) - 1)
            side[name] = rng.integers(0, 1 << width, shape, np.uint64).astype(kind)
    inputs = {"rst": np.zeros(cycles, np.uint8), "de": 1, **dict.fromkeys("rgb", 7)}
    cause = of_cycles(expected, observed, inputs, widths=widths if seed % 2 else None)
    assert cause is None or cycles < 60
