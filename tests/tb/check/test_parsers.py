"""Pin expressions, flags, file lists and the names of ports."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frontporch.models import Block
from frontporch.models.errors import InputError, one_of
from frontporch.tb.interfaces import names
from frontporch.tb.interfaces.expression import Signal, parse_expression, parse_number
from frontporch.tb.project.files import Sources
from frontporch.tb.project.options import Options, parse_frequency, parse_level
from frontporch.tb.results.rules import all_rules

SIGNALS = {
    "a": Signal("a", 8),
    "up": Signal("up", 4, bounds=(1, 4)),
    "m": Signal("m", 12, bounds=(2, 0)),
    "a.b[0]": Signal("a.b[0]"),
}
VALUES = Block(
    {"a 0": np.uint8([0xA5]), "up 0": np.uint8([0b1000]), "m 0": np.uint16([0x123]), "a.b[0] 0": 1},
    {"a 0": np.uint8([0x02])},
)


def parse(text):
    return parse_expression(text, lambda name: SIGNALS[one_of("port", name, SIGNALS)])


@pytest.mark.parametrize(
    ("text", "width", "value", "unknown"),
    [
        ("a", 8, 0xA5, 2),
        (" a [7:4] ", 4, 0xA, 0),
        ("~a[1:0]", 2, 0, 2),
        ("{a[0], 2'b01, !(up[1])}", 4, 0b1010, 0),
        ("up[1:2]", 2, 2, 0),
        ("{m[0], m[2][0]}", 5, 0b00111, 0),
        ("{3{a[2], 1'b0}}", 6, 0b101010, 0),
        ("\\a.b[0] ", 1, 1, 0),
    ],
)
def test_expressions(text, width, value, unknown):
    expression = parse(text)
    values, mask = expression.evaluate(VALUES)
    assert (len(expression.bits), values[0], 0 if mask is None else mask[0]) == (
        width,
        value,
        unknown,
    )


@pytest.mark.parametrize(
    "text",
    [
        "",
        "a[8]",
        "a[0:3]",
        "up[0]",
        "{a",
        "a a",
        "!a",
        "{9{a}}",
        "{0{a}}",
        "2'd4",
        "a & a",
        "c",
        "a); $system(1",
    ],
)
def test_bad_expressions(text):
    with pytest.raises(InputError, match="as a pin"):
        parse(text)


PIECES = st.sampled_from(
    [*"{}[]():,~!-\\ '.=\n\0²٣", *SIGNALS, "0", "7", "99999", "4'hf", "0'b", "MHz", "e9"]
)
TEXTS = st.lists(PIECES, max_size=12).map("".join) | st.text(max_size=12)


@settings(max_examples=600)
@given(TEXTS)
def test_only_input_errors_come_out_of_the_parsers(text):
    def evaluated(text):
        assert len(parse(text).evaluate(VALUES)[0]) == 1

    def options(text):
        Options(mode=text, defines={text: text})

    for parser in (evaluated, parse_number, parse_frequency, parse_level, options):
        with contextlib.suppress(InputError):
            parser(text)


@given(st.lists(PIECES | st.sampled_from(["-f ", "+incdir+", "+define+", "-I", '"', "a.f", "$"])))
def test_only_input_errors_come_out_of_a_file_list(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "a.f"
    path.write_text("".join(pieces))
    sources = Sources()
    with contextlib.suppress(InputError):
        sources.add([path])
    assert not sources.texts


def test_numbers_and_frequencies():
    assert [parse_number(n) for n in ("12", "0xC", "0b1100", "4'hC", "'d1_2")] == [12] * 5
    assert [parse_frequency(f) for f in ("25.175MHz", "25175 kHz", "25.175e6", 25175000)] == [
        pytest.approx(25_175_000)
    ] * 4
    with pytest.raises(InputError, match=r"like 25\.175MHz"):
        parse_frequency("25")


@pytest.mark.parametrize(
    ("role", "spellings"),
    [
        ("hsync", "hsync VGA_HS o_VGA_HSync vga_h_sync hsync_n Hsync oVGA_H_SYNC lcd_hs h_sync_o"),
        ("hsync", "vga_h"),
        ("vsync", "VGA_V"),
        ("de", "de lcd_de video_on display_on inDisplayArea vde active LCD_DEN data_enable"),
        ("r", "r red vgaRed VGA_R o_red sdl_r pix_r rpr"),
        ("blank_n", "VGA_BLANK_N blank nblank"),
        ("pixel_clock", "VGA_CLK pclk clk_pix lcd_dclk"),
        ("enable", "pix_en ce_pix p_tick pix_stb"),
        (None, "led h_active frame audio uart_rx busy"),
    ],
)
def test_roles_by_name(role, spellings):
    guesses = {name: names.guess_role(Signal(name)) for name in spellings.split()}
    assert {name: guess and guess.role for name, guess in guesses.items()} == dict.fromkeys(
        guesses, role
    )


def test_clocks_and_resets_by_name():
    assert all(map(names.is_clock, ["clk", "CLOCK_50", "CLK100MHZ", "i_Clk", "sysclk", "clk_pix"]))
    assert not any(map(names.is_clock, ["clk_en", "clk_locked", "block", "clk_rst"]))
    assert all(map(names.is_active_low, ["rst_n", "nRST", "aresetn", "CPU_RESETN", "i_Rst_L"]))
    assert not any(map(names.is_active_low, ["rst", "reset_in", "btn_rst"]))


def test_every_rule_is_found():
    assert {"h-total", "picture-mismatch", "lvds-clock-word", "bt656-sav"} <= set(all_rules())
