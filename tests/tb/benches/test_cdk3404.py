import pytest

from tests.tb.support import run_bench


@pytest.mark.parametrize("name", ["cdk3404", "display"])
@pytest.mark.parametrize(("mhz", "found"), [(180, []), (181, [("conversion-rate", "warning")])])
def test_a_mode_past_180_msps_is_a_warning(name, mhz, found):
    run = run_bench(name, mode=f"{mhz} 40 43 48 52 12 14 16 19")
    assert [(finding.rule, finding.severity) for finding in run.findings] == found
    assert run.passed
