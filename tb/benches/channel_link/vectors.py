"""Words and the levels that carry them, written out from Figure 13 of the DS90CR281's family.

Nothing here is computed, so that a model and a core with the same wrong order cannot both pass.
In the first five words of a width, bit n of the word is bit 0, 1, 2, 3 and 4 of the number n + 1:
between them they tell every bit from every other.
"""

CLOCK = "1100011"

VECTORS: dict[int, tuple[tuple[int, tuple[str, ...]], ...]] = {
    28: (
        (0x5555555, ("0110101", "1010101", "1011010", "0010100")),
        (0x6666666, ("0100110", "1011010", "1101100", "0100110")),
        (0x8787878, ("0111000", "0011100", "0001111", "0001011")),
        (0xF807F80, ("1000000", "0011111", "1110000", "1001101")),
        (0xFFF8000, ("0000000", "1100000", "1111111", "1110001")),
        (0x0000000, ("0000000", "0000000", "0000000", "0000000")),
        (0xFFFFFFF, ("1111111", "1111111", "1111111", "1111111")),
    ),
    21: (
        (0x155555, ("1010101", "0101010", "1010101")),
        (0x066666, ("1100110", "1001100", "0011001")),
        (0x187878, ("1111000", "1110000", "1100001")),
        (0x007F80, ("0000000", "1111111", "0000001")),
        (0x1F8000, ("0000000", "0000000", "1111110")),
        (0x000000, ("0000000", "0000000", "0000000")),
        (0x1FFFFF, ("1111111", "1111111", "1111111")),
    ),
}
"""For each width: a word, and lanes 0 up, each with slot 0 on the left."""
