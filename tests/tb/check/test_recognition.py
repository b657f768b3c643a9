"""Pins whose names do not say what they are, and the advice that is printed about them."""

import re
import shlex

import numpy as np
import pytest

from frontporch.models.errors import InputError
from tests.tb.check.support import (
    DESIGNS,
    RASTER,
    TINY_COUNTS,
    check,
    counts,
    faults,
    picture,
    says,
    shown,
    written,
)

RASTER_INSIDE = """
    wire h, v, shown;
    wire [7:0] r, g, b;
    raster inner (clk, rst, 8'd0, 4'd0, h, v, shown, r, g, b);
"""
LINK_INSIDE = """
    wire [3:0] bits;
    wire frame;
    link inner (.clk(clk), .bit_clk(fast), .rst(rst), .jeida(1'b0), .no_syncs(1'b0),
        .clock_word(7'd0), .skew(3'd0), .second_late(1'b0), .single(bits), .wire_clock(frame));
"""
LINK_CLOCKS = {"clk": "20MHz", "fast": "140MHz"}


def board(folder, ports, body, inside=RASTER_INSIDE, **options):
    text = f"module board (input clk, rst, {ports});\n{inside}\n{body}\nendmodule\n"
    files = [written(folder, text), RASTER, DESIGNS / "link.v", DESIGNS / "broadcast.v"]
    return check(files, top="board", sim="icarus", out=folder / "out", **options)


def test_pins_that_are_named_for_a_header(tmp_path):
    ports = "output J2_1, J2_2, J2_3, J2_7, J2_9, LED"
    body = "assign {J2_1, J2_2, J2_3, J2_7, J2_9, LED} = "
    body += "{r[0] ^ g[0], g[1] ^ r[1], b[0] & shown, v, h, 1'b1};"
    run = board(tmp_path, ports, body)
    assert run.passed and "hsync=J2_9, vsync=J2_7" in run.pins and "not used: LED" in run.pins
    assert (run.timing["h_sync"], run.timing["v_sync"]) == (5, 2)
    assert says(run, "the colours are a guess")


@pytest.mark.parametrize("level", ["", "!"])
def test_composite_sync_of_either_polarity_on_any_pin(level, tmp_path):
    body = f"assign {{pin5, pin6}} = {{{level}(h && v), r[2]}};"
    run = board(tmp_path, "output pin5, pin6", body)
    assert run.passed and run.pins.startswith("composite: sync_n=pin5")
    assert says(run, "sync is active high") == bool(level)


def test_pairs_are_a_link_whatever_they_are_called(tmp_path):
    ports = "input fast, output [3:0] plus, minus, output tick, tock"
    body = "assign {plus, minus, tick, tock} = {bits, ~bits, frame, !frame};"
    run = board(tmp_path, ports, body, LINK_INSIDE, clocks=LINK_CLOCKS)
    assert run.passed and run.pins.startswith("lvds: lanes=plus, lane_clock=tick")
    assert counts(run) == TINY_COUNTS and run.assumed == ["pixel_map"]
    assert {"vesa-24", "jeida-24"} == {file.stem for file in tmp_path.glob("out/check/*-24.png")}


@pytest.mark.parametrize("wrong_bit", ["0", "(stream[9:6] == 4'b1001)"])
def test_a_bus_that_carries_the_codes_is_bt656(wrong_bit, tmp_path):
    inside = "wire [9:0] stream; broadcast inner (.clk(clk), .rst(rst), .fault(4'd0), "
    inside += ".stream(stream));"
    files = [
        written(
            tmp_path,
            f"module board (input clk, rst, output [7:0] jb); {inside} "
            f"assign jb = stream[9:2] ^ {wrong_bit}; endmodule",
        ),
        DESIGNS / "broadcast.v",
    ]
    run = check(files, top="board", frames=1)
    assert run.pins == "bt656: data=jb" and bool(faults(run)) == (wrong_bit != "0")


def test_strobes_are_not_taken_for_colours(tmp_path):
    body = "reg was; always @(posedge clk) was <= h; assign {hsync, vsync, a} = {h, v, h && !was};"
    assert board(tmp_path, "output hsync, vsync, a", body).pins.endswith("not used: a")


def test_de_that_is_gated_by_the_clock(tmp_path):
    ports = "output hsync, vsync, de, output [7:0] red, green, blue"
    body = "assign {hsync, vsync, de, red, green, blue} = {h, v, shown && clk, r, g, b};"
    run = board(tmp_path, ports, body)
    assert run.passed and not faults(run)
    assert np.array_equal(shown(tmp_path / "out", run), picture())


def test_none_takes_a_role_away_and_the_pin_is_listed(tmp_path):
    ports = "output hsync, vsync, de, output [7:0] red, green, blue, output [1:0] dim"
    body = "assign {hsync, vsync, de, red, green, blue, dim} = {h, v, 1'b0, r, g, b, r[1:0]};"
    assert "stuck-pin" in faults(board(tmp_path, ports, body))
    run = board(tmp_path, ports, body, pins={"de": "none"})
    assert run.passed and run.pins.endswith("not used: de, dim")


@pytest.mark.parametrize(
    ("ports", "body"),
    [
        ("output hsync1, hsync2, vsync", "assign {hsync1, hsync2, vsync} = {h, h, v};"),
        (
            "output hsync, vsync, output [3:0] level",
            "assign {hsync, vsync, level} = {h, v, 4'd15};",
        ),
    ],
)
def test_the_advice_works_when_it_is_followed(ports, body, tmp_path):
    with pytest.raises(InputError) as refusal:
        board(tmp_path, ports, body)
    advice = [shlex.split(flag)[0] for flag in re.findall(r"--pin (\S+)", str(refusal.value))]
    usable = [flag.split("=") for flag in advice if "EXPR" not in flag]
    assert usable and all(board(tmp_path, ports, body, pins=dict([pin])).passed for pin in usable)


