import numpy as np
import pytest

from frontporch.models.video import parse_mode, standard_modes
from tests.models.video.edid import assert_agrees

SIZES = sorted({(m.h_active, m.v_active) for m in standard_modes() if m.h_active < 8000})
SIZES += [(320, 240), (480, 272), (800, 480), (1024, 600), (2560, 1440), (3440, 1440), (853, 480)]
SIZES += [(1282, 1026), (1365, 768), (1080, 1920)]
SIZES += (np.random.default_rng(1).integers(120, 1500, (12, 2)) * (1, 2) + (200, 0)).tolist()


@pytest.mark.parametrize(("prefix", "version"), [("cvt", 0), ("cvt-rb", 1), ("cvt-rb2", 2)])
@pytest.mark.parametrize(("scan", "rate"), [("", 30), ("", 60), ("", 59.94), ("", 144), ("i", 50)])
def test_cvt_agrees_with_edid_decode(prefix, version, scan, rate):
    for width, height in SIZES:
        mode = parse_mode(f"{prefix}:{width}x{height}{scan}@{rate}")
        request = f"w={width},h={height},fps={rate}" + ",interlaced" * bool(scan)
        request += f",rb={version}" if version else ""
        assert_agrees(mode, "--cvt", request)
        assert parse_mode(mode.name) == mode
