"""From the ways that people write a mode to a `Mode`, and back."""

import re
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches

from ..errors import InputError
from .cvt import cvt_mode
from .mode import Mode
from .mode_table import size_name, standard_modes, standards, with_standard_name
from .modeline import read_modeline

_MAX_CHARACTERS = 300
_CVT_VERSIONS = {"cvt": 0, "cvt-rb": 1, "cvt-rb1": 1, "cvt-rb2": 2, "cvt-rbv2": 2}
_SIZE_BY_LINES = {
    480: (720, 480),
    525: (720, 480),
    576: (720, 576),
    625: (720, 576),
    720: (1280, 720),
    1080: (1920, 1080),
    2160: (3840, 2160),
    4320: (7680, 4320),
}
_CODE = re.compile(r"(vic|dmt): ?(?:0x([0-9a-f]{1,8})|([0-9]{1,8}))")
_NAME = re.compile(
    r"""(?:(?P<cvt>cvt[-a-z12]*):)? (?:(?P<width>\d{1,9})x)? (?P<height>\d{1,9}) (?P<scan>[ip])?
        (?:(?:@|(?<=[ip])) (?P<rate>\d{1,9}(?:\.\d{1,9})?) (?:hz)?)? (?P<reduced>rb)?""",
    re.ASCII | re.VERBOSE,
)
_SPELLINGS = (
    "write it like 640x480@60, 1920x1080i@60, 720p60, vic:16, dmt:0x52, cvt:1280x800@60, "
    "cvt-rb:1920x1200@60 or an X11 modeline such as '9 480 482 523 525 272 274 284 286 -hsync "
    "-vsync' (`frontporch modes` lists the standard ones)"
)


def parse_mode(text: str | Mode) -> Mode:
    """The mode that `text` names, in either letter case. A `Mode` is returned as it is.

    It reads `640x480@60`, `1920x1080i@60`, `720p59.94`, `576i`, `vic:16`, `dmt:0x52`,
    `cvt:1280x800@60`, `cvt-rb:1920x1200@60`, `cvt-rb2:2560x1440@60` and X11 modelines.
    A standard timing has the same `name` however it was written.
    """
    if isinstance(text, Mode):
        return text
    if not isinstance(text, str):
        raise InputError(f"a mode is text or a Mode, not {type(text).__name__}; {_SPELLINGS}")
    if len(text) > _MAX_CHARACTERS:
        raise InputError(f"cannot use mode {text[:40]!r}...: it is too long; {_SPELLINGS}")
    try:
        return with_standard_name(_read(" ".join(text.lower().split())))
    except InputError as error:
        raise InputError(f"cannot use mode {text!r}: {error}") from None


def mode_text(mode: Mode) -> str:
    """Text that `parse_mode` turns back into `mode`: its name if that does, or else a modeline."""
    name = with_standard_name(mode).name
    with suppress(InputError):
        if parse_mode(name) == mode:
            return name
    return mode.modeline()


def _read(text: str) -> Mode:
    if code := _CODE.fullmatch(text):
        return _by_code(code[1], int(code[2], 16) if code[2] else int(code[3]))
    if text.startswith("modeline") or text.count(" ") > 3:
        return read_modeline(text)
    name = _NAME.fullmatch(text)
    if not name or not (name["width"] or (name["scan"] and int(name["height"]) in _SIZE_BY_LINES)):
        raise _unreadable(text)
    height = int(name["height"])
    width, height = (int(name["width"]), height) if name["width"] else _SIZE_BY_LINES[height]
    interlaced = name["scan"] == "i"
    if not name["cvt"]:
        return _by_size(width, height, interlaced, name["rate"], bool(name["reduced"]))
    if name["cvt"] not in _CVT_VERSIONS or name["reduced"]:
        raise InputError("start it with cvt:, cvt-rb: or cvt-rb2: and end it with the rate")
    version, rate = _CVT_VERSIONS[name["cvt"]], float(name["rate"] or 60)
    mode = cvt_mode(width, height, rate, interlaced=interlaced, reduced=version)
    prefix = ("cvt", "cvt-rb", "cvt-rb2")[version]
    return replace(mode, name=f"{prefix}:{size_name(width, height, interlaced)}@{rate:.13g}")


def _by_code(kind: str, number: int) -> Mode:
    code = f"vic:{number}" if kind == "vic" else f"dmt:{number:#04x}"
    for standard in standards():
        if code in standard.ids:
            return standard.mode
    known = "1 to 127 or 193 to 219" if kind == "vic" else "0x01 to 0x58"
    raise InputError(f"there is no such {kind.upper()}; use {known}")


def _by_size(width: int, height: int, interlaced: bool, rate: str | None, reduced: bool) -> Mode:
    sized = [
        standard
        for standard in standards()
        if (standard.mode.h_active, standard.mode.v_active) == (width, height)
        and standard.mode.interlaced == interlaced
        and (standard.reduced or not reduced)
    ]
    found = sized
    if rate is not None:
        hz, decimals = float(rate), len(rate.partition(".")[2])
        rounding_hz = max(0.5 / 10**decimals, 0.006)
        named = [s for s in sized if s.rate_hz == hz]
        exact = [s for s in sized if abs(s.mode.refresh_hz - hz) <= rounding_hz]
        # Broadcasters name an interlaced mode by its frames: 1080i25 is 1080i50.
        by_frames = [s for s in sized if abs(s.mode.refresh_hz / 2 - hz) <= rounding_hz]
        found = (exact + named if decimals else named + exact) + (by_frames if interlaced else [])
    if found:
        return found[0].mode

    def distance(mode: Mode) -> tuple[int, bool, float]:
        pixels = abs(mode.h_active - width) + abs(mode.v_active - height)
        return pixels, mode.interlaced != interlaced, abs(mode.refresh_hz - float(rate or 60))

    closest = ", ".join(mode.name for mode in sorted(standard_modes(), key=distance)[:3])
    computed = f"cvt{'-rb' * reduced}:{size_name(width, height, interlaced)}@{rate or 60}"
    raise InputError(
        f"no standard has it; the closest are {closest}. "
        f"For any other, use CVT (as in {computed}) or a modeline"
    )


def _unreadable(text: str) -> InputError:
    names = [standard.mode.name for standard in standards()]
    names += ["480i", "480p", "576i", "576p", "720p60", "1080i60", "1080p60", "2160p60"]
    close = get_close_matches(text, names, n=3, cutoff=0.7)
    return InputError(
        f"did you mean {' or '.join(close)}? If not, {_SPELLINGS}" if close else _SPELLINGS
    )
