"""What the datasheet's timing diagrams would have said, had we seen them."""

from __future__ import annotations

from dataclasses import asdict, dataclass

from ..errors import InputError, in_range, one_of
from .layout import ADDRESS_BITS, DATA_BITS


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """The serial frame, the strobes and the ADC's timing. None of these is the vendor's figure.

    Cores, models and drivers all follow one such object. As a core's parameter it is written as
    text: see `of`.
    """

    address_first: bool = True
    """The frame is address, padding, data. Otherwise it is data, padding, address."""
    msb_first: bool = True
    """The bit order within the address and within the data."""
    pad_bits: int = 0
    """Bits between the two fields, sent as 0 and ignored."""
    sclk_rising: bool = True
    """SD is taken as SCLK rises, and SCLK idles low. Otherwise as it falls, and it idles high."""
    wrt_active_high: bool = True
    """The polarity of WRT."""
    wrt_leading: bool = True
    """A write happens as WRT becomes active. Otherwise as it becomes inactive again."""
    rd_active_high: bool = True
    """The polarity of RD."""
    sample_falling: bool = True
    """The ADC takes its sample as ADCCK falls. Otherwise as it rises."""
    adc_latency: int = 7
    """Rising edges of ADCCK, after the edge that takes a sample, until it is on the pins."""

    def __post_init__(self) -> None:
        in_range("pad_bits", self.pad_bits, 0, 8)
        in_range("adc_latency", self.adc_latency, 1, 16)
        for name, value in asdict(self).items():
            if name not in ("pad_bits", "adc_latency"):
                one_of(f"value of {name}", value, (False, True))

    @classmethod
    def of(cls, value: Assumptions | str) -> Assumptions:
        """From `default`, `alternate` (every field changed), or `adc_latency=5,msb_first=0`."""
        if isinstance(value, Assumptions):
            return value
        if "=" not in str(value):
            return _NAMED[one_of("set of assumptions", value, _NAMED)]
        settings = asdict(cls())
        for item in value.split(","):
            name, _, text = (word.strip() for word in item.partition("="))
            one_of("assumption", name, settings)
            text = {"true": "1", "false": "0"}.get(text.lower(), text)
            if not text.isdecimal():
                raise InputError(f"{name} is {text!r}; use a whole number, true or false")
            settings[name] = int(text)
        return cls(**settings)

    def __str__(self) -> str:
        names = [name for name, named in _NAMED.items() if named == self]
        return ",".join(names or [f"{name}={int(value)}" for name, value in asdict(self).items()])

    @property
    def frame_bits(self) -> int:
        """The length of a serial frame."""
        return ADDRESS_BITS + self.pad_bits + DATA_BITS

    @property
    def idle_pins(self) -> dict[str, int]:
        """The levels of `sclk`, `wrt` and `rd` between accesses."""
        return {
            "sclk": int(not self.sclk_rising),
            "wrt": int(not self.wrt_active_high),
            "rd": int(not self.rd_active_high),
        }

    def frame(self, address: int, data: int) -> list[int]:
        """The bits of a serial write, in the order in which they are sent."""
        in_range("the address", address, 0, (1 << ADDRESS_BITS) - 1)
        in_range("the data", data, 0, (1 << DATA_BITS) - 1)
        first, last = (
            [value >> bit & 1 for bit in range(width)][:: -1 if self.msb_first else 1]
            for value, width in ((address, ADDRESS_BITS), (data, DATA_BITS))
        )
        if not self.address_first:
            first, last = last, first
        return first + [0] * self.pad_bits + last


_NAMED = {
    "default": Assumptions(),
    "alternate": Assumptions(
        address_first=False,
        msb_first=False,
        pad_bits=3,
        sclk_rising=False,
        wrt_active_high=False,
        wrt_leading=False,
        rd_active_high=False,
        sample_falling=False,
        adc_latency=4,
    ),
}
