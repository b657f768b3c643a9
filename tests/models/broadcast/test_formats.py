import pytest

from frontporch.models import InputError
from frontporch.models.broadcast import FORMATS, Bt656EncoderModel, find_format
from frontporch.models.video import parse_mode
from tests.models.broadcast import helpers
from tests.models.broadcast.pulse_positions import *  # noqa: F403


@pytest.fixture
def raster():
    return helpers.raster


@pytest.mark.parametrize(
    ("mode", "name", "clock_hz"),
    [
        ("480i", "525i", 13_500_000),
        ("576I", "625i", 13_500_000),
        ("vic:2", "480p", 27_000_000),
        ("1280x720@50", "720p50", 74_250_000),
        ("1920x1080i@60", "1080i60", 74_250_000),
        ("vic:16", "1080p60", 148_500_000),
        ("vic:34", "1080p30", 74_250_000),
    ],
)
def test_a_mode_finds_its_format(mode, name, clock_hz):
    for given in (mode, parse_mode(mode)):
        assert (find_format(given).name, find_format(given).pixel_clock_hz) == (name, clock_hz)


@pytest.mark.parametrize("vic", [2, 17, 4, 19, 5, 20, 16, 31, 32, 33, 34])
def test_the_picture_lies_where_cta_861_puts_it(vic):
    assert find_format(f"vic:{vic}").mode == parse_mode(f"vic:{vic}")


@pytest.mark.parametrize("video", FORMATS, ids=lambda video: video.name)
def test_a_tiny_format_keeps_its_blanking_lines(video):
    tiny = find_format(f"tiny-{video.name}")
    assert find_format(tiny.mode) == tiny
    assert tiny.mode.v_total == tiny.lines == video.lines - video.height + 8
    assert (tiny.mode.v_front, tiny.mode.v_back) == (video.mode.v_front, video.mode.v_back)


def test_what_has_no_format_is_refused():
    with pytest.raises(InputError, match=r"640x480.*no broadcast sync format.*525i"):
        find_format("640x480@60")
    with pytest.raises(InputError, match="does not carry 720p60"):
        Bt656EncoderModel(mode="720p60")
    with pytest.raises(InputError, match="multiple of 4"):
        FORMATS[0].tiny(width=50)
