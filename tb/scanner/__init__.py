"""What the benches `scanner`, `vsp3200`, `vsp3210` and `camera_link` are made of."""

__all__: list[str] = []
