"""The test card: a picture on which the usual wiring faults are plain to see."""

import numpy as np
from numpy.typing import NDArray

from .picture import checked_size

Colour = tuple[int, int, int]

BARS: tuple[Colour, ...] = (
    (255, 255, 255),
    (255, 255, 0),
    (0, 255, 255),
    (0, 255, 0),
    (255, 0, 255),
    (255, 0, 0),
    (0, 0, 255),
    (0, 0, 0),
)
"""White, yellow, cyan, green, magenta, red, blue and black."""
WHITE, YELLOW, _, GREEN, _, RED, BLUE, BLACK = BARS

_PAPER, _GRID, _PANEL, _INK = (30, 36, 48), (62, 72, 92), (13, 16, 23), (170, 182, 204)
_ACCENT = (255, 176, 59)

_WIDTH, _HEIGHT = 640, 480
"""The card is laid out in these units, and stretched to its size."""
_LEAST_WIDTH, _LEAST_HEIGHT = 64, 48
_LEAST_TEXT_PIXELS = 6


def make_card(width: int, height: int) -> NDArray[np.uint8]:
    """A test card of height x width x 3 that shows swapped channels, bit order, shifts and flips.

    Below 64x48 there is no room for the drawing, so neighbouring pixels are just made to differ.
    """
    checked_size(width, height)
    if width < _LEAST_WIDTH or height < _LEAST_HEIGHT:
        return _small_card(width, height)
    canvas = _Canvas(width, height)
    _draw_frame(canvas)
    _draw_title(canvas)
    for index, colour in enumerate(BARS):
        canvas.box(64 + 64 * index, 136, 128 + 64 * index, 200)[:] = colour
    _draw_channels(canvas)
    _draw_gratings(canvas)
    return canvas.pixels


def _small_card(width: int, height: int) -> NDArray[np.uint8]:
    """Each pixel's colour is a Fibonacci hash of its number, so no two bits move together."""
    hashes = np.arange(1, width * height + 1).reshape(height, width, 1) * 0x9E3779B1
    return (hashes >> np.array([24, 16, 8])).astype(np.uint8)


class _Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.pixels = np.empty((height, width, 3), np.uint8)
        self.pixels[:] = np.full((width, 3), _PAPER, np.uint8)

    def at(self, x: int, y: int) -> tuple[int, int]:
        """The pixel at a point of the layout."""
        return x * self.width // _WIDTH, y * self.height // _HEIGHT

    def box(self, left: int, top: int, right: int, bottom: int) -> NDArray[np.uint8]:
        """The pixels of a rectangle, at least one, to be written to."""
        (left, top), (right, bottom) = self.at(left, top), self.at(right, bottom)
        return self.pixels[top : max(bottom, top + 1), left : max(right, left + 1)]

    def text(self, text: str, box: NDArray[np.uint8], size: int, colour: Colour) -> None:
        """Write in the middle of `box`, if the letters are large enough to be read."""
        from PIL import Image, ImageDraw, ImageFont

        size_pixels = min(self.at(size, size))
        if size_pixels >= _LEAST_TEXT_PIXELS:
            image = Image.fromarray(box)
            font = ImageFont.load_default(size_pixels)
            middle = image.width // 2, image.height // 2
            ImageDraw.Draw(image).text(middle, text, colour, font, anchor="mm")
            box[:] = np.asarray(image)


