"""The table of simulators. A new one is a module with its class, and an entry here."""

from frontporch.models.errors import one_of

from .icarus import Icarus
from .simulator import Simulator
from .verilator import Verilator

ICARUS, VERILATOR = Icarus(), Verilator()
SIMULATORS = {simulator.name: simulator for simulator in (ICARUS, VERILATOR)}


def simulator_named(name: str) -> Simulator:
    """The simulator that `--sim` names."""
    return SIMULATORS[one_of("simulator", name, SIMULATORS)]


def has_x(product: str) -> bool:
    """Whether the simulator that cocotb calls `product` has X and Z, as any other than ours has."""
    return all(one.has_x for name, one in SIMULATORS.items() if name in product.lower())
