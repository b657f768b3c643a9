"""The cocotb test behind `call_cocotb`: it reads the call from a file, and leaves the outcome."""

import os
import pickle
from pathlib import Path
from typing import Any

import cocotb

from frontporch.models.errors import FrontporchError


@cocotb.test()
async def call(dut: Any) -> None:
    """Await the function that was asked for."""
    file = Path(os.environ["FRONTPORCH_CALL"])
    function, arguments = pickle.loads(file.read_bytes())
    file.write_bytes(pickle.dumps(FrontporchError(f"{function.__name__} did not return")))
    try:
        outcome = await function(dut, **arguments)
    except FrontporchError as error:
        outcome = error
    file.write_bytes(pickle.dumps(outcome))
