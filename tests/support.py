"""What tests in several folders share."""

from itertools import pairwise

import numpy as np

from frontporch.models import Block


def random_cuts(block, seed=0, pieces=12):
    """The cycles of `block` as blocks of random lengths, some of them one cycle long."""
    cuts = np.random.default_rng(seed).integers(0, len(block), pieces)
    edges = sorted({0, len(block), *cuts.tolist(), *(cuts[:3] + 1).tolist()})
    return [block.cut(start, stop) for start, stop in pairwise(edges)]


def step_in_pieces(model, block, seed=0):
    """What `model` gives for `block` when it is fed in random pieces."""
    return Block.join(model.step(piece) for piece in random_cuts(block, seed))
