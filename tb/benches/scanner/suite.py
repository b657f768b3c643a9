"""What the benches of the two parts do."""

from typing import Any

import numpy as np

from frontporch.models.block import Block, Model
from frontporch.models.finding import Rule
from frontporch.models.scanner import (
    ScannerCaptureModel,
    ScannerTimingModel,
    Vsp3200ProgrammerModel,
)
from frontporch.models.stream import EdgeDetector
from frontporch.models.vsp3200 import (
    Assumptions,
    Config,
    Vsp3200Checker,
    Vsp3200Model,
    Vsp3200RegistersModel,
    Vsp3210Model,
)
from frontporch.models.vsp3200.layout import COLOURS, DATA_BITS, REGISTERS
from frontporch.models.vsp3200.registers import RegisterFile
from frontporch.rtl.core import Core
from frontporch.rtl.scanner import ScannerCapture, ScannerTiming, Vsp3200Programmer
from frontporch.rtl.vsp3200 import Vsp3200, Vsp3200Registers, Vsp3210

from ...bench.bench import Cover
from ...bench.rig import Rig
from ...bench.stimulus import random_inputs, runs
from ...compare.causes.evidence import differs
from .session import BOARD, ROW_NS, Session, every_configuration
from .stimulus import requests, restless_pins

WRONG_CODE = Rule(
    "vsp3200-wrong-code",
    "With an ideal sensor, every captured code is within 1 LSB of the closed formula.",
    "VSP3200, theory of operation",
)

_ADDRESSES = (*(register.name for register in REGISTERS), "reserved")
_MODES = ("output, serial", "prohibited", "no output, serial", "no output, parallel")
_SETTINGS = ("default", "alternate")
_ROWS = 8000


