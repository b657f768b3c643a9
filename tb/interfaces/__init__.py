"""For each interface, the way from its pins to findings and frames."""

from collections.abc import Callable

from ..check.viewer import Viewer
from .bt656 import check_bt656
from .camera_link import check_camera_link
from .composite import check_composite
from .dacs import check_cdk3404, check_ths8134
from .lvds import check_lvds
from .vga import check_vga

CHECKS: dict[str, Callable[[Viewer], None]] = {
    "vga": check_vga,
    "cdk3404": check_cdk3404,
    "ths8134": check_ths8134,
    "composite": check_composite,
    "lvds": check_lvds,
    "bt656": check_bt656,
    "camera-link": check_camera_link,
}
