"""For each interface, the way from its pins to findings and frames."""

from collections.abc import Callable

from ..interfaces.bt656 import check_bt656
from ..interfaces.camera_link import check_camera_link
from ..interfaces.composite import check_composite
from ..interfaces.dacs import check_cdk3404, check_ths8134
from ..interfaces.lvds import check_lvds
from ..interfaces.vga import check_vga
from .viewer import Viewer

CHECKS: dict[str, Callable[[Viewer], None]] = {
    "vga": check_vga,
    "cdk3404": check_cdk3404,
    "ths8134": check_ths8134,
    "composite": check_composite,
    "lvds": check_lvds,
    "bt656": check_bt656,
    "camera-link": check_camera_link,
}