class Suite:
    """The cores that go with `part`, each alone, and the cases that they must reach."""

    def __init__(self, part: str) -> None:
        self._part = part
        words = [f"{config.word:#04x}" for config in Config.every(part)]
        groups = {
            "configuration": (words, "Table V"),
            "serial_write": (_ADDRESSES, "Table III"),
            "clamp": (("bit", "line"), "input clamp"),
            "assumptions": (_SETTINGS, "timing specifications"),
        }
        if part == "vsp3200":
            groups |= dict.fromkeys(("parallel_write", "read"), (_ADDRESSES, "Table III"))
            groups["access_mode"] = (_MODES, "Table IV")
        self.covers = {
            name: Cover(f"{part}.{name}", tuple(bins), f"{part.upper()}, {source}")
            for name, (bins, source) in groups.items()
        }

    def run(self, rig: Rig) -> None:
        """Run the bench. A short pass has one set of assumptions and three cores."""
        chosen = rig.parameters["assumptions"]
        settings = [chosen] if chosen != "both" else _SETTINGS[: 1 if rig.short else None]
        for assumed in [Assumptions.of(setting) for setting in settings]:
            session = every_configuration(rig.random(f"session {assumed}"), self._part, assumed)
            data = self._chip(rig, assumed, session)
            if self._part == "vsp3200":
                self._registers(rig, assumed)
                _programmer(rig, assumed)
            else:
                _timing(rig, assumed)
            if self._part == "vsp3210" or not rig.short:
                self._capture(rig, assumed, session, data)
            if str(assumed) in _SETTINGS:
                rig.cover(self.covers["assumptions"], str(assumed))

    def _chip(self, rig: Rig, assumed: Assumptions, session: Session) -> Block:
        """Returns the data pins during the session."""
        checker = Vsp3200Checker(part=self._part, assumptions=assumed, board=BOARD, row_ns=ROW_NS)
        checker.feed(session.pins)
        rig.report(checker.finish())
        noise = restless_pins(rig.random(f"chip {assumed}"), assumed, _ROWS)
        pins = Block.join([session.pins.select(*noise.columns), noise])
        core = (Vsp3200 if self._part == "vsp3200" else Vsp3210)(assumptions=str(assumed))
        model = (Vsp3200Model if self._part == "vsp3200" else Vsp3210Model)(assumptions=assumed)
        seen = _compare(rig, core, model, pins)

        lines = EdgeDetector()(session.pins["active"])[0]
        for word in seen["cfg"][: len(lines)][lines].tolist():
            if f"{word:#04x}" in self.covers["configuration"].bins:
                rig.cover(self.covers["configuration"], f"{word:#04x}")
        rig.cover(self.covers["clamp"], 1 - session.pins["clp"][lines])
        _, access = RegisterFile(self._part, assumed).follow(pins)
        for row, address, _ in access.written:
            port = "serial_write" if access.write_serial[row] else "parallel_write"
            rig.cover(self.covers[port], _ADDRESSES[address])
        return seen.cut(0, len(lines)).select(data="b_out")

    def _registers(self, rig: Rig, assumed: Assumptions) -> None:
        pins = restless_pins(rig.random(f"registers {assumed}"), assumed, 2 * _ROWS)
        core = Vsp3200Registers(assumptions=str(assumed))
        seen = _compare(rig, core, Vsp3200RegistersModel(assumptions=assumed), pins)
        rig.cover(self.covers["access_mode"], 2 * pins["oe_n"] + pins["ps"])
        rig.cover(self.covers["read"], pins["b_in"][seen["b_oe"] != 0] >> DATA_BITS)

    def _capture(self, rig: Rig, assumed: Assumptions, session: Session, data: Block) -> None:
        options: dict[str, Any] = {"part": self._part, "assumptions": str(assumed)}
        core, rng = ScannerCapture(**options), rig.random(f"capture {assumed}")
        noise = Block.join(random_inputs(rng, core, _ROWS, reset_every=100))
        noise |= {"ck1": runs(rng, 1, _ROWS, mean=8)}
        calm = (session.pins | data | {"rst": 0}).select(*noise.columns)
        seen = _compare(rig, core, ScannerCaptureModel(**options), Block.join([calm, noise])).cut(
            0, len(calm)
        )

        pixels = np.stack([seen[colour][seen["valid"] != 0] for colour in COLOURS], axis=1)
        if pixels.size != session.codes.size:
            counts = {"measured": len(pixels), "expected": session.codes[..., 0].size}
            message = "{measured} pixels were captured instead of {expected}".format(**counts)
            rig.report([WRONG_CODE.broken(message, **counts)])
            return
        pixels = pixels.reshape(session.codes.shape)
        for line, pixel, colour in np.argwhere(differs(pixels, session.codes, 1))[:1].tolist():
            got, wanted = (int(codes[line, pixel, colour]) for codes in (pixels, session.codes))
            message = (
                f"in configuration {session.configs[line].word:#04x}, {COLOURS[colour]} is {got}, "
                f"and the formula gives {wanted}"
            )
            rig.report([WRONG_CODE.broken(message, pixel=pixel, measured=got, expected=wanted)])


def _programmer(rig: Rig, assumed: Assumptions) -> None:
    steps = 2 if assumed == Assumptions() else 3
    options: dict[str, Any] = {"assumptions": str(assumed), "step_cycles": steps}
    core = Vsp3200Programmer(**options)
    stimulus = requests(rig.random(f"programmer {assumed}"), core, 2 * _ROWS, job_rows=30 * steps)
    _compare(rig, core, Vsp3200ProgrammerModel(**options), stimulus)


def _timing(rig: Rig, assumed: Assumptions) -> None:
    options: dict[str, Any] = {"assumptions": str(assumed)}
    if assumed != Assumptions():
        options |= {"adcck_cycles": 10, "pixels": 3, "dummy_pixels": 1, "black_pixels": 0}
        options |= {"gap_pixels": assumed.adc_latency + 3}
    core, model = ScannerTiming(**options), ScannerTimingModel(**options)
    line = model.line_cycles()
    stimulus = requests(rig.random(f"timing {assumed}"), core, 4 * _ROWS, job_rows=line)
    _compare(rig, core, model, stimulus)


def _compare(rig: Rig, core: Core, model: Model, stimulus: Block) -> Block:
    return rig.compare_block(
        core, model, stimulus, label=f"{core.name}, {core.parameters['assumptions']}"
    )
