"""Every interface. Where the names of some pins fit several, the first is taken."""

from .bt656 import BT656
from .camera_link import CAMERA_LINK
from .cdk3404 import CDK3404
from .composite import COMPOSITE
from .lvds import LVDS
from .ths8134 import THS8134
from .tmds import TMDS
from .vga import VGA

INTERFACES = {
    interface.name: interface
    for interface in (THS8134, CDK3404, VGA, COMPOSITE, CAMERA_LINK, LVDS, BT656, TMDS)
}
