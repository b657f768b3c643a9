"""What the chip's cores and its host's share: pins as clocks, and the fields of `cfg`."""

from amaranth import ClockDomain, Module, Value

from frontporch.models.vsp3200.layout import CONFIG_FIELDS


def clock_on(m: Module, name: str, pin: Value, *, rising: bool) -> None:
    """Give `m` the domain `name`, clocked by one edge of `pin`. The chip has no reset."""
    domain = ClockDomain(name, clk_edge="pos" if rising else "neg", reset_less=True, local=True)
    m.domains += domain
    m.d.comb += domain.clk.eq(pin)


def config_field(cfg: Value, name: str) -> Value:
    """The bits of `cfg` that Table V gives to `name`."""
    field = CONFIG_FIELDS[name]
    return cfg[field.lsb : field.lsb + field.width]
