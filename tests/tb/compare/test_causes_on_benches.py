"""Likely causes on the real benches, with their resets in mid-run, and RTL that is broken."""

import re
from dataclasses import replace

import pytest

from tests.tb.support import errors, rewired, run_bench


def edited(pattern, replacement):
    """A substitute that changes the first match in the exported Verilog."""

    def substitute(_, design):
        [(name, text)] = design.texts.items()
        text, count = re.subn(pattern, replacement, text, count=1, flags=re.DOTALL)
        assert count
        return replace(design, texts={name: text})

    return substitute


def word_with(bits):
    """The receiver's word on its way to the pixel map, with bit n taken from bit `bits[n]`."""
    order = ", ".join(rf"\2 [{bits.get(n, n)}]" for n in reversed(range(28)))
    return edited(r"(display\.unpack +unpack \(.*?\.word\()(.*?)\)", rf"\1{{{order}}})")


LATE = "reg late = 1; always @(posedge clk) late <= {};"
LANES_0_AND_1 = dict(zip((7, 6, 4, 3, 2, 1, 0), (18, 15, 14, 13, 12, 9, 8), strict=True))
JEIDA_INPUTS = {c: f"{{{c}[1:0], {c}[7:2]}}" for c in "rgb"}


@pytest.mark.parametrize(
    ("bench", "substitute", "cause", "in_picture"),
    [
        ("cdk3404", rewired("cdk3404", inputs={"r": "b", "b": "r"}), "red and blue are swapped", 1),
        (
            "cdk3404",
            rewired("cdk3404", inputs={"r": "g", "g": "r"}),
            "red and green are swapped",
            1,
        ),
        (
            "cdk3404",
            rewired("cdk3404", inputs={"g": "g | 8'd4"}),
            "bit 2 of green is stuck at 1",
            1,
        ),
        ("cdk3404", rewired("cdk3404", inputs={"blank_n": "1'b1"}), "the blank is ignored", 0),
        ("cdk3404", rewired("cdk3404", outputs={"iob": "8'bz"}), "iob is always X or Z", 0),
        (
            "video_timing",
            rewired("video_timing", outputs={"hsync": "late"}, extra=LATE.format("real_hsync")),
            "hsync is 1 cycle late",
            0,
        ),
        (
            "channel_link",
            rewired(
                "channel_link_tx",
                outputs={"txout": "{real_txout[3:2], real_txout[0], real_txout[1]}"},
            ),
            "lanes 0 and 1 are swapped",
            0,
        ),
        (
            "channel_link",
            rewired("channel_link_rx", inputs={"rxin": "rxin ^ 4'd4"}),
            "lane 2 is inverted",
            0,
        ),
        ("display", rewired("display", inputs={"r": "b", "b": "r"}), "red and blue are swapped", 1),
        (
            "display",
            rewired("display", inputs={"g": "g | 8'd1"}),
            "bit 0 of green is stuck at 1",
            1,
        ),
        ("display", rewired("display", inputs=JEIDA_INPUTS), "the pixels are sent in the JEIDA", 1),
        (
            "display",
            word_with(LANES_0_AND_1 | {v: k for k, v in LANES_0_AND_1.items()}),
            "lanes 0 and 1 are swapped",
            1,
        ),
        ("display", edited(r"\.blank_n\(blank_n\)", ".blank_n(1'b1)"), "the blank is ignored", 0),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_bench_names_its_fault(bench, substitute, cause, in_picture):
    run = run_bench(bench, substitute=substitute, short=True)
    causes = [f.cause or "" for f in run.findings if f.rule == "output-mismatch"]
    if in_picture:
        causes.append(errors(run)["picture-mismatch"].cause or "")
    assert causes and all(found.startswith(cause) for found in causes), causes
    assert run.excerpt["inputs"].keys() & {"rst", "bit_rst"}


def test_a_register_that_a_reset_clears_is_late_too():
    extra = LATE.format("real_de & !rst")
    substitute = rewired("video_timing", outputs={"de": "late"}, extra=extra)
    run = run_bench("video_timing", substitute=substitute, short=True)
    causes = {f.cause for f in run.findings if f.rule == "output-mismatch"}
    assert causes == {"de is 1 cycle late (explains every mismatch)"}


def test_a_fault_with_no_name_gets_none():
    run = run_bench("cdk3404", substitute=rewired("cdk3404", inputs={"r": "r + b"}), short=True)
    assert [f.cause for f in run.findings if f.rule.endswith("-mismatch")] == [None, None]
