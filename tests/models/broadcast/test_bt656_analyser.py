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
        (lambda: np.tile(lines()[24], 70), {"f-lines", "v-lines"}),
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


XY = np.uint8([[[0x80, 0x9D], [0xAB, 0xB6]], [[0xC7, 0xDA], [0xEC, 0xF1]]])
"""BT.656's table, by F, V and H."""


def standard(total, words, *, f=None, v=None, frames=2):
    """Grey frames from BT.656's tables. Row n + 9 is line n. `f` and `v` hold those flags still."""
    line = (np.arange(frames * total + 20) - 10) % total + 1
    if total == 525:
        flags = (line < 4) | (line > 265), (line < 20) | (line > 263) & (line < 283)
    else:
        flags = line > 312, (line < 23) | (line > 310) & (line < 336) | (line > 623)
    data = np.tile(np.uint8([0x80, 0x10]), (len(line), words // 2))
    data[~flags[1], -1439::2] = 0x7E
    f, v = (flag * 1 if held is None else held for flag, held in zip(flags, (f, v), strict=True))
    for start, h in ((0, 1), (words - 1444, 0)):
        data[:, start : start + 3], data[:, start + 3] = (0xFF, 0, 0), XY[f, v, h]
    return data


def shown_lines(out):
    """How many lines of picture are shown. They must all be grey."""
    grey = out["g"][out["de"] == 1].reshape(-1, 720)
    assert (grey == 128).all()
    return len(grey)


@pytest.mark.parametrize(("total", "words", "due"), [(625, 1716, 1728), (525, 1760, 1716)])
def test_the_lines_tell_the_format_whatever_their_length(total, words, due):
    analyser, out = analyse(standard(total, words, frames=1))
    (found,) = analyser.finish()
    assert (found.rule, found.measured, found.expected) == ("bt656-line-length", words, due)
    assert (analyser.format.lines, shown_lines(out)) == (total, {525: 480, 625: 576}[total])


@pytest.mark.parametrize(("total", "words"), [(525, 1716), (625, 1728)])
@pytest.mark.parametrize(("flag", "value"), [("f", 0), ("f", 1), ("v", 0), ("v", 1)])
def test_a_stuck_flag_is_named_once_and_the_picture_is_shown(total, words, flag, value):
    analyser = Bt656Analyser()
    out = analyser.step(Block({"data": standard(total, words, **{flag: value}).ravel()}))
    (found,) = analyser.finish()
    assert found.message.startswith(f"{flag.upper()} is stuck at {value}")
    assert shown_lines(out) >= 480


@pytest.mark.parametrize(
    ("area", "text"),
    [
        (np.s_[9 + 311, 1001:1100:2], "line 311 has V = 1"),
        (np.s_[9 + 22, 289::2], "line 22 has V = 1"),
        (np.s_[200, 5:9], "horizontal blanking"),
    ],
)
def test_picture_in_the_blanking_is_a_warning(area, text):
    data = standard(625, 1728, frames=1)
    data[area] = 0x99
    (found,) = analyse(data)[0].finish()
    assert (found.rule, found.severity) == ("bt656-picture-in-blanking", "warning")
    assert text in found.message


def test_data_in_the_blanking_and_half_lines_are_no_fault():
    packet = 0, 0xFF, 0xFF, 0x61, 0x01, 0x02, 0x33, 0x44, 0x5B
    pal, ntsc = standard(625, 1728, frames=1), standard(525, 1716, frames=1)
    teletext = np.random.default_rng(0).choice([0x10, 0xA0], 350).repeat(2)
    pal[[9 + line for line in (6, 7, 22, 318, 335)], 301:1701:2] = teletext
    pal[9 + 2, 288:297] = pal[100, 4:13] = packet
    pal[9 + 23, 289:1000:2] = pal[9 + 623, 1001::2] = 0x10
    ntsc[9 + 10 : 9 + 20, 277::2] = 0xB0
    assert analyse(pal)[0].finish() == analyse(ntsc)[0].finish() == ()


def with_preamble(words, rows=slice(None), ends=(3, 47)):
    """Lines that begin four words before the EAV, with `words` before the XYs at `ends`."""
    data = np.roll(lines(), 4)
    for end in ends:
        data[rows, 4 + end - max(len(words), 3) : 4 + end] = (0x10,) * (3 - len(words)) + words
    return data


REVERSED = np.uint8([int(f"{byte:08b}"[::-1], 2) for byte in range(256)])


@pytest.mark.parametrize(
    ("broken", "bits", "words", "cause"),
    [
        (lambda: with_preamble((0xFF, 0, 0x20, 0)), 8, "FF 00 20 00 ", "1 word too many"),
        (lambda: with_preamble((0xFF, 0)), 8, "as FF 00 ", "1 word short"),
        (lambda: with_preamble((0, 0, 0xFF)), 8, "00 00 FF ", "wrong order"),
        (lambda: with_preamble((0xFF, 0), ends=[3]), 8, "as FF 00 ", "1 word short"),
        (lambda: with_preamble((0xFF, 0), ends=[47]), 8, "as FF 00 ", "1 word short"),
        (lambda: with_preamble((0xFF, 4, 0), 25, [3]), 8, "FF 04 00 9D", None),
        (lambda: with_preamble((0xFF, 4, 0), 25, [47]), 8, "FF 04 00 80", None),
        (lambda: ~lines(), 8, "00 FF FF ", "inverted"),
        (lambda: REVERSED[lines()], 8, "FF 00 00 8F", "reverse order"),
        (lambda: lines(), 10, "0FF 000 000 ", "2 bits too low"),
        (lambda: lines() << 2, 8, "FC 00 00 ", "2 bits too high"),
        (lambda: lines().clip(1, 254), 8, "FE 01 01 ", "clamped"),
        (lambda: lines() | 4, 8, "FF 04 04 ", "bit 2 is stuck at 1"),
    ],
)
def test_a_wrong_code_is_one_finding_that_shows_its_words(broken, bits, words, cause):
    (found,) = analyse(broken()[:100], bits=bits, mode=TINY)[0].finish()
    assert found.severity == "error"
    assert words in found.message
    assert cause in found.cause if cause else found.cause is None


def test_noise_gets_no_cause():
    noise = np.random.default_rng(3).integers(0, 256, 30_000, np.uint8)
    (found,) = analyse(noise)[0].finish()
    assert (found.rule, found.cause, found.measured) == ("bt656-no-lines", None, None)


@pytest.mark.parametrize("idle", [(0x80, 0x10), (0xFF, 0xFF), (0xFF, 0)])
def test_it_may_idle_for_any_time_before_the_first_code(idle):
    data = np.append(np.repeat(np.uint8(idle), 40_000), lines())
    assert analyse(data, mode=TINY)[0].finish() == ()
