import io
import os
import struct
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image

from frontporch.models.errors import InputError
from frontporch.models.video import encode_png, load_picture

NOISE = np.random.default_rng(0).integers(0, 256, (24, 32, 3), np.uint8)
GREY = np.arange(256, dtype=np.uint8).reshape(16, 16)


@pytest.fixture
def saved(tmp_path):
    def save(image, suffix, **options):
        path = tmp_path / f"caf\u00e9 'au' $lait.{suffix}"
        (image if isinstance(image, Image.Image) else Image.fromarray(image)).save(path, **options)
        return path

    return save


def png_file(width, height, depth, rows):
    """An RGB PNG, written without Pillow."""
    header = struct.pack(">IIBBBBB", width, height, depth, 2, 0, 0, 0)
    chunks = b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


@pytest.mark.parametrize(
    ("suffix", "kind"),
    [(suffix, "RGB") for suffix in ("png", "jpg", "bmp", "tif", "ppm", "gif", "webp")]
    + [("png", kind) for kind in ("1", "L", "P", "LA", "RGBA")]
    + [("jpg", "L"), ("tif", "P"), ("pgm", "L")],
)
def test_a_picture_of_the_right_size_is_untouched(saved, suffix, kind):
    path = saved(Image.fromarray(NOISE).convert(kind), suffix)
    with Image.open(path) as image:
        expected = np.asarray(image.convert("RGB"))
    for picture in (load_picture(path, 32, 24), load_picture(str(path))):
        assert picture.note is None
        assert picture.pixels.dtype == np.uint8
        assert np.array_equal(picture.pixels, expected)


def test_transparency_is_laid_over_black(saved):
    rgba = np.array([[[200, 100, 50, alpha] for alpha in (255, 128, 0)]], np.uint8)
    picture = load_picture(saved(rgba, "png"))
    assert picture.pixels.tolist() == [[[200, 100, 50], [100, 50, 25], [0, 0, 0]]]
    assert picture.note == "laid over black"
    palette = Image.new("P", (1, 1), (9, 9, 9))
    assert not load_picture(saved(palette, "png", transparency=0)).pixels.any()


@pytest.mark.parametrize("suffix", ["jpg", "tif"])
def test_cmyk(saved, suffix):
    picture = load_picture(saved(Image.new("CMYK", (8, 8), (0, 255, 255, 0)), suffix))
    assert picture.pixels[4, 4].tolist() == [255, 0, 0]
    assert picture.note == "converted from CMYK"


@pytest.mark.parametrize("suffix", ["png", "tif", "pgm"])
def test_16_bit_grey_is_scaled(saved, suffix):
    picture = load_picture(saved(GREY * np.uint16(257), suffix))
    assert np.array_equal(picture.pixels, np.dstack([GREY] * 3))
    assert picture.note == "scaled from 16 bits"


def test_16_bit_colour_is_scaled(tmp_path):
    deep = (NOISE * np.uint16(257)).astype(">u2")
    rows = b"".join(b"\0" + row.tobytes() for row in deep)
    (tmp_path / "a.png").write_bytes(png_file(32, 24, 16, rows))
    (tmp_path / "a.ppm").write_bytes(b"P6 32 24 65535\n" + deep.tobytes())
    tifffile.imwrite(tmp_path / "a.tif", deep)
    for name in ("a.png", "a.ppm", "a.tif"):
        assert np.array_equal(load_picture(tmp_path / name).pixels, NOISE)


@pytest.mark.parametrize(
    ("kind", "step", "offset"),
    [
        (">u2", 257, 0),
        ("i2", 257, -32768),
        ("i4", 1, 0),
        ("i4", 257, 0),
        ("u4", 0x01010101, 0),
        ("f4", 1 / 255, 0),
        ("f4", 1, 0),
        ("f4", 0.01, -1),
    ],
)
def test_deep_tiffs_keep_their_whole_range(tmp_path, kind, step, offset):
    tifffile.imwrite(tmp_path / "a.tif", (GREY * float(step) + offset).astype(kind))
    assert np.array_equal(load_picture(tmp_path / "a.tif").pixels[..., 0], GREY)


