"""The packets of HDMI's data islands (HDMI 1.4, 5.2.3), and the AVI InfoFrame (CTA-861, 6.4)."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..block import Column
from ..errors import InputError, in_range, one_of

PACKET_WORDS = 32
MOST_PACKETS = 18
"""In one island."""
AVI = 0x82
ENCODINGS = ("rgb", "ycbcr422", "ycbcr444", "ycbcr420")

_HEADER_BYTES, _SUBPACKETS, _SUBPACKET_BYTES = 3, 4, 7
_BODY_BYTES = _SUBPACKETS * _SUBPACKET_BYTES
_FIRST_INFOFRAME = 0x80
_AVI_VERSION, _AVI_BYTES = 2, 13
_GENERATOR = 0b10000011
"""1 + x^6 + x^7 + x^8, for a register that shifts right."""
_HEADER_BIT = 2
"""Of lane 0's nibble."""


@dataclass(frozen=True)
class Packet:
    """A `header` of 3 bytes, whose first is the type, and a `body` of up to 28."""

    header: bytes
    body: bytes = b""

    def __post_init__(self) -> None:
        if len(self.header) != _HEADER_BYTES or len(self.body) > _BODY_BYTES:
            raise InputError(
                f"a packet has {len(self.header)} and {len(self.body)} bytes; use a header of "
                f"{_HEADER_BYTES} and a body of at most {_BODY_BYTES}"
            )
        object.__setattr__(self, "header", bytes(self.header))
        object.__setattr__(self, "body", bytes(self.body).ljust(_BODY_BYTES, b"\0"))


def checksum_error(packet: Packet) -> int:
    """The sum of an InfoFrame's bytes, which should be 0. Other packets have no checksum."""
    kind, _, length = packet.header
    return sum(packet.header + packet.body[: length + 1]) % 256 if kind >= _FIRST_INFOFRAME else 0


def avi_infoframe(vic: int = 0, *, encoding: str = "rgb", repetition: int = 1) -> Packet:
    """The packet that names a mode by its CTA-861 code, or by 0 if it has none."""
    fields = bytearray(_AVI_BYTES + 1)
    fields[1] = ENCODINGS.index(one_of("pixel encoding", encoding, ENCODINGS)) << 5
    fields[2] = 0b1000  # The active part has the picture's aspect ratio.
    fields[4] = in_range("vic", vic, 0, 255)
    fields[5] = in_range("repetition", repetition, 1, 10) - 1
    header = bytes([AVI, _AVI_VERSION, _AVI_BYTES])
    fields[0] = -sum(header + fields) % 256
    return Packet(header, bytes(fields))


@dataclass(frozen=True, kw_only=True)
class Avi:
    """What an AVI InfoFrame says of the picture."""

    vic: int
    encoding: str
    matrix: str | None
    """None where it is left to the mode."""
    is_limited_rgb: bool
    is_full_ycbcr: bool
    repetition: int
    """How often each pixel is sent."""

    @classmethod
    def of(cls, packet: Packet) -> "Avi":
        """Read a packet of the type `AVI`."""
        body = packet.body
        return cls(
            vic=body[4],
            encoding=ENCODINGS[body[1] >> 5 & 3],
            matrix={1: "bt601", 2: "bt709"}.get(body[2] >> 6),
            is_limited_rgb=body[3] >> 2 & 3 == 1,
            is_full_ycbcr=body[5] >> 6 == 1,
            repetition=(body[5] & 15) + 1,
        )


@cache
def _parity_of_each_bit(bits: int) -> Column:
    parities = [_GENERATOR]
    while len(parities) < bits:
        parities.append(parities[-1] >> 1 ^ _GENERATOR * (parities[-1] & 1))
    return np.array(parities[::-1], np.uint8)


def parity(data: Column) -> Column:
    """The BCH byte for the bytes along the last axis. The code is linear, so each bit adds its."""
    bits = np.unpackbits(data, axis=-1, bitorder="little")
    return np.asarray(np.bitwise_xor.reduce(bits * _parity_of_each_bit(bits.shape[-1]), axis=-1))


def to_nibbles(packet: Packet) -> Column:
    """The 32 nibbles of each lane. Those of lane 0 have only the header's bit."""

    def coded(data: bytes, blocks: int) -> Column:
        rows = np.frombuffer(data, np.uint8).reshape(blocks, -1)
        return np.unpackbits(np.column_stack([rows, parity(rows)]), axis=1, bitorder="little")

    body = (coded(packet.body, _SUBPACKETS) << np.arange(_SUBPACKETS)[:, None]).sum(axis=0)
    return np.stack([coded(packet.header, 1)[0] << _HEADER_BIT, body[::2], body[1::2]])


def from_nibbles(nibbles: Column) -> tuple[Column, Column]:
    """Packets from nibbles by lane, packet and word.

    Returns the 31 bytes of each, and whether the parity is wrong in its header and in each of its
    four subpackets.
    """
    count = nibbles.shape[1]
    header = np.packbits(nibbles[0] >> _HEADER_BIT & 1, axis=-1, bitorder="little")
    both = np.stack([nibbles[1], nibbles[2]], axis=-1).reshape(count, 1, 2 * PACKET_WORDS)
    body = np.packbits(both >> np.arange(_SUBPACKETS)[:, None] & 1, axis=-1, bitorder="little")
    wrong = [parity(part[..., :-1]) != part[..., -1] for part in (header, body)]
    data = np.column_stack([header[:, :-1], body[..., :-1].reshape(count, _BODY_BYTES)])
    return data, np.column_stack(wrong)
