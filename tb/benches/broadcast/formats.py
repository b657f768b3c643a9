"""The format of a run, and its length."""

from frontporch.models.broadcast import Format, find_format

from ...bench.rig import Rig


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


def frames_cycles(video: Format, frames: int, clocks_per_pixel: int) -> int:
    """The clocks from a reset through `frames` frames, and on past three lines of the next."""
    blanking = (video.picture_lines[0] - video.start_line) % video.lines
    return (frames * video.lines + blanking + 3) * video.line_clocks * clocks_per_pixel
