import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.camera_link import (
    PIXEL_FORMATS,
    CameraLinkPackModel,
    CameraLinkUnpackModel,
    FrameGrabber,
    frame_words,
)
from tests.support import random_cuts


def grab(text, **options):
    """One word a character: `.` idle, `f` FVAL, `l` with LVAL, a digit with DVAL, `!` no FVAL."""
    block = Block(
        {
            "fval": [c not in ".!" for c in text],
            "lval": [c not in ".f" for c in text],
            "dval": [c != "l" for c in text],
            "tap1": [int(c) if c.isdigit() else 99 for c in text],
        }
    )
    grabber = FrameGrabber(**options)
    for piece in random_cuts(block):
        grabber.feed(piece)
    return [f.tolist() for f in grabber.frames], [
        f.rule for f in grabber.finish() for _ in range(f.count)
    ]


def test_only_words_with_all_three_flags_count():
    assert grab(".f1l2f34lf..ff.56.") == ([[[1, 2], [3, 4]], [[5, 6]]], [])
    assert grab("123l456.", words_per_pixel=3) == ([[[[1, 2, 3], [4, 5, 6]]]], [])


def test_broken_framing():
    assert grab("12f3f456.") == ([[[1, 2], [3, 0], [4, 5]]], ["camera-link-line-length"] * 2)
    assert grab("fllf.") == ([], ["camera-link-line-length"])
    assert grab("1234.", words_per_pixel=3)[1] == ["camera-link-partial-pixel"]
    assert grab(".!!.") == ([], ["camera-link-line-outside-frame"])
    assert grab("12f3") == ([], ["camera-link-unfinished-frame"])


def test_taps_are_neighbours_from_the_left():
    line, _ = frame_words([[1, 2, 3, 4]], "12x2", blank_cycles=1)
    assert (line["tap1"].tolist(), line["tap2"].tolist()) == ([0, 1, 3], [0, 2, 4])


@pytest.mark.parametrize(("name", "words"), [*((name, 1) for name in PIXEL_FORMATS), ("16x1", 3)])
def test_a_picture_survives(name, words):
    shape = (4, 6, 3) if name == "rgb24" or words == 3 else (4, 6)
    picture = np.random.default_rng(0).integers(0, 1 << PIXEL_FORMATS[name].bits, shape)
    pack, unpack = CameraLinkPackModel(pixel_format=name), CameraLinkUnpackModel(pixel_format=name)
    grabber = FrameGrabber(name, words_per_pixel=words)
    for block in frame_words(picture, name, words_per_pixel=words):
        link = pack.step(block).select(rxout="txin") | {"rst": 0}
        grabber.feed(unpack.step(link))
    assert grabber.finish() == []
    assert np.array_equal(grabber.frames.pop(), picture)


@pytest.mark.parametrize(
    ("picture", "name", "words", "message"),
    [
        ([[1, 2, 3]], "8x2", 1, "multiple of 2"),
        ([[256]], "8x1", 1, "0 to 255"),
        ([[1, 2, 3]], "rgb24", 1, r"use \(lines, pixels, 3\)"),
        ([[[1, 2, 3]]], "8x3", 3, "several taps"),
    ],
)
def test_bad_pictures(picture, name, words, message):
    with pytest.raises(InputError, match=message):
        frame_words(picture, name, words_per_pixel=words)
