"""The format of a run, and whether the THS8134 is fast enough for it."""

from dataclasses import replace

from frontporch.models.broadcast import Format, find_format
from frontporch.models.finding import Severity
from frontporch.models.pin_timing import check_rate
from frontporch.models.ths8134 import THS8134_TIMING
from frontporch.models.video import Mode

from ..rig import Rig


def chosen_format(rig: Rig, default: str) -> tuple[Format, bool]:
    """The format of the run, and whether the user chose it. `-p tiny=1` shrinks it."""
    usual = find_format(default).mode
    mode = rig.mode(usual)
    video = find_format(mode)
    if rig.parameters["tiny"] or (rig.short and mode is usual):
        video = video.tiny()
        rig.run.mode = video.name
    rig.run.standard_timing = video.mode.timing()
    return video, mode is not usual or rig.parameters["tiny"]


def report_rate(rig: Rig, mode: Mode, *, severity: Severity, clocks_per_pixel: int = 1) -> bool:
    """Report a mode that is past the THS8134's top rate, and return whether it is."""
    findings = check_rate(THS8134_TIMING, mode, clocks_per_pixel=clocks_per_pixel)
    too_fast = [replace(f, severity=severity) for f in findings if f.severity == "error"]
    rig.report(finding for finding in too_fast if finding not in rig.run.findings)
    return bool(too_fast)


def frames_cycles(video: Format, frames: int, clocks_per_pixel: int) -> int:
    """The clocks from a reset through `frames` frames, and on past three lines of the next."""
    blanking = (video.picture_lines[0] - video.start_line) % video.lines
    return (frames * video.lines + blanking + 3) * video.line_clocks * clocks_per_pixel
