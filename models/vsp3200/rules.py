"""The datasheet's rules for whatever drives the chip, checked at its pins."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..block import Block, Column
from ..finding import Finding, FindingLog, Rule
from ..stream import Count, Delay, EdgeDetector, Hold
from .analog import EXTERNAL_VREF_V, Vsp3200Board, external_v
from .assumptions import Assumptions
from .layout import ADDRESS_BITS, CHANNEL_CODES, CONFIG, DATA_BITS, RESERVED_ADDRESS, field
from .registers import DATA_MASK, Access, RegisterFile
from .signals import Timebase, at_rows

MIN_PERIOD_NS = 125.0
CONTROL_PINS = ("sclk", "wrt", "rd", "ps", "oe_n", "ck1", "ck2", "adcck", "clp")
_BUS_MASK = (1 << ADDRESS_BITS + DATA_BITS) - 1
_ROUNDING_NS = 0.01
"""A simulator rounds a clock to whole picoseconds, and several of its periods make one ADCCK."""

CK1_PHASE = Rule(
    "vsp3200-ck1-phase",
    "With one channel, CK1 rises while ADCCK is high.",
    "VSP3200, 1-channel CCD mode",
)
CK2_PHASE = Rule(
    "vsp3200-ck2-phase",
    "CK2 falls while ADCCK is low.",
    "VSP3200, 1-channel and 3-channel CCD mode",
)
SAMPLE_RATE = Rule("vsp3200-sample-rate", "ADCCK runs at 8 MHz or less.", "VSP3200, features")
PROHIBITED_MODE = Rule(
    "vsp3200-prohibited-mode", "P/S is never high while OE is low.", "VSP3200, Table IV"
)
PARALLEL_DEMULTIPLEXED = Rule(
    "vsp3200-parallel-demultiplexed",
    "The parallel port is not used while D7 is set.",
    "VSP3200, programming",
)
BUS_CONTENTION = Rule(
    "vsp3200-bus-contention",
    "The host drives no data pin that the chip drives.",
    "VSP3200, Table IV",
)
SERIAL_FRAME = Rule(
    "vsp3200-serial-frame",
    "A serial write has exactly one frame of SCLK edges before its WRT.",
    "assumed serial frame",
)
SERIAL_READ = Rule(
    "vsp3200-serial-read", "RD is not active in serial mode.", "VSP3200, programming"
)
D7_NOT_SET = Rule(
    "vsp3200-d7-not-set", "A VSP3210 samples no pixel until D7 is set.", "VSP3200, Table V"
)
MISSING_CLAMP = Rule(
    "vsp3200-missing-clamp",
    "An AC-coupled input is clamped before it is sampled, and again before it droops too far.",
    "VSP3200, input clamp",
)
REFERENCE_RANGE = Rule(
    "vsp3200-reference-range",
    "An external reference is from 0.25 V to 1.75 V.",
    "VSP3200, setting for full-scale input range",
)
UNDOCUMENTED_WRITE = Rule(
    "vsp3200-undocumented-write",
    "No write goes to address 7, sets D0, or selects one channel with both D4 and D5.",
    "VSP3200, Tables III and V",
    "warning",
)
UNKNOWN_INPUT = Rule(
    "vsp3200-unknown-input", "No clock or control pin is X or Z, nor a data pin when it is taken."
)


class Vsp3200Checker:
    """Watches the digital inputs of a `Vsp3200Chip` with the same arguments, block by block.

    For a VSP3200 it also needs `host_oe`, a mask of the data pins that the host drives. An edge of
    CK1 or CK2 in the same row as one of ADCCK is in neither phase, and so breaks its rule. X and Z
    are read from a block's masks.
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
        self._board = board or Vsp3200Board()
        self._time = Timebase(row_ns)
        self._adcck, self._ck1, self._ck2 = EdgeDetector(), EdgeDetector(), EdgeDetector()
        self._prohibited, self._contention, self._reading = (
            EdgeDetector(),
            EdgeDetector(),
            EdgeDetector(),
        )
        self._shifts, self._shifts_before, self._cfg = Count(), Delay(), Delay()
        self._unknown = {pin: EdgeDetector() for pin in (*CONTROL_PINS, "host_oe", "address")}
        self._sd_unknown, self._bus_unknown = Delay(), Delay()
        self._last_rise_ns = -math.inf
        self._clamp_ns, self._ever_clamped, self._clamped = Hold(), Hold(), Delay()
        self._now_ns: Column = np.zeros(0)
        self._log = FindingLog()

    def feed(self, block: Block, /) -> None:
        """Check the next rows."""
        self._now_ns = self._time(block)
        registers, access = self._registers.follow(block)
        cfg = self._cfg(registers["cfg"])
        sample = self._ck2(block["ck2"])[1]
        self._check_known(block, access)
        self._check_clocks(block, cfg, sample)
        self._check_writes(access)
        self._check_analog(block, cfg, sample)
        demultiplexed = field(cfg, "demultiplexed") != 0
        if self._registers.part == "vsp3200":
            self._check_bus(block, access, demultiplexed, registers["b_oe"])
        else:
            message = "the VSP3210 samples a pixel with D7 clear; write D7 = 1 first"
            self._report(D7_NOT_SET, sample & ~demultiplexed, "ck2", message)

    def finish(self) -> list[Finding]:
        """A finding for each rule that was broken, placed at its first breach, in order of time."""
        return sorted(self._log, key=lambda finding: (finding.cycle, finding.rule))

    def _report(
        self,
        rule: Rule,
        broken: Column,
        signal: str,
        message: str,
        measured: Callable[[int], Any] = lambda row: None,
        expected: float | str | None = None,
    ) -> None:
        """Record `rule` if it is `broken` in any row. `{}` in `message` is the measured value."""
        if broken.any():
            row = int(broken.argmax())
            self._log.add(
                rule.broken(
                    message.format(measured(row)),
                    signal=signal,
                    cycle=self._time.rows - len(broken) + row,
                    time_ns=float(self._now_ns[row]),
                    measured=measured(row),
                    expected=expected,
                    count=int(np.count_nonzero(broken)),
                )
            )

    def _check_known(self, block: Block, access: Access) -> None:
        known = np.zeros(len(block), np.uint16)
        for pin in (*CONTROL_PINS, "host_oe"):
            begins = self._unknown[pin](block.unknown.get(pin, known))[0]
            self._report(UNKNOWN_INPUT, begins, pin, f"{pin} is X or Z")
        taken = self._sd_unknown(block.unknown.get("sd", known) != 0) & access.shift
        self._report(UNKNOWN_INPUT, taken, "sd", "sd is X or Z as SCLK takes it")
        if self._registers.part == "vsp3200":
            open_pins = (block.unknown.get("b_in", known) | ~(known | block["host_oe"])) & _BUS_MASK
            written = self._bus_unknown(open_pins != 0) & access.write & ~access.write_serial
            addressed = access.reading & access.parallel & (open_pins > DATA_MASK)
            message = "the parallel bus is X, or is not driven, during an access"
            self._report(
                UNKNOWN_INPUT, written | self._unknown["address"](addressed)[0], "b", message
            )

    def _check_clocks(self, block: Block, cfg: Column, sample: Column) -> None:
        high = block["adcck"] != 0
        rise, fall = self._adcck(high)
        early = self._ck1(block["ck1"])[0] & (~high | rise) & (field(cfg, "one_channel") != 0)
        self._report(CK1_PHASE, early, "ck1", "CK1 rises outside the high period of ADCCK")
        late = sample & (high | fall)
        self._report(CK2_PHASE, late, "ck2", "CK2 falls outside the low period of ADCCK")

        rises_ns = np.concatenate([[self._last_rise_ns], self._now_ns[rise]])
        self._last_rise_ns = rises_ns[-1]
        period_ns = at_rows(rise, np.diff(rises_ns))
        self._report(
            SAMPLE_RATE,
            rise & (period_ns < MIN_PERIOD_NS - _ROUNDING_NS),
            "adcck",
            "ADCCK has a period of {} ns; 8 MSPS needs at least 125 ns",
            lambda row: round(float(period_ns[row]), 3),
            MIN_PERIOD_NS,
        )

    def _check_writes(self, access: Access) -> None:
        bits = self._registers.assumptions.frame_bits
        shifts = self._shifts_before(self._shifts(access.shift, access.write_serial))
        self._report(
            SERIAL_FRAME,
            access.write_serial & (shifts != bits),
            "wrt",
            f"a serial frame has {{}} bits instead of {bits}",
            lambda row: int(shifts[row]),
            bits,
        )
        odd = {
            row: f"{data:#05x} to address {address}"
            for row, address, data in access.written
            if _undocumented(address, data)
        }
        broken = np.zeros_like(access.write)
        broken[list(odd)] = True
        self._report(UNDOCUMENTED_WRITE, broken, "wrt", "writing {} is not documented", odd.get)

    def _check_bus(self, block: Block, access: Access, demultiplexed: Column, read: Column) -> None:
        enabled = block["oe_n"] == 0
        prohibited = self._prohibited(enabled & access.parallel)[0]
        self._report(PROHIBITED_MODE, prohibited, "ps", "P/S is high while OE is low")
        read_begins = self._reading(access.reading)[0]
        self._report(
            PARALLEL_DEMULTIPLEXED,
            (access.write | read_begins) & access.parallel & demultiplexed,
            "ps",
            "the parallel port is used while the output is demultiplexed; use the serial port",
        )
        message = "RD is active while P/S is low; only the parallel port can be read"
        self._report(SERIAL_READ, read_begins & ~access.parallel, "rd", message)
        both = np.where(enabled, np.uint16(0xFFFF), np.uint16(DATA_MASK) * read) & block["host_oe"]
        self._report(
            BUS_CONTENTION,
            self._contention(both)[0],
            "b",
            "the host and the chip both drive the data pins {}",
            lambda row: f"{both[row]:#06x}",
        )

    def _check_analog(self, block: Block, cfg: Column, sample: Column) -> None:
        vref_v, (low, high) = external_v(block, self._board), EXTERNAL_VREF_V
        outside = ~((low <= vref_v) & (vref_v <= high))
        self._report(
            REFERENCE_RANGE,
            sample & (field(cfg, "external_reference") != 0) & outside,
            "vref",
            f"the external reference is {{}} V; drive VREF with {low} V to {high} V",
            lambda row: float(vref_v[row]),
            f"{low} to {high}",
        )
        if self._board.coupling_f is None:
            return
        clamped = (block["clp"] != 0) & (block["ck1"] != 0)
        clamped = clamped | self._clamped(clamped)
        ever = self._ever_clamped(clamped, clamped)
        message = "a pixel is sampled before any clamp; raise CLP while CK1 is high"
        self._report(MISSING_CLAMP, sample & ~ever, "clp", message)
        unclamped_ns = self._now_ns - self._clamp_ns(self._now_ns, clamped)
        droop_v = unclamped_ns * self._board.droop_v_per_ns
        self._report(
            MISSING_CLAMP,
            sample & ever & (droop_v > self._board.droop_limit_v),
            "clp",
            "the input has drooped by {:.3g} V since the last clamp; clamp more often or raise CIN",
            lambda row: float(droop_v[row]),
            self._board.droop_limit_v,
        )


def _undocumented(address: int, data: int) -> bool:
    if address != CONFIG.address:
        return address == RESERVED_ADDRESS
    no_channel = field(data, "one_channel") and field(data, "channel") not in CHANNEL_CODES.values()
    return bool(data & 1 or no_channel)
