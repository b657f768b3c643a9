"""What a proof is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from frontporch.rtl.core import Core


@dataclass(frozen=True, kw_only=True)
class Proof:
    """A harness's assertions about `cores`, which must not hold of the `broken` cores.

    `harness` names a module, and its .sv file in this folder. The induction may look back
    `induction_steps`; the covers and the fault must show within `search_steps` of power-on.
    A step is one period of the input `clock`, or with None, any change of the inputs.
    `probes` joins wires of the harness to signals inside the cores, for lemmas only.
    `held` fixes one-bit inputs to speed the searches, but never in the proof itself.
    """

    claim: str
    assumes: str
    harness: str
    parameters: Mapping[str, int] = field(default_factory=dict)
    probes: Mapping[str, str] = field(default_factory=dict)
    clock: str | None = "clk"
    cores: Sequence[Core]
    fault: str
    broken: Sequence[Core]
    held: Mapping[str, int] = field(default_factory=dict)
    induction_steps: int
    search_steps: int
