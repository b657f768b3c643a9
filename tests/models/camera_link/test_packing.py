import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.camera_link import (
    PIXEL_FORMATS,
    CameraLinkPackModel,
    CameraLinkRgb48Model,
    CameraLinkUnpackModel,
)
from tests.support import step_in_pieces

A = [0, 1, 2, 3, 4, 6, 27, 5]
B = [7, 8, 9, 12, 13, 14, 10, 11]
C = [15, 18, 19, 20, 21, 22, 16, 17]
TXIN = {
    "8x1": [A],
    "8x2": [A, B],
    "8x3": [A, B, C],
    "rgb24": [A, B, C],
    "10x1": [[*A, 7, 8]],
    "10x2": [[*A, 7, 8], [*C, 13, 14]],
    "12x1": [[*A, 7, 8, 9, 12]],
    "12x2": [[*A, 7, 8, 9, 12], [*C, 13, 14, 10, 11]],
    "14x1": [[*A, 7, 8, 9, 12, 13, 14]],
    "16x1": [A + B],
}


def test_the_formats_are_those_of_base():
    assert set(PIXEL_FORMATS) == set(TXIN)


@pytest.mark.parametrize("name", TXIN)
def test_each_bit_alone_at_each_end(name):
    places = {f"tap{n + 1}": bits for n, bits in enumerate(TXIN[name])}
    places |= {"spare": [23], "lval": [24], "fval": [25], "dval": [26]}
    quiet = dict.fromkeys(places, 0)
    owners = {at: {port: 1 << n} for port, bits in places.items() for n, at in enumerate(bits)}
    for txin in range(28):
        columns = quiet | owners.get(txin, {})
        out = CameraLinkUnpackModel(pixel_format=name).step(
            Block({"rxout": 1 << txin, "rst": [0, 0]})
        )
        assert {port: values[1] for port, values in out.columns.items()} == columns
        out = CameraLinkPackModel(pixel_format=name).step(Block(columns | {"rst": [0, 0]}))
        assert out["txin"].tolist() == [0, 1 << txin if txin in owners else 0]


def test_latency_and_reset():
    rst = {"rst": [0, 1, 0, 0]}
    block = Block({"tap1": [1, 2, 3, 4], "fval": 0, "lval": 0, "dval": 0, "spare": 0} | rst)
    assert step_in_pieces(CameraLinkPackModel(), block)["txin"].tolist() == [0, 1, 0, 3]
    block = Block({"rxout": [1, 2, 3, 4]} | rst)
    assert step_in_pieces(CameraLinkUnpackModel(), block)["tap1"].tolist() == [0, 1, 0, 3]


def test_a_format_beyond_base_is_refused():
    with pytest.raises(InputError, match="unknown pixel format '16x2'"):
        CameraLinkPackModel(pixel_format="16x2")


def test_rgb48():
    row = np.arange(14)
    valid = np.isin(row, [1, 6, 7, 9, 12])
    colours = {"red": 100 + row, "green": 200 + row, "blue": 300 + row}
    block = Block(colours | {"valid": valid, "lval": row < 2, "fval": 1, "rst": row == 10})
    out = step_in_pieces(CameraLinkRgb48Model(), block)
    assert out["tap1"].tolist() == [0, 0, 101, 201, 301, 0, 0, 106, 107, 207, 109, 0, 0, 112]
    assert out["dval"].tolist() == (out["tap1"] > 0).tolist()
    assert out["lval_out"].tolist() == [0, 1, 1, 1, 1, 0, 0, 1, 1, 1, 1, 0, 0, 1]
    assert out["fval_out"].tolist() == [0] + [1] * 10 + [0, 1, 1]
