from pathlib import Path

from tests.tb.parts.support import dac_driver, run_all


def test_the_ths8134_at_its_pins(sim):
    run_all(dac_driver(), Path(__file__).with_name("cocotb_ths8134.py"), sim)
