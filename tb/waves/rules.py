"""The rules of wave files."""

from frontporch.models.finding import Rule

CUT_OFF = Rule("wave-cut-off", "Says that the end of a wave file was not readable.", None, "note")
