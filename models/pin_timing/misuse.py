"""What the chips' checkers of misuse share."""

import numpy as np

from ..block import Block, Column
from ..finding import Finding, FindingLog, Rule


class MisuseChecker:
    """Watches a chip's input pins, a block at a time. The `rst` column is optional."""

    def __init__(self) -> None:
        self._log = FindingLog()
        self._cycle = 0
        self._blank_used = False

    def finish(self) -> list[Finding]:
        """End the run, and return the findings in order of time."""
        return sorted(self._log, key=lambda finding: (finding.cycle, finding.rule))

    def _flag(self, rule: Rule, wrong: Column, message: str, signal: str, cause: str) -> None:
        if count := int(np.count_nonzero(wrong)):
            cycle = self._cycle + int(np.argmax(wrong))
            self._log.add(
                rule.broken(message, signal=signal, cycle=cycle, cause=cause, count=count)
            )

    @staticmethod
    def _reset(block: Block) -> Column:
        return block["rst"] != 0 if "rst" in block else np.zeros(len(block), bool)

    def _picture(self, block: Block, data: Column) -> Column:
        """The rows that hold picture. While BLANK may be tied high, zero data is blanking."""
        running = ~self._reset(block)
        picture = (block["blank_n"] != 0) & running
        if not self._blank_used:
            blanked = running & ~picture
            self._blank_used = bool(blanked.any())
            until = int(np.argmax(blanked)) if self._blank_used else len(block)
            picture[:until] &= data[:until] != 0
        return picture