def test_a_deep_tiff_in_which_zero_is_white(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", GREY * np.uint16(257), photometric="miniswhite")
    assert np.array_equal(load_picture(tmp_path / "a.tif").pixels[..., 0], 255 - GREY)


def test_floats_that_are_not_numbers(saved):
    floats = np.array([[np.nan, -np.inf, 0.2, np.inf]], np.float32)
    assert load_picture(saved(floats, "tif")).pixels[0, :, 0].tolist() == [0, 0, 51, 255]


@pytest.mark.parametrize("suffix", ["png", "tif", "jpg"])
@pytest.mark.parametrize(("orientation", "turns"), [(3, 2), (6, -1), (8, 1)])
def test_exif_rotation(saved, suffix, orientation, turns):
    stored = load_picture(saved(NOISE, suffix)).pixels
    exif = Image.Exif()
    exif[274] = orientation
    picture = load_picture(saved(NOISE, suffix, exif=exif))
    assert np.array_equal(picture.pixels, np.rot90(stored, turns))
    assert picture.note == "turned as its EXIF tag says"


@pytest.mark.parametrize(
    ("size", "lit"),
    [
        ((400, 300), np.s_[:, :]),
        ((400, 100), np.s_[8:16]),
        ((1, 1), np.s_[:, 4:28]),
        ((5000, 1), np.s_[11]),
    ],
)
def test_other_sizes_are_fitted_and_centred(saved, size, lit):
    picture = load_picture(saved(Image.new("RGB", size, (9, 99, 199)), "png"), 32, 24)
    expected = np.zeros((24, 32, 3), np.uint8)
    expected[lit] = 9, 99, 199
    assert np.array_equal(picture.pixels, expected)
    assert picture.note == f"fitted from {size[0]}x{size[1]}"


@pytest.mark.parametrize("suffix", ["png", "jpg", "bmp", "tif", "ppm", "gif", "webp"])
@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.95])
def test_a_truncated_file_is_refused(saved, suffix, share):
    path = saved(NOISE, suffix)
    os.truncate(path, int(path.stat().st_size * share))
    with pytest.raises(InputError, match=r"cannot read picture .*lait.*truncated"):
        load_picture(path, 32, 24)


@pytest.mark.parametrize("side", [9000, 12000, 100_000])
def test_a_huge_picture_is_refused_from_its_header(tmp_path, side):
    (tmp_path / "a.png").write_bytes(png_file(side, side, 8, b""))
    with pytest.raises(InputError, match="limit is 80 million pixels"):
        load_picture(tmp_path / "a.png", 32, 24)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("missing.png", "No such file"),
        (".", "a folder"),
        ("pipe.png", "not a regular file"),
        ("text.png", "not a picture"),
        ("nul\0.png", "null"),
    ],
)
def test_what_is_no_picture_is_refused(tmp_path, name, message):
    os.mkfifo(tmp_path / "pipe.png")
    (tmp_path / "text.png").write_text("hello")
    with pytest.raises(InputError, match=message):
        load_picture(tmp_path / name, 32, 24)


@pytest.mark.parametrize("size", [(0, 4), (4, None), (4, 10**6)])
def test_a_bad_size_is_refused(saved, size):
    with pytest.raises(InputError, match=r"width|height|both figures"):
        load_picture(saved(NOISE, "png"), *size)


@pytest.mark.parametrize("pixels", [NOISE, NOISE[::-1, ::2], GREY, GREY * np.uint16(251)])
def test_encode_png_is_lossless(pixels):
    assert np.array_equal(Image.open(io.BytesIO(encode_png(pixels)), formats=["PNG"]), pixels)


@pytest.mark.parametrize("pixels", [NOISE / 255, NOISE.astype(np.uint16), NOISE[:0], GREY[0]])
def test_encode_png_refuses_other_arrays(pixels):
    with pytest.raises(InputError, match="cannot make a PNG"):
        encode_png(pixels)
