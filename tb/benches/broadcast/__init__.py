"""A picture through the broadcast cores and a THS8134, rebuilt from the three waveforms."""

import math
from dataclasses import replace

from frontporch.models import broadcast as models
from frontporch.models.broadcast import find_format
from frontporch.models.errors import InputError, one_of
from frontporch.models.ths8134.data import REVISIONS
from frontporch.models.video import make_card
from frontporch.models.video.formats import find_bt656_format
from frontporch.rtl.broadcast import ChromaSubsampler, RgbToYcbcr

from ...bench.bench import Bench, Cover
from ...bench.rig import Rig
from .chain import PATHS, Route, carry
from .formats import chosen_format
from .monitor import ERRORS
from .stimulus import compare_on_a_random_bus

PATH = Cover("broadcast.path", tuple(PATHS), "THS8134, Table 1")
MATRIX = Cover(
    "broadcast.matrix",
    ("bt709 full", "bt601 limited", "bt709 limited", "bt601 full"),
    "ITU-R BT.601 and BT.709",
)

_OTHER_ROUTES = (
    ("tiny-625i", "bt656", False),
    ("tiny-1080i60", "ypbpr444", True),
    ("tiny-525i", "ypbpr422-1x8", True),
)
"""With no mode given, these take the remaining paths: format, path, and sync on all."""


def run(rig: Rig) -> None:
    video, chosen = chosen_format(rig, "625i" if rig.short else "480p")
    routes, frames = _routes(rig, video), rig.frames()
    picture = rig.picture(video.width, video.height)
    for number, route in enumerate(routes):
        carry(rig, route, picture, frames=frames, keep="figure" if number else "frame")
        rig.cover(PATH, route.path)
    if chosen:
        return

    for name, path, sync_on_all in () if rig.short else _OTHER_ROUTES:
        tiny = find_format(name)
        route = replace(routes[0], video=tiny, path=path, sync_on_all=sync_on_all, min_psnr_db=0)
        carry(rig, route, make_card(tiny.width, tiny.height), frames=1, keep=None)
        rig.cover(PATH, path)
    for case in MATRIX.bins[: 1 if rig.short else None]:
        matrix, limited = case.split()[0], case.endswith("limited")
        model = models.RgbToYcbcrModel(matrix=matrix, limited=limited)
        compare_on_a_random_bus(rig, RgbToYcbcr(matrix=matrix, limited=limited), model)
        rig.cover(MATRIX, case)
    for clocks in (1,) if rig.short else (1, 2):
        subsampler = models.ChromaSubsamplerModel(clocks_per_pixel=clocks)
        compare_on_a_random_bus(rig, ChromaSubsampler(clocks_per_pixel=clocks), subsampler)


def _routes(rig: Rig, video: models.Format) -> list[Route]:
    """The paths that the parameters ask for. By default one is GBR and one is YPbPr."""
    given = rig.parameters
    paths = [one_of("path", given["path"], ("auto", *PATHS))]
    if paths == ["auto"]:
        paths = ["bt656", "gbr"] if video.bt656_active else ["gbr", "ypbpr422-2x8"]
    if "bt656" in paths:
        find_bt656_format(video)
    floor_db = given["min_psnr_db"]
    if not 0 <= floor_db < math.inf:
        raise InputError(f"min_psnr_db is {floor_db}; use a number of dB, or 0 for the usual floor")
    # SMPTE 274M and 296M have sync on all three outputs, and 253M on green alone.
    sync = one_of("value of sync", given["sync"], ("auto", "green", "all"))
    return [
        Route(
            video=video,
            path=path,
            sync_on_all=video.tri_level if sync == "auto" else sync == "all",
            revision=one_of("revision", given["revision"], REVISIONS),
            errors=one_of("value of errors", given["errors"], ERRORS),
            min_psnr_db=floor_db,
        )
        for path in paths[: 1 if rig.short else None]
    ]


BENCH = Bench(
    summary=__doc__,
    run=run,
    parameters={
        "path": "auto",
        "sync": "auto",
        "revision": "B",
        "errors": "typical",
        "min_psnr_db": 0.0,
        "tiny": False,
    },
    covers=(PATH, MATRIX),
)
