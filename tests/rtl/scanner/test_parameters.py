import pytest

from frontporch.models import InputError
from frontporch.rtl import make_core


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("scanner_timing", {"adcck_cycles": "7"}, "use an even number"),
        ("scanner_timing", {"adcck_cycles": "4"}, "from 6"),
        ("scanner_timing", {"assumptions": "adc_latency=10"}, "gap_pixels is 12; .* from 13"),
        ("scanner_capture", {"part": "vsp3201"}, "did you mean"),
        ("vsp3200_programmer", {"step_cycles": "0"}, "step_cycles is 0"),
        ("vsp3200_registers", {"assumptions": "latency=5"}, "did you mean adc_latency"),
        ("camera_link_pack", {"pixel_format": "16x2"}, "unknown pixel format"),
    ],
)
def test_bad_parameters(name, parameters, message):
    with pytest.raises(InputError, match=message):
        make_core(name, **parameters)
