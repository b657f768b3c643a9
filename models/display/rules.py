"""The rules that the display enforces."""

from ..finding import Rule

_MODES = "VESA DMT, CTA-861"

H_TOTAL = Rule("h-total", "A line has as many clocks as the mode gives it.", _MODES)
H_ACTIVE = Rule("h-active", "The picture is as wide as the mode's.", _MODES)
H_FRONT_PORCH = Rule("h-front-porch", "The gap from picture to hsync is the mode's.", _MODES)
H_SYNC_WIDTH = Rule("h-sync-width", "The hsync pulse is as wide as the mode's.", _MODES)
H_BACK_PORCH = Rule("h-back-porch", "The gap from hsync to picture is the mode's.", _MODES)
H_POLARITY = Rule("h-polarity", "The hsync pulse has the mode's polarity.", _MODES)
V_TOTAL = Rule("v-total", "A frame has as many lines as the mode gives it.", _MODES)
V_ACTIVE = Rule("v-active", "The picture is as high as the mode's.", _MODES)
V_FRONT_PORCH = Rule("v-front-porch", "The gap from picture to vsync is the mode's.", _MODES)
V_SYNC_WIDTH = Rule("v-sync-width", "The vsync pulse is as long as the mode's.", _MODES)
V_BACK_PORCH = Rule("v-back-porch", "The gap from vsync to picture is the mode's.", _MODES)
V_POLARITY = Rule("v-polarity", "The vsync pulse has the mode's polarity.", _MODES)
INTERLACE = Rule("interlace", "The raster is interlaced if the mode is, and only then.", _MODES)
PIXEL_CLOCK = Rule("pixel-clock", "The pixel clock is within 0.5 % of the mode's.", _MODES)
CUSTOM_MODE = Rule("custom-mode", "Says that no standard mode is near the raster.", None, "note")
ASSUMED_TIMING = Rule(
    "assumed-timing", "Says which figures the pins do not show, and are not checked.", None, "note"
)

UNSTABLE_LINE = Rule("unstable-line", "Every line has the same length, sync and picture.", _MODES)
UNSTABLE_FRAME = Rule("unstable-frame", "Every frame has the same timing.", _MODES)
NO_PORCHES = Rule("no-porches", "Sync leaves some of the blanking to the porches.", _MODES)
SWAPPED_SYNCS = Rule("swapped-syncs", "Hsync marks the lines, and vsync the frames.", _MODES)
LINE_EDGES = Rule(
    "line-edges-move",
    "The leading edges of a composite sync keep their pace through the vertical sync.",
    "SMPTE 170M, ITU-R BT.1700",
    "note",
)
RUNT_PULSE = Rule("runt-pulse", "No sync or DE pin has a glitch.", _MODES)
VSYNC_ALIGNMENT = Rule(
    "vsync-alignment",
    "Vsync changes at the leading edge of hsync. At the picture's edge, it is only a note.",
    "CTA-861",
    "warning",
)
PICTURE_SHIFTED = Rule("picture-shifted", "The picture is in its place between the syncs.", _MODES)
COLOUR_IN_BLANKING = Rule(
    "colour-in-blanking", "The colours are black in blanking, unless DE masks them.", _MODES
)
SWAPPED_FIELDS = Rule(
    "swapped-fields", "The field whose vsync starts with a line holds the top row.", "CTA-861"
)

UNKNOWN_PIN = Rule("unknown-pin", "No pin is X or Z once the raster runs.")
STUCK_PIN = Rule("stuck-pin", "Every sync and DE pin toggles.")
BLACK_PICTURE = Rule("black-picture", "The picture is not all black.", None, "warning")
SYNC_LOST = Rule("sync-lost", "Frames keep coming once they have begun.")
NO_FRAME = Rule("no-frame", "At least one whole frame is seen.")
