"""Camera Link's Base configuration: as lanes, as the 28-bit word, or as ports with flags."""

from collections.abc import Iterator

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.camera_link import PIXEL_FORMATS, CameraLinkUnpackModel, FrameGrabber
from frontporch.models.camera_link.frames import UNFINISHED_FRAME
from frontporch.models.channel_link import layout, wire
from frontporch.models.display.receiver import MAX_FIELD_CYCLES
from frontporch.models.display.rules import NO_FRAME, UNSTABLE_FRAME
from frontporch.models.errors import InputError, one_of

from ..check.viewer import Viewer
from .capture import Lookahead, changes, until_silent
from .link import link_words, reversed_slots
from .vga import pin_cycles

_PORTS = layout.PORT_A + layout.PORT_B + layout.PORT_C
_BY_BITS_IN_USE = {8: "8x1", 10: "10x1", 12: "12x1", 14: "14x1", 16: "16x1", 24: "rgb24"}


def check_camera_link(viewer: Viewer) -> None:
    """Check the interface `camera-link`."""
    if viewer.mode:
        raise InputError("Camera Link has no video modes; leave out --mode")
    stated = viewer.options.pixel_map and one_of("map", viewer.options.pixel_map, PIXEL_FORMATS)
    ahead = Lookahead(_words(viewer))
    name = stated or _recognise_format(viewer, ahead)
    how = "as stated" if stated else "going by the bits in use"
    viewer.run.notes.append(f"map {name}, {how}")
    unpack, grabber, bits = (
        CameraLinkUnpackModel(pixel_format=name),
        FrameGrabber(name),
        PIXEL_FORMATS[name].bits,
    )
    keeper = viewer.keeper(bits)
    rows = since = skipped = 0
    shape = None
    taps = (unpack.step(block | {"rst": 0}) for block in ahead)
    for block in until_silent(taps, ["lval"], viewer.capture.timeout_rows):
        if rows == skipped and len(block) > 1:  # A frame that is under way is not judged.
            idle = block["fval"][1:] == 0
            skipped += 1 + int(idle.argmax()) if idle.any() else len(block)
            block = block.cut(skipped - rows)
            rows = skipped
        rows, since = rows + len(block), since + len(block)
        if len(block):
            grabber.feed(block)
        while grabber.frames and keeper.count < viewer.frames:
            frame, since = grabber.frames.popleft(), 0
            if shape not in (None, frame.shape):
                sizes = [f"{size[1]}x{size[0]}" for size in (frame.shape, shape)]
                message = f"frame {keeper.count} is {sizes[0]}, and the first is {sizes[1]}"
                viewer.report(
                    [
                        UNSTABLE_FRAME.broken(
                            message, measured=sizes[0], expected=sizes[1], source=None
                        )
                    ]
                )
            shape = shape or frame.shape
            keeper.add(frame if frame.ndim == 3 else np.repeat(frame[..., None], 3, axis=2))
        if keeper.count >= viewer.frames or since > min(
            MAX_FIELD_CYCLES, viewer.capture.timeout_rows
        ):
            break
    viewer.report(keeper.finish(at_least=(viewer.options.frames or 0) * bool(keeper.count)))
    # The run stops wherever it has enough, so a frame that is left open is no fault.
    found = [f for f in grabber.finish() if not shape or f.rule != UNFINISHED_FRAME.name]
    viewer.report(viewer.of_counted(found, skipped - 1))
    if shape:
        viewer.run.measurements |= {"width": shape[1], "height": shape[0]}
    else:
        cause = "FVAL or LVAL never rises, FVAL never falls, or they are on other bits"
        message = f"no whole frame was seen in {rows} words"
        viewer.report([NO_FRAME.broken(message, measured=0, expected=1, cause=cause)])


def _words(viewer: Viewer) -> Iterator[Block]:
    """The column `rxout`, with its bits numbered as TxIN is."""
    pins = viewer.pins
    if "lanes" in pins:
        ahead = Lookahead(link_words(viewer))
        top_first = not pins.is_serial and _is_top_first(viewer, ahead)
        for block in ahead:
            words = reversed_slots(block["words"], 4) if top_first else block["words"]
            yield Block({"rxout": wire.lanes_to_word(words, 28)})
        return
    flags = {"fval": layout.FVAL, "lval": layout.LVAL, "dval": layout.DVAL}
    if pins.width("data") != 28 and not (
        pins.width("data") <= 24 and "fval" in pins and "lval" in pins
    ):
        raise InputError(
            "data must be the 28 bits of TxIN, or ports A to C (at most 24 bits) with "
            "--pin fval=EXPR --pin lval=EXPR"
        )
    for block in viewer.counted(viewer.watch_data(pin_cycles(viewer), "data")):
        word = block["data"]
        if pins.width("data") != 28:
            word = wire.move_bits(word, _PORTS).astype(np.uint32)
            for flag, place in flags.items():
                word |= (block[flag].astype(np.uint32) if flag in block else np.uint32(1)) << place
        yield Block({"rxout": word})


def _is_top_first(viewer: Viewer, ahead: Lookahead) -> bool:
    """Which end of a lane word is sent first: the one that has a line, and no line outside FVAL."""
    lines, strays = [0, 0], [0, 0]
    for block in ahead.scan(min(viewer.capture.timeout_rows, 1 << 22)):
        for top_first in (False, True):
            words = reversed_slots(block["words"], 4) if top_first else block["words"]
            word = wire.lanes_to_word(words, 28)
            fval, lval = (word >> place & 1 for place in (layout.FVAL, layout.LVAL))
            lines[top_first] += len(changes(lval & fval))
            strays[top_first] += len(changes(fval)) + int(np.count_nonzero(lval > fval))
        if any(lines[order] > 32 + strays[order] for order in (0, 1)):
            break
    top_first = (lines[1] > 0, -strays[1] / (lines[1] + 1)) >= (
        lines[0] > 0,
        -strays[0] / (lines[0] + 1),
    )
    viewer.run.notes.append(f"lane words with the {('low', 'top')[top_first]} bit first")
    return top_first


def _recognise_format(viewer: Viewer, ahead: Lookahead) -> str:
    """One tap as wide as the bits that the first frame uses, or colour if it uses port C."""
    used = edges = lines = 0
    if 0 < viewer.pins.width("data") <= 24:
        used = 1 << viewer.pins.width("data") - 1
    else:
        for block in ahead.scan(min(viewer.capture.timeout_rows, 1 << 22)):
            word: Column = block["rxout"]
            valid = word[word >> layout.LVAL & 1 != 0]
            ports = int(np.bitwise_or.reduce(valid))
            used |= sum(1 << n for n, place in enumerate(_PORTS) if ports >> place & 1)
            edges, lines = edges + len(changes(word >> layout.FVAL & 1)), lines + len(valid)
            if edges > 2 and lines:
                break
    return next(name for bits, name in _BY_BITS_IN_USE.items() if used.bit_length() <= bits)
