"""16-bit RGB over Base, which has only 24 bits a word."""

import numpy as np

from ..block import Block
from ..stream import Delay, Hold, Since

_COLOURS = ("red", "green", "blue")


class CameraLinkRgb48Model:
    """The model of `camera_link_rgb48`: each pixel becomes three 16x1 words, red first.

    In: `red`, `green`, `blue`, `valid`, `lval`, `fval`. Out, from the next row on: `tap1`, `dval`,
    and `lval_out` and `fval_out`, which stay high until the last word is out. Pixels must be three
    rows apart: a new one drops what is left of the one before.
    """

    def __init__(self) -> None:
        self._age, self._sending = Since(len(_COLOURS)), Hold()
        self._colours = {name: Hold() for name in _COLOURS}
        self._outputs = {name: Delay() for name in ("tap1", "dval", "lval_out", "fval_out")}

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        valid, rst = block["valid"] != 0, block["rst"] != 0
        age = self._age(valid)
        dval = (age < len(_COLOURS)) & self._sending(~rst, valid | rst)
        word = np.zeros(len(block), np.uint16)
        for turn, (name, held) in enumerate(self._colours.items()):
            word |= held(block[name].astype(np.uint16), valid) * (dval & (age == turn))
        values = (word, dval, dval | (block["lval"] != 0), dval | (block["fval"] != 0))
        outputs = zip(self._outputs.items(), values, strict=True)
        return Block({name: register(value, rst) for (name, register), value in outputs})