def test_colours_that_float_only_in_blanking_are_a_warning(tmp_path):
    ports = "output hsync, vsync, output [7:0] red, green, blue"
    body = "assign {hsync, vsync} = {h, v}, {red, green, blue} = %s ? {r, g, b} : 'z;"
    found = faults(board(tmp_path, ports, body % "shown"))["unknown-pin"]
    assert found.severity == "warning" and "blanking" in found.message
    assert not board(tmp_path, ports, body % "r[0]").passed


def test_a_text_display_s_enable_is_no_de(tmp_path):
    body = "assign {VGA_HS, VGA_VS, VGA_R, LCD_EN, LCD_RS} = {h, v, r, 2'b00};"
    run = board(tmp_path, "output VGA_HS, VGA_VS, LCD_EN, LCD_RS, output [7:0] VGA_R", body)
    assert run.passed and run.pins.endswith("not used: LCD_EN, LCD_RS")


def test_the_pins_are_read_on_their_own_clock_of_two(tmp_path):
    ports = "input fast, output hsync, vsync, de, output [7:0] red"
    body = "reg late; always @(posedge fast) late <= 1; "
    body += "assign {hsync, vsync, de, red} = {h, v, shown, late ? r : 8'd0};"
    run = board(tmp_path, ports, body, clocks={"clk": "25.175MHz", "fast": "100MHz"})
    assert not faults(run) and counts(run) == TINY_COUNTS and says(run, "read on clock clk")


def test_pairs_that_carry_control_tokens_are_tmds(tmp_path):
    example = DESIGNS.parents[3] / "examples" / "hdmi" / "good.v"
    text = example.read_text().replace("hdmi_tx", "data").replace("hdmi_clk", "clk")
    run = check(written(tmp_path, text), frames=1)
    assert run.passed and run.pins.startswith("tmds: ") and "pixel_clock" not in run.pins


def test_colours_on_header_pins_go_by_the_names_behind_them(tmp_path):
    body = "assign {p1, p2, p3, p4, p5} = {h, v, b[0], g[0], r[0]};"
    assert board(tmp_path, "output p1, p2, p3, p4, p5", body).pins.endswith("r=p5, g=p4, b=p3")


def test_a_lone_bus_of_16_bits_is_rgb565(tmp_path):
    body = "assign {lcd_hync, lcd_sync} = {h, v}, bus = shown ? r * 16'd37 : 0;"
    run = board(tmp_path, "output lcd_hync, lcd_sync, output [15:0] bus", body)
    assert (
        run.passed and "vsync=lcd_sync, r={bus[15], bus[14], bus[13], bus[12], bus[11]}" in run.pins
    )


def test_a_clock_and_stripes_are_neither_colour_nor_composite_sync(tmp_path):
    body = "assign {p1, p2, p3, p4} = {!(shown && r[2:0] == 1) && shown, !clk, h, v};"
    run = board(tmp_path, "output p1, p2, p3, p4", body)
    assert run.passed and run.pins == "vga: hsync=p3, vsync=p4, r=p1, g=p1, b=p1; not used: p2"


def test_gowin_s_encrypted_dvi_core_has_a_stand_in(tmp_path):
    ports = "input clk_x5, output tmds_clk_p, output [2:0] tmds_d_p"
    body = """DVI_TX_Top core (.I_rst_n(!rst), .I_serial_clk(clk_x5), .I_rgb_clk(clk),
        .I_rgb_vs(v), .I_rgb_hs(h), .I_rgb_de(shown), .I_rgb_r(r), .I_rgb_g(g), .I_rgb_b(b),
        .O_tmds_clk_p(tmds_clk_p), .O_tmds_data_p(tmds_d_p));"""
    inside = RASTER_INSIDE.replace("raster", "raster #(.HB(12))")
    run = board(tmp_path, ports, body, inside)
    assert run.passed and says(run, "stands in")
    alone = body.replace(".I_serial_clk(clk_x5), ", "")
    assert board(tmp_path / "other", ports, alone, inside).passed
    assert np.array_equal(shown(tmp_path / "out", run), picture())


def test_the_inputs_that_the_picture_depends_on_are_listed_as_assumed(tmp_path):
    ports = "input dim, lamp, input [1:0] KEY, output hsync, vsync, de, led, output [7:0] red"
    body = "assign {hsync, vsync, de, red} = {h, v, shown, r >> dim >> KEY}, led = lamp;"
    run = board(tmp_path, ports, body)
    assert any("held at dim=0, KEY=3 (" in text for text in run.assumptions)


def test_a_clock_for_something_else_is_not_the_pixel_clock(tmp_path):
    ports = "input other_clk, output hsync, vsync, de, clk_out, output [7:0] red"
    body = "assign {hsync, vsync, de, red} = {h, v, shown, r}, clk_out = other_clk;"
    run = board(tmp_path, ports, body, clocks={"clk": "25MHz", "other_clk": "12MHz"})
    assert run.passed and counts(run) == TINY_COUNTS and says(run, "do not move with clk_out")
    body = "assign {hsync, vsync, red} = {h, v, r}, clk_out = other_clk;"
    assert board(tmp_path, ports.replace(" de,", ""), body).pins.endswith("not used: clk_out")


def test_syncs_that_are_called_h_and_v(tmp_path):
    run = board(tmp_path, "output H, V, output [7:0] R", "assign {H, V, R} = {h, v, r};")
    assert run.passed and "hsync=H, vsync=V" in run.pins
