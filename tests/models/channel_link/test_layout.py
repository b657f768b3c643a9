import pytest

from frontporch.models.channel_link.layout import CLOCK_WORD, LANES, PIXEL_MAPS

# The LVDS data mappings of Linux's panel bindings: a row for each lane, slot 0 first.
JEIDA_18 = ["G0 R5 R4 R3 R2 R1 R0", "B1 B0 G5 G4 G3 G2 G1", "DE VS HS B5 B4 B3 B2"]
WIRE = {
    "jeida-18": JEIDA_18,
    "vesa-24": [*JEIDA_18, "-- B7 B6 G7 G6 R7 R6"],
    "jeida-24": [
        "G2 R7 R6 R5 R4 R3 R2",
        "B3 B2 G7 G6 G5 G4 G3",
        "DE VS HS B7 B6 B5 B4",
        "-- B1 B0 G1 G0 R1 R0",
    ],
}


@pytest.mark.parametrize("name", PIXEL_MAPS)
def test_a_pixel_map_puts_each_bit_in_its_slot(name):
    pixel = PIXEL_MAPS[name]
    labels = {pixel.hsync: "HS", pixel.vsync: "VS", pixel.de: "DE"}
    for colour, bits in zip("RGB", (pixel.r, pixel.g, pixel.b), strict=True):
        labels |= {bit: f"{colour}{n}" for n, bit in enumerate(bits)}
    lanes = [" ".join(labels.get(bit, "--") for bit in lane) for lane in LANES[pixel.width]]
    assert lanes == WIRE[name]


@pytest.mark.parametrize("width", [28, 21])
def test_every_bit_travels_once(width):
    assert sorted(bit for lane in LANES[width] for bit in lane) == list(range(width))


def test_the_clock_is_high_for_four_slots_around_the_word_boundary():
    assert "".join(map(str, CLOCK_WORD)) == "1100011"
