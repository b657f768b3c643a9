"""What the name of a port says about it, in the ways that people spell names."""

import re
from typing import NamedTuple

from .expression import Signal

_NOISE = frozenset(
    """
    i o in out input output io w q reg pin pins pad sig s vga lcd tft vid video hdmi dvi sdl dac
    adv ths cdk pix pixel disp display rgb cam tx p obuf obuft buf
    """.split()  # noqa: SIM905
)
_INNER = frozenset(("i", "in", "input", "w", "q", "reg", "sig", "s"))
_OUTER = frozenset(("o", "out", "output", "pin", "pad", "vga", "lcd"))
_GLUED = "(?:o?vga|lcd|tft)?"
_PIXEL = "(?:pix|pixel|pxl|px|p|dot)"
_ROLES = {
    "hsync": "h(?:or|ori|oriz|orizontal)?s(?:yn|ync)?|synch|vgah|hync",
    "vsync": "v(?:er|ert|ertical)?s(?:yn|ync)?|syncv|vgav|vync",
    "de": "v?de|den|dena|dataen(?:able)?|lcden|(?:video|vid|display|disp)(?:on|ena?|enable|active)"
    "|active(?:video|area)|(?:in)?displayarea|drawen(?:able)?|visiblearea",
    "hblank": "hblank|hblnk|hbl",
    "vblank": "vblank|vblnk|vbl",
    "blank_n": "n?blankn?|blnk",
    "sync_t": "synct",
    "sync_n": "n?c?syncn?|comp(?:osite)?sync",
    "r": "r|red|rpr",
    "g": "g|green|grn|gy",
    "b": "b|blue|blu|bpb",
    "m1": "m1",
    "m2": "m2",
    "field": "field|fid",
    "fval": "fval|framevalid",
    "lval": "lval|linevalid",
    "dval": "dval",
    "enable": f"{_PIXEL}(?:en|ena|enable|ce|stb|strobe|tick|clken)|ce{_PIXEL}|clk(?:en|ena)",
    "lane_clock": "(?:lvds|lanes?|tx|cl|link|x)(?:clk|clock|ck)(?:lane|word)?|(?:clk|clock)lane",
    "lanes": "lanes?(?:words?|data)?|lvds(?:d|data|lanes?)?|txout|clx",
    "data": "(?:bt|itu|ccir)?656(?:d|data)?|txin|luma",
}
_VAGUE = {
    "de": "active|visible",
    "rgb": "rgb|bgr|colou?r|pixel|video",
    "data": "data|d|dout",
    "lanes": "x",
    "pixel_clock": f"{_PIXEL}?(?:clk|clock|ck)|dclk|(?:clk|clock){_PIXEL}|llc",
}
"""Words that name a role only where nothing but noise stands beside them."""


class Guess(NamedTuple):
    """A role for a signal. `misfit` counts the words of its name that had to be passed over."""

    role: str
    misfit: float
    number: int | None = None
    """The number at the end of the name, where a bus has a port for each bit or lane."""
    low: bool = False
    is_unsure: bool = False
    """Whether the name might mean something else, or the opposite."""


def words(name: str) -> list[str]:
    """`o_VGA_Red0` as o, vga, red, 0."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]{1,9}", name)]


def guess_role(signal: Signal) -> Guess | None:
    """The role that a signal's name suggests."""
    parts = words(signal.name)
    # Of hsync_reg, hsync and vga_hs, the last is the likeliest to be the pin.
    lean = (bool(_INNER & set(parts)) - bool(_OUTER & set(parts))) / 4
    found = []
    for stop in range(len(parts), 0, -1):
        tail = parts[stop:]
        numbers = [int(word) for word in tail if word.isdigit()]
        if len(numbers) > 1 or not all(w in _NOISE or w == "n" or w.isdigit() for w in tail):
            break
        for start in range(stop):
            stem = "".join(parts[start:stop])
            misfit = sum(word not in _NOISE for word in parts[:start])
            for table in (_ROLES,) if misfit else (_ROLES, _VAGUE):
                for role, pattern in table.items():
                    if re.fullmatch(f"{_GLUED}(?:{pattern})", stem):
                        index = numbers[0] if numbers else None
                        is_unsure = misfit > 0 or table is _VAGUE
                        if (
                            role == "blank_n"
                        ):  # One that is called just `blank` may be either way up.
                            is_unsure = "n" not in (*tail, stem[0], stem[-1])
                        guess = Guess(role, misfit + lean, index, "n" in tail, is_unsure)
                        found.append((misfit, -len(stem), guess))
    return min(found, key=lambda entry: entry[:2])[2] if found else None


