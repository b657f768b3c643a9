"""edid-decode, the outside reference for mode timings."""

import re
import subprocess


def edid_decode(*arguments):
    done = subprocess.run(["edid-decode", *arguments], capture_output=True, text=True, check=True)
    return done.stdout


def assert_agrees(mode, *arguments):
    """`mode` has the figures that edid-decode prints for `arguments`."""
    text = edid_decode(*arguments)
    width, height, scan, hz = re.search(r": +(\d+)x(\d+)(i?) +([\d.]+) Hz", text).groups()
    expected = {
        "pixel_clock_hz": round(float(re.search(r"([\d.]+) MHz", text)[1]) * 1e6),
        "interlaced": scan == "i",
    }
    for axis, active in (("h", width), ("v", height)):
        figures = dict(re.findall(rf"{axis.upper()}([a-z]+) +(\w+)", text))
        border = int(figures.get("border", 0))
        expected |= {
            f"{axis}_active": int(active),
            f"{axis}_front": int(figures["front"]) + border,
            f"{axis}_sync": int(figures["sync"]),
            f"{axis}_back": int(figures["back"]) + border,
            f"{axis}_polarity": {"P": "+", "N": "-"}[figures["pol"]],
        }
    assert mode.timing() == expected, text
    assert abs(mode.refresh_hz - float(hz)) < 1e-5, text