def _draw_frame(canvas: _Canvas) -> None:
    """A grid, corners with one to four dots, and a white pixel all round with black inside it."""
    pixels = canvas.pixels
    if canvas.width >= 2 * _LEAST_WIDTH:
        pixels[:, [canvas.at(x, 0)[0] for x in range(0, _WIDTH, 32)]] = _GRID
        pixels[[canvas.at(0, y)[1] for y in range(0, _HEIGHT, 32)]] = _GRID
    corners = (0, 0, RED), (608, 0, GREEN), (0, 448, BLUE), (608, 448, YELLOW)
    for count, (left, top, colour) in enumerate(corners, 1):
        canvas.box(left, top, left + 32, top + 32)[:] = colour
        for x, y in ((8, 8), (18, 18), (18, 8), (8, 18))[:count]:
            dot = canvas.box(left + x, top + y, left + x + 6, top + y + 6)
            dot[:] = WHITE if colour in (RED, BLUE) else BLACK
    pixels[[1, -2]] = pixels[:, [1, -2]] = BLACK
    pixels[[0, -1]] = pixels[:, [0, -1]] = WHITE
    panel = canvas.box(48, 32, 593, 449)
    panel[:] = np.full(panel.shape[1:], _PANEL, np.uint8)  # Whole rows copy faster than triples.


def _draw_title(canvas: _Canvas) -> None:
    """The name and the size, beside the end of a video line with its front porch picked out."""
    canvas.text("frontporch", canvas.box(64, 44, 320, 104), 50, WHITE)
    canvas.text(f"{canvas.width}x{canvas.height}", canvas.box(64, 104, 320, 128), 16, _INK)
    xs = (344, 362, 380, 398, 416, 452, 496, 540, 558, 573)
    levels = (56, 64, 72, 80, 92, 118, 92, 56, 64)
    for index, level in enumerate(levels[1:], 1):
        top, bottom = sorted((levels[index - 1], level))
        canvas.box(xs[index], top, xs[index] + 3, bottom + 3)[:] = _INK
    for index, level in enumerate(levels):
        canvas.box(xs[index], level, xs[index + 1] + 3, level + 3)[:] = _INK
    canvas.box(416, 90, 455, 97)[:] = _ACCENT


def _draw_channels(canvas: _Canvas) -> None:
    """For each channel its letter, a ramp of every code, and a patch for each bit alone."""
    for bit in range(8):
        left = 548 - 28 * bit
        canvas.text(str(bit), canvas.box(left, 204, left + 28, 224), 13, _INK)
    for left, right, code in ((92, 108, "0"), (326, 352, "255")):
        canvas.text(code, canvas.box(left - 4, 204, right - 4, 224), 13, _INK)
    for row, (letter, colour) in enumerate((("R", RED), ("G", GREEN), ("B", BLUE), ("W", WHITE))):
        top = 224 + 38 * row
        bottom = top + 34
        lit = np.array(colour) // 255
        label = canvas.box(64, top, 90, bottom)
        label[:] = colour
        canvas.text(letter, label, 22, WHITE if colour in (RED, BLUE) else BLACK)
        ramp = canvas.box(92, top, 348, bottom)
        ramp[:] = np.outer(np.linspace(0, 255, ramp.shape[1]).round(), lit).astype(np.uint8)
        canvas.box(352, top, 576, bottom)[:] = _GRID
        for bit in range(8):
            left = 548 - 28 * bit
            canvas.box(left + 1, top + 1, left + 27, bottom - 1)[:] = lit << bit


def _draw_gratings(canvas: _Canvas) -> None:
    """Columns, rows and checks of single pixels and wider, then a sweep through every hue."""
    pitches = (1, 0), (2, 0), (4, 0), (0, 1), (0, 2), (0, 4), (1, 1), (4, 4)
    for index, (across, down) in enumerate(pitches):
        box = canvas.box(64 + 64 * index, 382, 128 + 64 * index - 4 * (index < 7), 412)
        y, x = np.ogrid[: box.shape[0], : box.shape[1]]
        box[:] = np.where(((x & across) > 0) ^ ((y & down) > 0), 0, 255)[..., None]
    sweep = canvas.box(64, 418, 576, 434)
    sixths = np.linspace(0, 6, sweep.shape[1])[:, None]
    hues = (np.abs((sixths + np.array([0, 4, 2])) % 6 - 3) - 1).clip(0, 1)
    sweep[:] = (255 * hues).round().astype(np.uint8)
