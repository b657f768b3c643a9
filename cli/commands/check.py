"""Show the picture that your own design or wave file makes, and what is wrong with it.

Whatever is not stated is found; -v prints how. What is ambiguous is refused, with the flag to pass.
"""

import argparse
from pathlib import Path

from ..options import add_output, add_simulator, assignments

_INTERFACES = "vga, cdk3404, ths8134, composite, lvds, tmds, bt656 or camera-link"
_REPEATED = {
    ("--clock",): ("PORT=25.175MHz", "a clock; either the port or the frequency may stand alone"),
    ("--reset",): ("PORT=low|high", "a reset, and the level at which it is active"),
    ("--pin",): ("ROLE=EXPR", "a port, slice, concatenation or none for hsync, de, r, lanes, ..."),
    ("--set",): ("PORT=VALUE", "hold an input at a value"),
    ("-I", "--include"): ("DIR", "a folder of included files and of $readmemh files"),
    ("-D", "--define"): ("NAME[=VALUE]", "define a macro"),
    ("-p", "--parameter"): ("NAME=VALUE", "set a parameter of the top module or the component"),
    ("--waive",): ("RULE", "report a rule's findings as notes"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    what = "a folder, a project file, sources and lists (.f), or one wave file, capture or .py file"
    add("files", nargs="+", type=Path, metavar="FILE", help=what)
    add("--top", metavar="T", help="the module, the component or the wave file's scope")
    add("--interface", metavar="I", help=_INTERFACES)
    for flags, (metavar, text) in _REPEATED.items():
        add(*flags, action="append", default=[], metavar=metavar, help=text)
    add("--mode", metavar="M", help="the mode that it must be, as for `frontporch modes`")
    add("--map", metavar="MAP", help="vesa-24, jeida-24 or jeida-18; for Camera Link, 8x1, ...")
    add("--expect", type=Path, metavar="IMAGE", help="the picture that every frame must be")
    add("--tolerance", type=int, metavar="N", help="steps by which a colour may differ from it")
    add("--frames", type=int, metavar="N", help="default: 2, or all those of a wave file")
    add_simulator(parser, default=None)
    add("--timeout", type=float, metavar="SECONDS", help="default: 300, and more for large waves")
    add("-v", "--verbose", action="store_true", help="print every note, and what was chosen")
    add_output(parser)


def run(options: argparse.Namespace) -> int:
    from frontporch.tb.check import check_design

    from ..report import REPORTS
    from ..terminal import Terminal

    with Terminal(options.out) as terminal:
        result = check_design(
            options.files,
            top=options.top,
            interface=options.interface,
            clocks=_clocks(options.clock),
            resets=assignments("--reset", options.reset),
            pins=assignments("--pin", options.pin),
            inputs=assignments("--set", options.set),
            mode=options.mode,
            pixel_map=options.map,
            expect=options.expect,
            tolerance=options.tolerance,
            frames=options.frames,
            sim=options.sim,
            includes=options.include,
            defines=assignments("-D", (d if "=" in d else f"{d}=1" for d in options.define)),
            parameters=assignments("-p", options.parameter),
            waive=options.waive,
            timeout_s=options.timeout,
            out=options.out,
            reports=REPORTS,
            on_progress=terminal.progress,
        )
        terminal.show_run(result.runs[0], verbose=options.verbose)
    return terminal.conclude(result)


def _clocks(texts: list[str]) -> dict[str, str | None]:
    """Each is `PORT=FREQUENCY`, a port alone, or the frequency of the only clock."""
    bare = [text for text in texts if "=" not in text]
    alone: dict[str, str | None] = {}
    for text in bare:
        alone |= {"": text} if not text or text[0].isdigit() else {text: None}
    return alone | assignments("--clock", (text for text in texts if text not in bare))
