"""Reads pictures as users have them, and writes PNGs. Pillow is imported on first use."""

from __future__ import annotations

import io
import os
import stat
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..block import Column
from ..errors import InputError, in_range
from .mode import MAX_TOTAL

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_PIXELS = 80_000_000
"""The largest picture that is read. It is checked against the header, before any decoding."""

_FORMATS = ("PNG", "JPEG", "BMP", "PPM", "GIF", "TIFF", "WEBP")
_TOO_LARGE = f"the limit is {MAX_PIXELS // 10**6} million pixels; scale it down first"

# TIFF tags; EXIF shares the third.
_BITS_PER_SAMPLE, _PHOTOMETRIC, _ORIENTATION, _SAMPLE_FORMAT = 258, 262, 274, 339


@dataclass(frozen=True, eq=False)
class Picture:
    """A picture, ready to be sent."""

    pixels: NDArray[np.uint8]
    """Height x width x 3: red, green and blue."""
    note: str | None = None
    """What was done to the file's pixels, such as "fitted from 4000x3000"; None if nothing."""


def load_picture(
    path: str | os.PathLike[str], width: int | None = None, height: int | None = None
) -> Picture:
    """Read a picture as upright 8-bit RGB, at its own size unless one is given.

    A picture of another size is scaled, keeping its aspect ratio, and centred on black.
    Transparent parts are black too. Colour profiles are ignored, and only the first page is read.
    """
    size = None if width is None and height is None else checked_size(width, height)
    try:
        # Opening a pipe or a terminal would wait for ever.
        kind = Path(path).stat().st_mode
        if not stat.S_ISREG(kind):
            what = "a folder" if stat.S_ISDIR(kind) else "not a regular file"
            raise InputError(f"it is {what}; name a picture file")
        with Path(path).open("rb") as file:
            image, notes = _decode(file)
    except (OSError, ValueError) as error:
        reason = f"{error.strerror}; check the path" if isinstance(error, OSError) else error
        raise InputError(f"cannot read picture {os.fspath(path)!r}: {reason}") from None
    if size and image.size != size:
        notes.append(f"fitted from {image.width}x{image.height}")
        image = _fit(image, *size)
    return Picture(np.array(image), ", ".join(notes) or None)


def encode_png(pixels: Column) -> bytes:
    """A PNG of 8-bit RGB (height x width x 3), or of 8-bit or 16-bit grey (height x width)."""
    from PIL import Image

    pixels = np.asarray(pixels)
    grey = pixels.ndim == 2 and pixels.dtype in (np.uint8, np.uint16)
    colour = pixels.shape[2:] == (3,) and pixels.dtype == np.uint8
    if not (grey or colour) or not pixels.size:
        raise InputError(
            f"cannot make a PNG of {pixels.dtype} with shape {pixels.shape}; "
            "use height x width x 3 of uint8, or height x width of uint8 or uint16"
        )
    png = io.BytesIO()
    Image.fromarray(pixels).save(png, "PNG", compress_level=1)
    return png.getvalue()


def checked_size(width: int | None, height: int | None) -> tuple[int, int]:
    """Return the size if a raster can have it; otherwise refuse it."""
    if width is None or height is None:
        raise InputError(f"the picture's size is {width} by {height}; give both figures")
    return in_range("width", width, 1, MAX_TOTAL), in_range("height", height, 1, MAX_TOTAL)


def _decode(file: BinaryIO) -> tuple[Image, list[str]]:
    from PIL import Image, ImageOps

    try:
        with warnings.catch_warnings(action="ignore"):
            header = Image.open(file, formats=_FORMATS)
            if header.width * header.height > MAX_PIXELS:
                raise InputError(f"it is {header.width}x{header.height}, and {_TOO_LARGE}")
            header.verify()  # Decoding alone skips a PNG's checksums and its end.
            file.seek(0)
            image = Image.open(file, formats=_FORMATS)
            turned = image.getexif().get(_ORIENTATION) in range(2, 9)
            image.load()
            ImageOps.exif_transpose(image, in_place=True)
            rgb, notes = _to_rgb(image)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(f"it is too large: {_TOO_LARGE}") from None
    except Image.UnidentifiedImageError:
        raise InputError(
            "it is not a picture, is truncated, or is of a kind that Pillow cannot decode; "
            "use PNG, JPEG, BMP, TIFF, PPM, GIF or WebP"
        ) from None
    except Exception as error:  # Pillow's decoders raise a dozen kinds on damaged data.
        raise InputError(f"it is truncated or damaged ({error}); use a whole copy") from None
    return rgb, notes + ["turned as its EXIF tag says"] * turned


def _to_rgb(image: Image) -> tuple[Image, list[str]]:
    from PIL import Image

    if image.mode.startswith(("I", "F")):
        grey, note = _scale_grey(image)
        return Image.fromarray(grey).convert("RGB"), [note]
    if image.has_transparency_data:
        image = image.convert("RGBA")
        if image.getchannel("A").getextrema() != (255, 255):
            black = Image.new("RGBA", image.size, "black")
            return Image.alpha_composite(black, image).convert("RGB"), ["laid over black"]
    notes = [f"converted from {image.mode}"] if image.mode in ("CMYK", "LAB") else []
    return image.convert("RGB"), notes


def _scale_grey(image: Image) -> tuple[NDArray[np.uint8], str]:
    """Deep grey as 8 bits. Pillow's own conversion would clip it at 255."""
    values = np.asarray(image)
    tags = getattr(image, "tag_v2", {})
    unsigned = tags.get(_SAMPLE_FORMAT, (1,))[0] == 1
    bits = tags.get(_BITS_PER_SAMPLE, (16,))[0]
    if image.mode != "F" and unsigned and bits <= 16:
        grey, note = (values >> (bits - 8)).astype(np.uint8), f"scaled from {bits} bits"
    else:
        if image.mode == "I" and unsigned:
            values = values.view(np.uint32)
        black, white = _range_in_use(values[np.isfinite(values)])
        scaled = (values.astype(np.float64) - black) * (255 / (white - black))
        grey = np.nan_to_num(scaled.clip(0, 255)).round().astype(np.uint8)
        note = f"scaled from the range {black:g} to {white:g}"
    white_is_zero = tags.get(_PHOTOMETRIC) == 0
    return (~grey if white_is_zero else grey), note


def _range_in_use(values: Column) -> tuple[float, float]:
    """Black and white for samples whose file does not say: a usual range if one holds them."""
    low, high = float(values.min(initial=0)), float(values.max(initial=0))
    usual = [1] if values.dtype.kind == "f" else []
    if values.dtype.kind != "f" or np.array_equal(values, values.round()):
        usual += [255, 65535]
    return low, next((white for white in usual if low == 0 and high <= white), high)


def _fit(image: Image, width: int, height: int) -> Image:
    from PIL import Image

    scale = min(width / image.width, height / image.height)
    size = max(round(image.width * scale), 1), max(round(image.height * scale), 1)
    canvas = Image.new("RGB", (width, height))
    scaled = image.resize(size, Image.Resampling.LANCZOS, reducing_gap=3.0)
    canvas.paste(scaled, ((width - size[0]) // 2, (height - size[1]) // 2))
    return canvas
