"""Show the timing of video modes: those named, or every standard one."""

import argparse
import json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="such as 640x480@60, 720p60, vic:16, dmt:0x52, cvt-rb:1920x1200@60 or a modeline",
    )
    parser.add_argument("--json", action="store_true", help="print a list of timing objects")


def run(options: argparse.Namespace) -> int:
    from frontporch.models.video import parse_mode, standard_modes

    from ..terminal import axis_text

    modes = [parse_mode(name) for name in options.names] or list(standard_modes())
    if options.json:
        print(json.dumps([{"name": mode.name, **mode.timing()} for mode in modes], indent=1))
        return 0
    print(f"{'mode':28} {'MHz':>9} {'Hz':>8}  {'active/front/sync/back':27} vertical")
    for mode in modes:
        timing = mode.timing()
        print(
            f"{mode.name:28} {mode.pixel_clock_hz / 1e6:9.3f} {mode.refresh_hz:8.3f}  "
            f"{axis_text(timing, 'h'):27} {axis_text(timing, 'v')}"
        )
    return 0
