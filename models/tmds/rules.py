"""The rules of a TMDS link."""

from ..finding import Rule

_CODE = "DVI 1.0, 3.2"
_PERIODS = "HDMI 1.4, 5.2"

CONTROL_TOKENS = Rule(
    "tmds-control", "All three lanes send control tokens in blanking, and only there.", _CODE
)
SYMBOL = Rule(
    "tmds-symbol",
    "Every word is one that the code has. One that sinks cannot mistake is a warning.",
    _CODE,
)
BALANCE = Rule(
    "tmds-dc-balance",
    "Each lane's running disparity stays near 0 along a line. A small drift is a warning.",
    _CODE,
)
CLOCK_LANE = Rule(
    "tmds-clock", "The clock lane has one period a word, and is high for 40 to 60 % of it.", _CODE
)
SKEW = Rule(
    "tmds-skew",
    "The data lanes are within 2 bits of each other. Up to 6 is a warning.",
    "DVI 1.0, 4.6 and 4.7",
)
WIRING = Rule(
    "tmds-wiring", "The lanes are in their order, not inverted, and send bit 0 first.", _CODE
)
PAIR = Rule("tmds-pair", "The N of each pair is the inverse of its P.", "DVI 1.0, 4.1")
PREAMBLE = Rule(
    "hdmi-preamble",
    "A control period has 12 words or more, and ends in 8 that announce what follows.",
    _PERIODS,
)
GUARD_BAND = Rule(
    "hdmi-guard-band",
    "Video begins with its guard band, and an island has one at each end.",
    _PERIODS,
)
ISLAND = Rule("hdmi-island", "A data island is 1 to 18 whole packets in TERC4.", _PERIODS)
BCH = Rule("hdmi-bch", "Each header and subpacket has the right BCH parity.", _PERIODS)
CHECKSUM = Rule("hdmi-checksum", "The bytes of an InfoFrame add up to 0.", "HDMI 1.4, 5.3.5")
VIC = Rule(
    "hdmi-vic",
    "The AVI InfoFrame names the mode that is sent. Other porches or polarities are a warning.",
    "CTA-861, 6.4",
)
