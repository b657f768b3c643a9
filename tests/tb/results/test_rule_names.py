import pytest

from frontporch.models import FrontporchError
from frontporch.models.finding import Rule
from frontporch.tb.compare import frames
from frontporch.tb.results.rules import all_rules


def test_a_name_cannot_have_two_meanings(monkeypatch):
    assert all_rules()["frame-count"] is frames.FRAME_COUNT
    monkeypatch.setattr(frames, "TWIN", Rule("h-total", "Something else."), raising=False)
    all_rules.cache_clear()
    with pytest.raises(FrontporchError, match="reuses the rule name h-total"):
        all_rules()
