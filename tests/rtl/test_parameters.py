"""Whatever text a parameter is given, there comes a core or a clear error."""

import contextlib
from dataclasses import fields

import pytest
from hypothesis import given
from hypothesis import strategies as st

from frontporch.models import InputError
from frontporch.models.vsp3200 import Assumptions
from frontporch.rtl import core_names, make_core
from frontporch.rtl.catalog import core_class

numbers = st.integers(-2, 70).map(str) | st.sampled_from(
    ["", "0x10", "1.5", "nan", "true", "²", "٣", "1_0", "9" * 30, "9" * 5000, "0x" + "f" * 5000]
)
assumptions = st.lists(
    st.builds("{}={}".format, st.sampled_from([f.name for f in fields(Assumptions)]), numbers)
).map(",".join)
texts = numbers | assumptions | st.text(max_size=12)


@pytest.mark.parametrize("name", [name for name in core_names() if core_class(name).defaults()])
@given(data=st.data())
def test_any_text(name, data):
    names = st.sampled_from(list(core_class(name).defaults()))
    parameters = data.draw(st.dictionaries(names, texts, min_size=1, max_size=2))
    with contextlib.suppress(InputError):
        assert make_core(name, **parameters).ports()