def pair_half(name: str) -> tuple[tuple[str, ...], bool] | None:
    """What the two pins of a pair have in common, and whether this is P; None for any other."""
    parts = words(name)
    for place in reversed(range(len(parts))):
        if match := re.fullmatch(r"(|.{2,}?)(p|n|pos|neg)", parts[place]):
            return (*parts[:place], match[1], *parts[place + 1 :]), match[2][0] == "p"
    return None


def natural(name: str) -> list[tuple[int, str]]:
    """A key that sorts `pin9` before `pin10`."""
    return [(int(word), "") if word.isdigit() else (0, word) for word in words(name)]


def is_clock(name: str) -> bool:
    """Whether a name is that of a clock, and not of its enable, reset or lock."""
    parts = words(name)
    others = {"en", "ena", "enable", "ce", "locked", "lock", "sel", "cnt", "count", "counter"}
    named = any(re.fullmatch(r"[a-z]{0,5}(clk|clock)[a-z]{0,3}|ck|osc|xtal", w) for w in parts)
    return named and not (others & set(parts) or is_reset(name) or "clken" in parts)


def is_from_a_peripheral(name: str) -> bool:
    """Whether a clock's name says that it runs only while a keyboard or the like is talking."""
    return bool(re.search(r"ps_?2|keyb|kb|mouse|spi|\bsclk|i2c|jtag|aud", name, re.IGNORECASE))


def is_pixel_clock(name: str) -> bool:
    """Whether a clock's name says that it is the pixels'."""
    return bool(re.search(r"pi?xe?l?|vga|vid|dot|lcd|^(._)?pclk", name, re.IGNORECASE))


def is_bit_clock(name: str) -> bool:
    """Whether a clock's name says that it is the serial clock of a 7:1 link."""
    return bool(re.search(r"x7|7x|bit|ser|fast", name, re.IGNORECASE))


def tmds_clock_ratio(name: str) -> int:
    """The 5 or the 10 of a name such as `clk_pixel_x5`; 0 if it has neither."""
    match = re.search(r"x_?(5|10)(?!\d)|(?<!\d)(5|10)x", name, re.IGNORECASE)
    return int(match[1] or match[2]) if match else 0


def is_reset(name: str) -> bool:
    """Whether a name is that of a reset."""
    pattern = r"(n|a|s|an|na|sys|i)?(rst|reset|clr|clear)(n|b|l|ni)?"
    return any(re.fullmatch(pattern, word) for word in words(name))


def is_active_low(name: str) -> bool:
    """Whether a name says that its signal is active low."""
    pattern = r"n|ni|l|low|na?(rst|reset|clr)|[as]?(rst|reset|clr)(n|b|l|ni)"
    parts = words(name)
    marked = any(re.fullmatch(pattern, word) for word in parts)
    return len(parts) > 0 and parts != ["n"] and (marked or (is_reset(name) and parts[-1] == "b"))


def rests_high(name: str) -> bool:
    """Whether an input rests at 1: an enable, active low, PS/2 or Terasic's KEY."""
    enables = {"en", "ena", "enable", "ce", "clken", "locked", "lock", "run", "ready", "stb"}
    is_pulled_up = name == "KEY" or re.search(r"ps_?2", name, re.IGNORECASE) is not None
    return is_pulled_up or bool(enables & set(words(name))) != is_active_low(name)


def is_position(name: str) -> bool:
    """Whether an output is one that a bare timing generator has beside its syncs."""
    pattern = r"s?[xy]|[hvxy]|[hvxy]?(pos|count|cnt|counter|c)|row|col|column|line|frame|addr"
    return any(re.fullmatch(pattern, word) for word in words(name))


def named_hz(name: str) -> float:
    """The frequency in a name such as `CLOCK_50` or `clk_100mhz`; 0 if there is none."""
    match = re.search(r"(?<![x\d])(\d{2,3})(?:_?m(?:hz)?)?(?:_?i|_in)?$", name, re.IGNORECASE)
    return 1e6 * int(match[1]) if match else 0.0
