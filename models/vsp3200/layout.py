"""The registers of the VSP3200 and VSP3210 (datasheet Tables III and V), as plain data."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from itertools import product
from typing import Any

from ..errors import in_range, one_of

PARTS = ("vsp3200", "vsp3210")
COLOURS = ("red", "green", "blue")
ADDRESS_BITS = 3
DATA_BITS = 10
RESERVED_ADDRESS = 7


@dataclass(frozen=True)
class Register:
    """A row of Table III. `name` is also the port that shows the register."""

    name: str
    address: int
    width: int
    power_on: int = 0


@dataclass(frozen=True)
class BitField:
    """Some neighbouring bits of the configuration register."""

    lsb: int
    width: int = 1


CONFIG = Register("cfg", 0, 8)
OFFSETS = (Register("offset_r", 1, 10), Register("offset_g", 2, 10), Register("offset_b", 3, 10))
GAINS = (Register("gain_r", 4, 6), Register("gain_g", 5, 6), Register("gain_b", 6, 6))
REGISTERS = (CONFIG, *OFFSETS, *GAINS)

CONFIG_FIELDS = {
    "high_reference": BitField(1),
    "external_reference": BitField(2),
    "one_channel": BitField(3),
    "channel": BitField(4, 2),
    "bgr": BitField(6),
    "demultiplexed": BitField(7),
}
"""Table V. D0 is 0 in both of the datasheet's examples, and has no documented meaning."""

CHANNEL_CODES = {"red": 0b00, "green": 0b10, "blue": 0b01}
"""The values of the `channel` field, D5:D4. The fourth is not documented."""


def field(cfg: Any, name: str) -> Any:
    """One field of a configuration word, or of each word in a column."""
    bits = CONFIG_FIELDS[name]
    return cfg >> bits.lsb & (1 << bits.width) - 1


@dataclass(frozen=True, kw_only=True)
class Config:
    """The configuration register by field. The defaults are the power-on state."""

    high_reference: bool = False
    """D1: an internal reference of 1.5 V instead of 1 V, and a clamp of 3 V instead of 2.5 V."""
    external_reference: bool = False
    """D2: VREF is an input."""
    one_channel: bool = False
    """D3: only `channel` is converted."""
    channel: str = "red"
    """D5:D4: red, green or blue."""
    bgr: bool = False
    """D6: three channels are converted blue first."""
    demultiplexed: bool = False
    """D7: each word comes as two bytes."""

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            one_of(name, value, COLOURS if name == "channel" else (False, True))

    @property
    def word(self) -> int:
        """The value to write to address 0."""
        values = asdict(self) | {"channel": CHANNEL_CODES[self.channel]}
        return sum(int(values[name]) << bits.lsb for name, bits in CONFIG_FIELDS.items())

    @classmethod
    def from_word(cls, word: int) -> Config:
        """The fields of `word`. The undocumented channel code is taken as red."""
        in_range("the configuration word", word, 0, (1 << CONFIG.width) - 1)
        colours = {code: colour for colour, code in CHANNEL_CODES.items()}
        flags = {name: bool(field(word, name)) for name in CONFIG_FIELDS if name != "channel"}
        return cls(channel=colours.get(field(word, "channel"), "red"), **flags)

    @classmethod
    def every(cls, part: str = "vsp3200") -> list[Config]:
        """Each valid configuration of `part`, with its don't-care bits at 0."""
        references: list[dict[str, Any]] = [{}, {"high_reference": True}]
        references += [{"external_reference": True}]
        sequences: list[dict[str, Any]] = [{}, {"bgr": True}]
        sequences += [{"one_channel": True, "channel": colour} for colour in COLOURS]
        outputs = (False, True) if one_of("part", part, PARTS) == "vsp3200" else (True,)
        return [
            cls(demultiplexed=output, **reference, **sequence)
            for output, reference, sequence in product(outputs, references, sequences)
        ]
