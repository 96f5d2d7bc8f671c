#!/usr/bin/python3
"""Replays a RenderDoc capture and prints the time and the work of each labelled pass.

It takes any Vulkan capture: one from `antumbra capture`, or one of your own engine. It needs
RenderDoc's Python module, which is built for one interpreter (Debian: python3-renderdoc).
"""

from __future__ import annotations

import argparse
import importlib
import json
import statistics
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

UNLABELLED = "(no label)"


class Failure(Exception):
    """A cause, in words for the user."""


@dataclass
class IndirectDraw:
    """The arguments of an indirect draw, as the GPU wrote them."""

    event: int
    indices: int
    instances: int
    first_index: int
    vertex_offset: int
    first_instance: int


@dataclass
class Pass:
    """A labelled region. Its figures include those of the regions inside it."""

    name: str
    depth: int
    event: int
    milliseconds: float | None = None
    dispatches: int = 0
    draws: int = 0
    triangles: int = 0
    indirect_draws: list[IndirectDraw] = field(default_factory=list)


def load_renderdoc() -> Any:
    try:
        return importlib.import_module("renderdoc")
    except ImportError as error:
        raise Failure(
            f"{sys.executable} cannot import RenderDoc's module ({error}); install it "
            "(Debian: python3-renderdoc), or name its directory in PYTHONPATH"
        ) from error


@contextmanager
def replaying(rd: Any, path: Path) -> Iterator[Any]:
    """Yields the capture's ReplayController."""
    if not path.is_file():
        raise Failure(f"cannot read {path}: there is no such file")
    with ExitStack() as cleanup:
        rd.InitialiseReplay(rd.GlobalEnvironment(), [])
        cleanup.callback(rd.ShutdownReplay)
        capture = rd.OpenCaptureFile()
        cleanup.callback(capture.Shutdown)
        result = capture.OpenFile(str(path), "", None)
        if not result.OK():
            raise Failure(f"cannot read {path} as a capture: {result.Message()}")
        result, controller = capture.OpenCapture(rd.ReplayOptions(), None)
        if not result.OK():
            raise Failure(f"cannot replay {path} here: {result.Message()}")
        cleanup.callback(controller.Shutdown)
        yield controller


def time_events(rd: Any, controller: Any, replays: int) -> dict[int, float] | None:
    """Each event's median milliseconds, if the device can time them."""
    counter = rd.GPUCounter.EventGPUDuration
    if counter not in controller.EnumerateCounters():
        return None
    samples: dict[int, list[float]] = defaultdict(list)
    # The first replay is left out: a driver may compile its shaders in it.
    controller.FetchCounters([counter])
    for _ in range(replays):
        for result in controller.FetchCounters([counter]):
            samples[result.eventId].append(result.value.d * 1e3)
    return {event: statistics.median(times) for event, times in samples.items()}


def walk(actions: Iterable[Any]) -> Iterator[Any]:
    for action in actions:
        yield action
        yield from walk(action.children)


def is_label(rd: Any, action: Any) -> bool:
    # RenderDoc also shows a multi-draw as a region, around its draws.
    flags = rd.ActionFlags
    return bool(action.flags & flags.PushMarker and not action.flags & flags.MultiAction)


def add_up(rd: Any, row: Pass, actions: list[Any], times: dict[int, float] | None) -> Pass:
    if times is not None:
        row.milliseconds = sum(times.get(action.eventId, 0.0) for action in actions)
    for action in actions:
        if action.flags & rd.ActionFlags.MultiAction:
            continue
        if action.flags & rd.ActionFlags.Dispatch:
            row.dispatches += 1
        if action.flags & rd.ActionFlags.Drawcall:
            row.draws += 1
            row.triangles += action.numIndices // 3 * action.numInstances
            if action.flags & rd.ActionFlags.Indirect:
                row.indirect_draws.append(
                    IndirectDraw(
                        event=action.eventId,
                        indices=action.numIndices,
                        instances=action.numInstances,
                        first_index=action.indexOffset,
                        vertex_offset=action.baseVertex,
                        first_instance=action.instanceOffset,
                    )
                )
    return row


def passes(
    rd: Any, actions: Iterable[Any], times: dict[int, float] | None, depth: int = 0
) -> Iterator[Pass]:
    """Each region, followed by those inside it."""
    loose = []
    for action in actions:
        if is_label(rd, action):
            row = Pass(action.customName, depth, action.eventId)
            yield add_up(rd, row, list(walk(action.children)), times)
            yield from passes(rd, action.children, times, depth + 1)
        else:
            loose.append(action)
    if depth == 0 and loose:
        row = add_up(rd, Pass(UNLABELLED, 0, loose[0].eventId), list(walk(loose)), times)
        if row.dispatches or row.draws or row.milliseconds:
            yield row


def resources(rd: Any, controller: Any) -> list[dict[str, Any]]:
    """The buffers, images and pipelines. One that the program did not name has None."""
    kinds = {
        rd.ResourceType.Buffer: "buffer",
        rd.ResourceType.Texture: "image",
        rd.ResourceType.PipelineState: "pipeline",
    }
    return [
        {"kind": kinds[each.type], "name": None if each.autogeneratedName else each.name}
        for each in controller.GetResources()
        if each.type in kinds
    ]


def printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in name)


def print_table(rows: list[Pass], with_arguments: bool) -> None:
    names = ["  " * row.depth + printable(row.name) for row in rows]
    width = max(map(len, ["pass", *names]))
    print(f"{'pass':{width}}  event         ms  dispatches  draws  indirect   triangles")
    for name, row, following in zip(names, rows, [*rows[1:], None]):
        time = "-" if row.milliseconds is None else f"{row.milliseconds:.3f}"
        print(
            f"{name:{width}}{row.event:7}{time:>11}{row.dispatches:12}{row.draws:7}"
            f"{len(row.indirect_draws):10}{row.triangles:12,}"
        )
        if with_arguments and (following is None or following.depth <= row.depth):
            for draw in row.indirect_draws:
                if draw.instances:
                    print(
                        f"{'':{width}}{draw.event:7}  {draw.instances:7,} x "
                        f"{draw.indices // 3:,} triangles, from index {draw.first_index}"
                    )


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError("it must be a whole number above zero")
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("capture", type=Path, metavar="FILE.rdc")
    parser.add_argument(
        "--replays", type=positive, default=5, metavar="N", help="take medians of N (default: 5)"
    )
    parser.add_argument(
        "--draws", action="store_true", help="list the indirect draws that have instances"
    )
    parser.add_argument(
        "--json", action="store_true", help="print the passes, draws and resources as JSON"
    )
    options = parser.parse_args()
    try:
        rd = load_renderdoc()
        with replaying(rd, options.capture) as controller:
            times = time_events(rd, controller, options.replays)
            rows = list(passes(rd, controller.GetRootActions(), times))
            named = resources(rd, controller)
    except Failure as failure:
        print(f"error: {failure}", file=sys.stderr)
        return 1
    if options.json:
        print(json.dumps({"passes": [asdict(row) for row in rows], "resources": named}, indent=2))
    else:
        print_table(rows, options.draws)
    return 0


if __name__ == "__main__":
    sys.exit(main())
