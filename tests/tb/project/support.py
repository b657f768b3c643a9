"""A tiny raster to which a test adds some Verilog. Its red is `level`, a wire to assign."""

import numpy as np
from PIL import Image

from frontporch.tb.check import check_design

BODY_LINE = 9
"""The line of top.v at which a test's own text begins."""

_TOP = """\
module top (input clk, {ports} output hsync, vsync, de, output [7:0] r, g, b);
    reg [5:0] x, y;
    wire [7:0] level; wire [7:0] v = y + (x >= 36);
    always @(posedge clk)
        if ({reset}) {{x, y}} <= 0;
        else begin x <= x == 47 ? 0 : x + 1; if (x == 47) y <= y == 19 ? 0 : y + 1; end
    assign de = x < 32 && y < 12, hsync = !(x >= 36 && x < 42), vsync = !(v >= 14 && v < 16);
    assign r = de ? level : 0, g = de ? x + 1 : 0, b = de ? y + 1 : 0;
{body}
endmodule
"""


def top(body, *, ports="input rst,", reset="rst"):
    """The text of the module. `level` is 0 unless `body` assigns it."""
    body += "" if "level" in body else " assign level = 0;"
    return _TOP.format(body=body, ports=ports, reset=reset)


def write(folder, files):
    """Store texts or bytes by their paths, and return those."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return [folder / name for name in files]


def check(folder, body, files=None, *, text=None, sources=("top.v",), **options):
    """The run of `top(body)` among `files`, with its output in `folder`/out."""
    write(folder, {"top.v": text or top(body), **(files or {})})
    options = {"sim": "icarus", "out": folder / "out"} | options
    [run] = check_design([folder / name for name in sources], **options).runs
    return run


def levels(folder, run, count=4):
    """The red of the picture's first pixels."""
    return np.array(Image.open(folder / "out" / run.frames[0]))[0, :count, 0].tolist()


def faults(run):
    """The rule and the message of each error and warning."""
    return [(f.rule, f.message) for f in run.findings if f.severity != "note"]


def notes(run):
    """All that a run remarks on, as one text."""
    return "\n".join([*run.notes, *(f.message for f in run.findings if f.severity == "note")])
