"""For benches that pass one core's outputs on to the next."""

from frontporch.models.block import Block, Model
from frontporch.rtl.core import Core

from ..rig import Rig


def observed(rig: Rig, core: Core, model: Model, stimulus: Block, label: str) -> Block:
    """Compare `core` with `model` on every cycle, and return what the core gave."""
    seen: list[Block] = []
    rig.compare(
        core,
        model,
        [stimulus],
        cycles=len(stimulus),
        label=label,
        watch=lambda _, outputs: seen.append(outputs),
    )
    return Block.join(seen)
