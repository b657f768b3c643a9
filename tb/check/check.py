"""Checks a user's design or wave file: what `frontporch check` does."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from frontporch.models.display.rules import STUCK_PIN
from frontporch.models.errors import InputError, one_of
from frontporch.models.video import Mode, load_picture

from ..interfaces.capture import Deadline
from ..interfaces.catalog import INTERFACES
from ..interfaces.choice import listed_names
from ..interfaces.pins import Pins
from ..interfaces.receiver import Reception
from ..interfaces.rows import COLOURS
from ..project.files import existing
from ..project.options import Options
from ..results.output import Output, Renderer, recording
from ..results.result import Result, Run
from ..waves.files import is_wave_file
from ..waves.source import WaveSource
from .recognition import recognise
from .watch import Watch

if TYPE_CHECKING:
    from amaranth.lib.wiring import Component

    from ..project.source import DesignSource

__all__ = ["check_design"]


def check_design(
    design: "Path | str | Sequence[Path | str] | Component",
    *,
    top: str | None = None,
    interface: str | None = None,
    clocks: Mapping[str, str | float | None] | None = None,
    resets: Mapping[str, str] | None = None,
    pins: Mapping[str, str] | None = None,
    inputs: Mapping[str, int | str] | None = None,
    mode: str | Mode | None = None,
    pixel_map: str | None = None,
    expect: Path | str | None = None,
    tolerance: int | None = None,
    frames: int | None = None,
    sim: str | None = None,
    includes: Sequence[Path | str] = (),
    defines: Mapping[str, int | str] | None = None,
    parameters: Mapping[str, int | str] | None = None,
    waive: Sequence[str] = (),
    timeout_s: float | None = None,
    out: Path | str | None = None,
    reports: Mapping[str, Renderer] | None = None,
    on_progress: Callable[[str, int, int], object] | None = None,
) -> Result:
    """Show what a display would make of a design, and find what is wrong with it.

    `design` is a folder, a project file, sources and file lists, one wave file, one Python file,
    or an Amaranth component. Whatever is left out is found, and the notes of the result's one run
    say how.

    - `clocks` maps a port to its frequency (`"25.175MHz"`, hertz, or None), `resets` maps a port
      to `"low"` or `"high"`, `pins` maps a role to an expression or to `"none"`, and
      `inputs` holds ports still.
    - With `mode`, any departure from its counts or polarities is an error.
    - `expect` is a picture file. Every frame must equal it at the design's depth, within
      `tolerance` steps. `pixel_map` names the map of LVDS or the pixel format of Camera Link.
    - The findings of the rules in `waive` become notes.

    A failed check is in the result; one that cannot be made raises `FrontporchError`. Either way
    result.json is written to `out` if there is one, with the frames and `reports` beside it.
    """
    given = [design] if isinstance(design, str | os.PathLike) else design
    files = [Path(file) for file in given] if isinstance(given, Sequence) else None
    with recording(out, reports, inputs=[expect] if expect else []) as (result, output):
        options = Options(
            top=top,
            interface=interface,
            clocks=clocks or {},
            resets=resets or {},
            pins=pins or {},
            inputs=inputs or {},
            mode=mode,
            pixel_map=pixel_map,
            expect=expect,
            tolerance=tolerance,
            frames=frames,
            sim=sim,
            includes=[includes] if isinstance(includes, str | Path) else includes,
            defines=defines or {},
            parameters=parameters or {},
            waive=[waive] if isinstance(waive, str) else waive,
            timeout_s=timeout_s,
        )
        expected = None if expect is None else load_picture(expect).pixels
        run = Run(name="check", rerun=options.command(files) if files else None)
        deadline = Deadline(timeout_s or _usual_timeout_s(files or ()), on_progress)
        output.claim(f"{run.name}/frame-0000.png")
        source = _source(design, files, options, run, output, deadline)
        found, how = recognise(
            source, options, deadline, is_design=not isinstance(source, WaveSource)
        )
        _refuse_misfits(found, options)

        def watch(pins: Pins) -> Watch:
            with source.open(pins) as capture:
                watched = Watch(run, output, options, pins, capture, expected)
                watched.read(deadline)
            return watched

        watched = watch(found)
        if not isinstance(source, WaveSource) and _may_gate_de(found, watched.conclude()):
            watched = watch(replace(found, on_both_edges=True))
        unused = [signal for signal in source.outputs if signal.name not in found.signals]
        run.pins = f"{found.interface}: {found}"
        if unused and not isinstance(source, WaveSource):
            run.pins += f"; not used: {listed_names(unused)}"
        run.notes.append(f"interface {run.pins}")
        run.assumptions += [how] if how else []
        watched.finish()
        result.runs.append(run)
    return result


def _refuse_misfits(pins: Pins, options: Options) -> None:
    """Refuse the options that mean nothing for these pins."""
    interface = INTERFACES[pins.interface]
    if options.pixel_map and not interface.maps:
        raise InputError(f"the interface {interface.name} has no map; leave out --map")
    if options.pixel_map:
        one_of("map", options.pixel_map, interface.maps)
    if options.expect and not pins.roles.keys() & {*COLOURS, "data", "lanes"}:
        raise InputError("there are no colour pins to compare; pass --pin r=EXPR, g and b")


def _may_gate_de(pins: Pins, seen: Reception) -> bool:
    """A DE that is ANDed with the clock is low whenever that clock is about to rise."""
    is_low = any((f.rule, f.signal, f.measured) == (STUCK_PIN.name, "de", 0) for f in seen.findings)
    return is_low and not pins.needs_every_edge


def _usual_timeout_s(files: Sequence[Path]) -> float:
    """300 s, and more for a large wave file, whose end is certain."""
    waves = [file for file in files if len(files) == 1 and is_wave_file(file)]
    return 300 + sum(existing(file).stat().st_size for file in waves) // 10**6


def _source(
    design: object,
    files: list[Path] | None,
    options: Options,
    run: Run,
    output: Output,
    deadline: Deadline,
) -> "WaveSource | DesignSource":
    if files == []:
        raise InputError("there is nothing to check; name Verilog files or a wave file")
    alone = [file for file in files or () if file.suffix.lower() == ".py" or is_wave_file(file)]
    if alone and len(files or ()) > 1:
        raise InputError(f"{alone[0]} is checked by itself; leave out the other files")
    if alone and is_wave_file(alone[0]):
        return WaveSource(alone[0], options, run, deadline)
    # Imported here, since a wave file needs neither slang nor Amaranth.
    from ..project.component import component_sources, load_component
    from ..project.folder.gather import gather
    from ..project.source import DesignSource

    if files and not alone:
        sources = gather(files, options, output.folder)
        try:
            return DesignSource(sources, options, run, output, deadline)
        except InputError as error:  # A file that the project lacks may be the cause.
            raise InputError("\n".join([str(error), *sources.missing])) from None
    if alone:
        design = load_component(alone[0], options.top, options.parameters)
        options = replace(options, top=None, parameters={})
    return DesignSource(component_sources(design), options, run, output, deadline)
