"""What the CDK3404 asks of the logic that drives it."""

from ..block import Block
from ..errors import one_of
from ..finding import Finding, Rule
from ..pin_timing import Limit, PinTiming
from ..pin_timing.misuse import MisuseChecker

SYNC_IN_PICTURE = Rule(
    "cdk3404-sync-in-picture",
    "SYNC is low only during blanking, unless it is tied low.",
    "CDK3404, Sync Pulse Input",
)

_SOURCE = "CDK3404, Switching Characteristics"
_GRADES = {"25C": ("25 C", 1.5), "C": ("0 to 70 C", 2.0), "A": ("-40 to 125 C", 2.0)}


def cdk3404_timing(grade: str = "A") -> PinTiming:
    """The limits of the CDK3404A or CDK3404C over its temperature range, or of either at `25C`."""
    temperature, setup_ns = _GRADES[one_of("CDK3404 grade", grade, _GRADES)]
    source = f"{_SOURCE}, {temperature}"
    return PinTiming(
        chip="CDK3404",
        setup=Limit("tS", "set-up before CLK", min_ns=setup_ns, source=source),
        # The table prints tH under Max: the most that the chip needs is the least to give it.
        hold=Limit("tH", "hold after CLK", min_ns=0.6, source=source),
        high=Limit("tPWH", "pulse width", min_ns=2.0, source=source),
        low=Limit("tPWL", "pulse width", min_ns=2.0, source=source),
        period=Limit("period", "period", min_ns=1000 / 180, source=source),
    )


class Cdk3404Checker(MisuseChecker):
    """Finds misuse on `r g b sync_n blank_n`. Call `feed` with each block, then `finish`."""

    def __init__(self) -> None:
        super().__init__()
        self._sync_used = False

    def feed(self, block: Block) -> None:
        """Check the next cycles."""
        sync = block["sync_n"] == 0
        self._sync_used |= not (sync | self._reset(block)).all()
        self._flag(
            SYNC_IN_PICTURE,
            sync & self._picture(block, block["r"] | block["g"] | block["b"]),
            "SYNC is low during the picture, which takes 112 LSB off green",
            "sync_n",
            "SYNC has the wrong polarity, or is not in step with BLANK",
        )
        self._cycle += len(block)

    def finish(self) -> list[Finding]:
        """End the run, and return the findings."""
        return super().finish() if self._sync_used else []
