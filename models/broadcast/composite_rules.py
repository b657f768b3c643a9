"""The rules of composite sync."""

from ..finding import Rule

_SOURCE = "SMPTE 170M, 274M and 296M, ITU-R BT.1700"
NO_FORMAT = Rule("composite-format", "A whole vertical sync of a known format is seen.", _SOURCE)
LINE_LENGTH = Rule("composite-line-length", "A line has the format's clocks.", _SOURCE)
POSITION = Rule("composite-pulse-position", "Pulses are a line or half a line apart.", _SOURCE)
WIDTH = Rule("composite-pulse-width", "Each pulse has the format's width.", _SOURCE)
EQUALIZING_COUNT = Rule(
    "composite-equalizing-count", "A vertical sync has the format's equalizing pulses.", _SOURCE
)
BROAD_COUNT = Rule(
    "composite-broad-count", "A vertical sync has the format's broad pulses.", _SOURCE
)
FIELD_LENGTH = Rule("composite-field-length", "A field has the format's lines.", _SOURCE)
SWAPPED_FIELDS = Rule(
    "composite-swapped-fields", "The first field's broad pulses begin with a line.", _SOURCE
)
