"""The whole chip, from volts at its inputs to its data pins."""

from ..block import Block, Column
from .analog import AnalogSide, Vsp3200Board
from .assumptions import Assumptions
from .digital import Converter
from .registers import RegisterFile


class Vsp3200Chip:
    """A VSP3200 or VSP3210 on a `board`.

    In: the pins of `Vsp3200RegistersModel`, `oe_n`, `ck1`, `ck2`, `adcck`, `clp`, and in volts
    `rinp`, `ginp`, `binp` and optionally `vref`. Out: what `Vsp3200Model` gives, and `code_r`,
    `code_g`, `code_b`.

    Rows are `row_ns` apart. Without it, a column `time_ns` says when each begins, and they may be
    uneven: a pin-level part needs only a row for each change, and may step after any of them.
    """

    def __init__(
        self,
        *,
        part: str = "vsp3200",
        assumptions: Assumptions | str = "default",
        board: Vsp3200Board | None = None,
        row_ns: float | None = None,
    ) -> None:
        self._registers = RegisterFile(part, assumptions)
        self._analog = AnalogSide(board or Vsp3200Board(), row_ns)
        self._converter = Converter(part, Assumptions.of(assumptions))
        self.written: list[tuple[int, int]] = []
        """The address and the data of each write that the latest block brought."""

    @property
    def words(self) -> Column:
        """The ADC's present word, and then those that the next rises of ADCCK are sure to bring."""
        return self._converter.words

    @property
    def reset_level_v(self) -> Column:
        """The three input pins at the latest reset sample: the clamp level, less any droop."""
        return self._analog.reset_level_v

    def step(self, block: Block, /) -> Block:
        """The outputs during the rows of `block`."""
        inside, access = self._registers.follow(block)
        self.written = [(address, data) for _, address, data in access.written]
        inside |= self._analog.step(block | inside)
        return inside | self._converter.step(block | inside)
