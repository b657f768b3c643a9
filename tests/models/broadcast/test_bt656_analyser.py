import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.broadcast import Bt656Analyser
from tests.models.broadcast.helpers import rules, stream
from tests.support import step_in_pieces

TINY = "tiny-625i"
F, V = 0x47, 0x2B
"""XORed into an XY, these invert one flag and keep the protection bits right."""


def analyse(data, **options):
    block = Block({"data": np.ravel(data)})
    whole, pieces = Bt656Analyser(**options), Bt656Analyser(**options)
    out = whole.step(block)
    assert step_in_pieces(pieces, block) == out
    assert pieces.finish() == whole.finish()
    return whole, out


def lines(mode=TINY):
    """Three frames as lines of bytes. In tiny-625i, row n + 1 is line n."""
    return stream(mode, 3).reshape(-1, 144)


def flipped(rows, mask, columns=(3, 47), mode=TINY):
    data = lines(mode)
    for column in columns:
        data[rows, column] ^= mask
    return data


@pytest.mark.parametrize(("mode", "bits", "height"), [("525i", 8, 480), ("625i", 10, 576)])
def test_a_good_stream_is_recognised_and_shown(mode, bits, height):
    data = stream(mode, 1.05).astype(np.uint16) << (bits - 8)
    analyser, out = analyse(data, bits=bits)
    assert (analyser.format.name, analyser.finish()) == (mode, ())
    shown = np.stack([out[c][out["de"] == 1] for c in "rgb"], axis=-1)[: 720 * height]
    assert len(shown) == 720 * height
    assert abs(shown[:-720].astype(int) - (255, 0, 0)).max() <= 1


@pytest.mark.parametrize("start", [1, 2, 3, 45, 46, 2000, 4319])
def test_it_may_start_anywhere(start):
    assert analyse(lines().ravel()[start:-start], mode=TINY)[0].finish() == ()


def test_what_the_standard_allows_is_no_fault():
    data = flipped(slice(10, 20), V, mode="tiny-525i")
    data[12, 4:11] = 0, 0xFF, 0xFF, 0x41, 0x05, 0x01, 0x47
    assert analyse(np.append(np.zeros(50, np.uint8), data), mode="tiny-525i")[0].finish() == ()


@pytest.mark.parametrize(
    ("broken", "expected"),
    [
        (lambda: flipped(40, 0x01, [3]), {"corrected-code"}),
        (lambda: flipped(40, 0x03, [3]), {"bad-code"}),
        (lambda: flipped(40, 0x03, [47]), {"bad-code"}),
        (lambda: flipped(40, V, [47]), {"sav"}),
        (lambda: flipped(40, 0x55, [44, 45, 46]), {"sav"}),
        (lambda: flipped(40, 0x10, [61]), {"reserved-value"}),
        (lambda: np.delete(lines(), [10, 11], axis=1), {"line-length"}),
        (lambda: np.delete(lines(), [100, 101], axis=1), {"line-length", "active-length"}),
        (lambda: np.append(lines(), np.full(5000, 0x10)), {"line-length"}),
        (lambda: flipped(23, V), {"v-lines"}),
        (lambda: flipped(29, F), {"f-lines"}),
        (lambda: np.tile(lines()[24], 70), {"f-lines", "no-field"}),
        (lambda: flipped(slice(None), F), {"swapped-fields"}),
        (lambda: lines()[:9], {"no-field"}),
        (lambda: lines() >> 1, {"no-lines"}),
    ],
)
def test_each_fault_is_named(broken, expected):
    assert rules(analyse(broken(), mode=TINY)[0].finish()) == {f"bt656-{r}" for r in expected}


def test_a_finding_says_where():
    (finding,) = analyse(flipped(23, V), mode=TINY)[0].finish()
    assert (finding.line, finding.measured, finding.expected) == (22, 0, 1)
    (finding,) = analyse(flipped(slice(10, 13), 0x10, [61]), mode=TINY)[0].finish()
    assert (finding.line, finding.cycle, finding.count) == (9, 1501, 3)


def test_other_widths_are_refused():
    with pytest.raises(InputError, match="word width 12"):
        Bt656Analyser(bits=12)
