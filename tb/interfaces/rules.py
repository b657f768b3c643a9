"""The rules that only a check of a user's design needs."""

from frontporch.models.finding import Rule

_LINK = "DS90CR281, LVDS outputs mapped to TTL inputs"

CLOCK_WORD = Rule("lvds-clock-word", "The clock lane sends 1100011 in step with the words.", _LINK)
LANE_WIRING = Rule("lvds-lane-wiring", "DE travels on lane 2, and is not inverted.", _LINK)
LINKS_IN_STEP = Rule("lvds-links-in-step", "Both links of a dual link carry the same DE.")
PIXEL_MAP = Rule("lvds-map", "The lanes carry the map that was stated.")
MAP_RECOGNISED = Rule(
    "lvds-map-recognised",
    "Says which map is sent, where none was stated to check it against.",
    None,
    "note",
)
CUT_OFF = Rule("wave-cut-off", "Says that the end of a wave file was not readable.", None, "note")
