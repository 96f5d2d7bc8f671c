#!/usr/bin/env python3
"""Times Antumbra's tiles and Bevy's cascades on the same scenes, taking turns.

The first run builds Bevy, which takes 15 to 20 minutes on two cores.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

TOOLS = Path(__file__).resolve().parent

# The most accurate settings that were found for Bevy.
BEVY = "--filter hardware --map-size 4096 --depth-bias 0.005 --normal-bias 1.0"
BEVY_CASCADES = {
    "crowd-1000": "--max-distance 70 --first-bound 14",
    "field-1000": "--max-distance 150 --first-bound 10",
}
ANTUMBRA = "--technique per-object --filter bilinear"


@dataclass
class Run:
    """What one run of either program measured."""

    device: str
    shadow_ms: float
    error: float
    map_bytes: int


def measure(command: list[str], scene: Path, frames: int) -> Run:
    """Runs either program. They take the same options, and name two results differently."""
    with tempfile.TemporaryDirectory() as scratch:
        stats_file = Path(scratch, "stats.json")
        options = {
            "--receive-only": "ground",
            "--frames": frames,
            "--truth": scene.with_suffix(".png"),
            "--mask": Path(scratch, "mask.png"),
            "--stats": stats_file,
        }
        arguments = [str(word) for option in options.items() for word in option]
        done = subprocess.run(
            [*command, str(scene), *arguments], check=False, capture_output=True, text=True
        )
        if done.returncode != 0:
            sys.exit(f"{command[0]} failed on {scene}:\n{done.stderr}")
        stats = json.loads(stats_file.read_text())
    if "adapter" in stats:
        error = float(done.stdout.split()[-1])
        size = stats["shadow_map_bytes"]
        return Run(stats["adapter"], stats["shadow_ms"], error, size)
    return Run(stats["device"], stats["shadow_ms"], stats["error"], stats["map_bytes"])


def print_row(name: str, runs: list[Run]) -> None:
    """Prints one program's median time, with the range of its runs."""
    times = [run.shadow_ms for run in runs]
    print(
        f"  {name:9} {statistics.median(times):8.1f} ms"
        f" ({min(times):.1f} to {max(times):.1f})"
        f"  error {runs[0].error:.3f}  {runs[0].map_bytes >> 20} MiB  {runs[0].device}"
    )


def build_peer() -> Path:
    """Builds the Bevy program, and returns its path."""
    peer = TOOLS / "peer-bevy"
    target = Path(os.environ.get("PEER_TARGET_DIR", peer / "target")).resolve()
    build = ["cargo", "build", "--release", "--locked", "--target-dir", str(target)]
    if subprocess.run(build, cwd=peer, check=False).returncode != 0:
        sys.exit("the Bevy program did not build")
    return target / "release" / "peer-bevy"


def main() -> None:
    """Measures each scene, and prints its table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "scenes",
        type=Path,
        help="the directory of crowd-1000 and field-1000, as .glb and .png",
    )
    parser.add_argument("--turns", type=int, default=5, help="runs of each program")
    parser.add_argument("--frames", type=int, default=5, help="timed frames a run")
    args = parser.parse_args()
    if min(args.turns, args.frames) < 1:
        parser.error("--turns and --frames must be at least 1")
    scenes = [args.scenes.resolve() / f"{name}.glb" for name in BEVY_CASCADES]
    for file in [*scenes, *(scene.with_suffix(".png") for scene in scenes)]:
        if not file.is_file():
            sys.exit(f"{file} is missing")

    # This installs and builds what the command needs, where its progress can be seen.
    if subprocess.run([TOOLS / "run", "devices"], check=False).returncode != 0:
        sys.exit(1)
    ours = [str(TOOLS / "run"), "bench", *ANTUMBRA.split()]
    peer = [str(build_peer()), *BEVY.split()]
    for scene in scenes:
        commands = (ours, peer + BEVY_CASCADES[scene.stem].split())
        turns = [
            [measure(command, scene, args.frames) for command in commands]
            for _ in range(args.turns)
        ]
        print(scene.stem)
        print_row("Antumbra", [turn[0] for turn in turns])
        print_row("Bevy", [turn[1] for turn in turns])
        ratios = sorted(theirs.shadow_ms / own.shadow_ms for own, theirs in turns)
        print("  Bevy's time over Antumbra's:", *(f"{ratio:.1f}" for ratio in ratios))


if __name__ == "__main__":
    main()
