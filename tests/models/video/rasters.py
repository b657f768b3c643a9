"""Tiny modes for property tests."""

from hypothesis import strategies as st

from frontporch.models.video import Mode

tiny_modes = st.builds(
    Mode,
    pixel_clock_hz=st.integers(1, 10**10),
    h_active=st.integers(1, 9),
    h_front=st.integers(0, 3),
    h_sync=st.integers(1, 3),
    h_back=st.integers(0, 9),
    h_polarity=st.sampled_from("+-"),
    v_active=st.sampled_from([2, 4, 6]),
    v_front=st.integers(0, 2),
    v_sync=st.integers(1, 2),
    v_back=st.integers(0, 2),
    v_polarity=st.sampled_from("+-"),
    interlaced=st.booleans(),
    half_line=st.booleans(),
)
