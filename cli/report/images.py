"""Puts a result's pictures inside the page, within a limit on its size."""

import base64
import io
import struct
from dataclasses import dataclass
from pathlib import Path

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_EXACT_BYTES = 4 << 20
"""A larger file is shown as a reduced copy."""
_PAGE_BYTES = 24 << 20
"""Past half of this all but small pictures are reduced, and past all of it they are left out."""
_SMALL_BYTES = 1 << 17
_REDUCED_PIXELS = 1280


@dataclass(frozen=True)
class Image:
    """A picture by its path in the result. Without a `uri`, `note` says why it is not shown."""

    path: str
    uri: str | None = None
    width: int = 0
    height: int = 0
    note: str | None = None


class Gallery:
    """Loads the PNG files in `folder`, for one page."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._used = folder.resolve(), 0

    def load(self, path: str) -> Image:
        """The picture at `path`, which is relative to the folder."""
        if self._used >= _PAGE_BYTES:
            return Image(path, note="left out, to keep this page small")
        try:
            file = (self._folder / path).resolve()
            data = file.read_bytes() if file.is_relative_to(self._folder) else b""
            if not data.startswith(_SIGNATURE):
                return Image(path, note="not a PNG in the output folder")
            width, height = struct.unpack_from(">II", data, 16)
            kind, note = "png", None
            if len(data) > (_EXACT_BYTES if 2 * self._used < _PAGE_BYTES else _SMALL_BYTES):
                data, kind, note = _reduced(data), "jpeg", "a reduced copy"
        except (OSError, ValueError, struct.error):
            return Image(path, note="the file cannot be read")
        self._used += len(data)
        uri = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
        return Image(path, uri, width, height, note)


def _reduced(png: bytes) -> bytes:
    from PIL import Image

    opened, jpeg = Image.open(io.BytesIO(png)), io.BytesIO()
    picture = opened.point(lambda value: value / 257) if opened.mode.startswith("I") else opened
    step = -(-max(picture.size) // _REDUCED_PIXELS)
    picture.convert("RGB").reduce(step).save(jpeg, "JPEG", quality=88)
    return jpeg.getvalue()
