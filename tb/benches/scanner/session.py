"""One long session that takes a chip through every valid configuration, keeping to its rules."""

from dataclasses import dataclass

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.scanner import LinearCcd, ScannerTimingModel, Sensor, Vsp3200ProgrammerModel
from frontporch.models.scanner.chain import line_geometry
from frontporch.models.vsp3200 import Assumptions, Config, Vsp3200Board, Vsp3200Chip, adc_code
from frontporch.models.vsp3200.layout import COLOURS, CONFIG, GAINS, OFFSETS, RESERVED_ADDRESS

ROW_NS = 125 / 6
"""Six rows a conversion make this the chip's highest rate."""
BOARD = Vsp3200Board(vref_v=1.2)
_SENSOR = Sensor.ideal(pixels=6, dummy_pixels=1, black_pixels=1, white_v=0.8)


@dataclass(frozen=True)
class Session:
    """The pins of a chip, and what each of its lines should turn into."""

    pins: Block
    """Its inputs and ADC codes, with the timing generator's flags, `host_oe` and `cfg`."""
    configs: list[Config]
    codes: Column
    """By the closed formula: configurations x pixels x 3."""


def every_configuration(rng: np.random.Generator, part: str, assumed: Assumptions) -> Session:
    """For each configuration: write all the registers, read them if it can be done, scan a line."""
    programmer = Vsp3200ProgrammerModel(assumptions=assumed, step_cycles=1)
    timing = ScannerTimingModel(assumptions=assumed, **line_geometry(_SENSOR, assumed))
    configs = Config.every(part)
    idle = dict.fromkeys(("start", "address", "data", "parallel", "read", "b_in", "run"), 0)
    idle |= dict.fromkeys(("one_channel", "line_clamp", "rst"), 0)
    page = rng.random((len(configs), _SENSOR.pixels, len(COLOURS)))
    parts, codes = [], []
    for number, (config, line) in enumerate(zip(configs, page, strict=True)):
        offsets, gains = rng.integers(300, 700, 3), rng.integers(0, 64, 3)
        has_bus = not config.demultiplexed
        blocks = [programmer.request(CONFIG.address, config.word)]
        for register, value in zip((*OFFSETS, *GAINS), (*offsets, *gains), strict=True):
            parallel = has_bus and number % 2 == 1
            blocks.append(programmer.request(register.address, int(value), parallel=parallel))
        if has_bus:
            blocks += [programmer.request(at, read=True) for at in range(RESERVED_ADDRESS + 1)]
        blocks += timing.request(1, one_channel=config.one_channel, line_clamp=number % 4 > 1)
        parts += [Block(idle | block.columns | {"cfg": config.word}) for block in blocks]

        vref_v = BOARD.vref_v if config.external_reference else 1.5 if config.high_reference else 1
        exact = adc_code(line * _SENSOR.white_v * BOARD.divider, offsets, gains, vref_v or 0)
        codes.append(exact[:, [COLOURS.index(config.channel)] * 3] if config.one_channel else exact)

    inputs = Block.join(parts)
    host = programmer.step(inputs)
    pins = timing.step(inputs) | inputs.select("cfg")
    pins |= host.select("sclk", "sd", "wrt", "rd", "ps", "oe_n", b_in="b_out", host_oe="b_oe")
    ccd = LinearCcd(_SENSOR)
    ccd.show(page)
    chip = Vsp3200Chip(part=part, assumptions=assumed, board=BOARD, row_ns=ROW_NS)
    pins |= chip.step(pins | ccd.step(pins)).select("code_r", "code_g", "code_b")
    return Session(pins, configs, np.array(codes))
