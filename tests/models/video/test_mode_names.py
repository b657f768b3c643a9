from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frontporch.models.errors import InputError
from frontporch.models.video import mode_text, parse_mode
from tests.models.video.edid import edid_decode
from tests.models.video.rasters import tiny_modes

VGA = "25.175 640 656 752 800 480 490 492 525"


@pytest.mark.parametrize(
    ("code", "name", "spellings"),
    [
        ("vic:1", "640x480@60", ["640x480", " 640x480@59.94Hz ", "640x480p60", "dmt:4", VGA]),
        ("vic:1", "640x480@60", [f'Modeline "My VGA"\t{VGA} -HSync -VSync # it\'s old\n']),
        ("vic:1", "640x480@60", [f'"vga" {VGA}', f"modeline {VGA}", f"640x480_60.00 {VGA}"]),
        ("vic:2", "720x480@60", ["480p", "525p", "480p59.94", "vic:3"]),
        ("vic:4", "1280x720@60", ["720p60", "720p", "720p@60", "1280x720@60.00", "dmt:0x55"]),
        ("vic:5", "1920x1080i@60", ["1080i", "1080i60", "1080i30"]),
        (
            "vic:5",
            "1920x1080i@60",
            ["74.25 1920 2008 2052 2200 1080 1084 1094 1125 interlace +hsync +vsync"],
        ),
        (
            "vic:5",
            "1920x1080i@60",
            ["74.25 1920 2008 2052 2200 1080 1085 1095 1125 +hsync +vsync interlace"],
        ),
        ("vic:6", "1440x480i@60", ["1440x480i"]),
        ("vic:16", "1920x1080@60", ["1080p", "dmt:0x52", "dmt:82", "vic:0x10"]),
        ("vic:17", "720x576@50", ["576p"]),
        ("vic:20", "1920x1080i@50", ["1080i50", "1080i25"]),
        ("vic:97", "3840x2160@60", ["2160p60"]),
        ("dmt:0x05", "640x480@72", ["640x480@73", "640x480@72.81"]),
        ("dmt:0x09", "800x600@60", ["800x600", "800x600@60.32"]),
        ("dmt:0x0f", "1024x768i@87", ["1024x768i@43"]),
        ("dmt:0x1c", "1280x800@60", ["cvt:1280x800@60", "cvt:1280x800"]),
        ("dmt:0x44", "1920x1200@60rb", ["cvt-rb:1920x1200@60", "1920x1200@59.95"]),
        ("480i", "720x480i@60", ["525i", "480i60", "480i29.97", "720x480i@59.94"]),
        ("576i", "720x576i@50", ["625i", "576i50", "625i25"]),
    ],
)
def test_spellings(code, name, spellings):
    for text in (name, *spellings):
        for mode in (parse_mode(text), parse_mode(text.upper())):
            assert (mode, mode.name) == (parse_mode(code), name)


@pytest.mark.parametrize(
    ("text", "name", "code", "clock_hz"),
    [
        ("1080p59.94", "1920x1080@59.94", "vic:16", 148_351_648),
        ("1080p29.97", "1920x1080@29.97", "vic:34", 74_175_824),
        ("1080p23.98", "1920x1080@23.976", "vic:32", 74_175_824),
        ("1080i29.97", "1920x1080i@59.94", "vic:5", 74_175_824),
        ("720p119.88", "1280x720@119.88", "vic:47", 148_351_648),
    ],
)
def test_fractional_rates_slow_the_clock_alone(text, name, code, clock_hz):
    mode = parse_mode(text)
    assert mode == parse_mode(name) == replace(parse_mode(code), pixel_clock_hz=clock_hz)
    assert mode.name == name


@pytest.mark.parametrize("vic", ["5", "6", "16", "21", "39"])
def test_reads_the_modelines_of_edid_decode(vic):
    modeline = edid_decode("-X", "--vic", vic).splitlines()[1]
    assert parse_mode(modeline) == parse_mode(f"vic:{vic}")


@given(tiny_modes)
def test_a_custom_mode_has_a_way_back_to_text(mode):
    assert parse_mode(mode) is mode
    assert parse_mode(mode_text(mode)) == mode


def test_a_changed_mode_is_not_written_under_its_old_name():
    changed = replace(parse_mode("640x480@60"), h_front=17)
    assert mode_text(changed) == "25.175 640 657 753 801 480 490 492 525 -hsync -vsync"
    assert mode_text(parse_mode("CVT-RBv2:800x480")) == "cvt-rb2:800x480@60"


def test_an_unknown_clock_is_written_for_60_hz():
    assert replace(parse_mode("640x480"), pixel_clock_hz=0).modeline().startswith("25.2 640 ")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("640x480@61", "closest are 640x480@60, .*cvt:640x480@61"),
        ("1920x1008@60", "closest are 1920x1080@60"),
        ("640*480@60", "did you mean 640x480@60"),
        ("1080q60", "did you mean .*1080p60"),
        ("1080p59.5", "no standard has it"),
        ("", "write it like"),
        ("vic:128", "1 to 127 or 193 to 219"),
        ("dmt:0", "0x01 to 0x58"),
        ("\u0666\u0664\u0660x480@60", "cannot use mode"),
        ("640x480@nan", "cannot use mode"),
        ("9" * 5000 + "x480", "too long"),
        ("cvt:640x480@0", "use 1 to 1000"),
        ("cvt:0x0@60", "too small"),
        ("cvt:64x48@60", "too small"),
        ("cvt:99999x480@60", "1 to 16383"),
        ("cvt:640x481i@60", "even"),
        ("cvt-r:640x480@60", "cvt-rb2:"),
        ("25 640 656 752 800 480 490 492", "eight whole numbers"),
        ("25 640 16 96 48 480 10 2 33", "active <= sync start"),
        ("0 640 656 752 800 480 490 492 525", "clock is 0"),
        (f"{VGA} doublescan", "unknown flag 'doublescan'"),
        (f"{VGA} +hsync -hsync", "keep one"),
        (None, "not NoneType"),
    ],
)
def test_refusals_say_what_to_do(text, message):
    with pytest.raises(InputError, match=message):
        parse_mode(text)


odd = ["", "0", "-1", "nan", "inf", "1e9", "9" * 30, "\u0663", "\u00b2", "0.000000001", "1.", "\0"]
numbers = (
    st.sampled_from(odd) | st.integers(0, 20000).map(str) | st.floats(0, 2000).map("{:.2f}".format)
)
prefixes = st.sampled_from(["", "cvt:", "cvt-rb:", "cvt-rb2:", "vic:", "dmt:"])
names = st.builds(
    "{}{}x{}{}@{}".format, prefixes, numbers, numbers, st.sampled_from(["", "i"]), numbers
)
rising = st.lists(st.integers(0, 9) | st.integers(0, 20000), min_size=4, max_size=4).map(sorted)
modelines = st.builds(
    lambda clock, h, v, flag: " ".join(map(str, [clock, *h, *v, flag])),
    numbers,
    rising,
    rising,
    st.sampled_from(["", "interlace", "+vsync"]),
)


@settings(max_examples=600)
@given(st.text() | names | modelines | st.builds(str.__add__, prefixes, numbers))
def test_any_text_gives_a_usable_mode_or_an_input_error(text):
    try:
        mode = parse_mode(text)
    except InputError as error:
        assert str(error).startswith("cannot use mode")
    else:
        assert mode.refresh_hz > 0
        assert parse_mode(mode_text(mode)) == mode
