"""A cable between two sets of pins."""

from frontporch.models.cable import Cable
from frontporch.models.errors import InputError
from frontporch.models.finding import Finding

from ..channel_link import ChannelLinkBus
from ..parts.recorder import Recorder
from .live import Alarm, Judged, Pluggable
from .pins import LvdsDriver, Player, Reader, lane_places


def slack_ns(cable: Cable | None) -> float:
    """How long an edge that has gone into `cable` may wait to be looked at."""
    if not isinstance(cable, Cable):
        return 0.0
    return min(cable.delays_ns().values()) - cable.reach_ns - 0.005


class LvdsCable(Pluggable, Judged):
    """Carries what is on `source` to `sink`, through `cable`. `floating` is as for `Ds90cr281`."""

    def __init__(
        self,
        source: ChannelLinkBus,
        sink: ChannelLinkBus,
        cable: Cable,
        *,
        floating: int | None = None,
    ) -> None:
        self._places, self._reader = lane_places(source), Reader()
        self._lanes = len(self._places) - 1
        if len(lane_places(sink)) != len(self._places) or cable is None:
            raise InputError(
                f"the source has {self._lanes} lanes; give a sink and a Cable to match"
            )
        self._attach(cable, self._lanes, Alarm(self._update, slack_ns(cable)))
        super().__init__()
        self._recorder = Recorder({**source.tied, **source.signals})
        self._player = Player(LvdsDriver(sink, floating))
        self._alarm.watch(signal.value_change for signal in source.signals.values())

    def _update(self) -> None:
        if self._findings is None:
            self._reader.read(self._recorder.take())
            wire = self._reader.wire(self._places, self._lanes)
            self._player.play(self._carry(wire, self._reader.until_ns))

    def _conclude(self) -> list[Finding]:
        self._recorder.stop()
        self._player.stop()
        return self._cable_findings()
