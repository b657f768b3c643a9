from pathlib import Path

from tests.tb.parts.support import dac_driver, run_all


def test_the_cdk3404_at_its_pins(sim):
    run_all(dac_driver(), Path(__file__).with_name("cocotb_cdk3404.py"), sim)
