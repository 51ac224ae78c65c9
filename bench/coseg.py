"""Times coseg on 30 and 300 frames of a generated video, and compares the two cuts."""
import os
import statistics
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image  # type: ignore[import]

from timing import ONE, PLACES, PROCESSES, parser_for, spread, stats_of

WIDTH, HEIGHT = 854, 480
LENGTHS = (30, 300)
WAYS = {ONE: PLACES[ONE], PROCESSES: PLACES[PROCESSES], "2 processes, striped": PLACES[PROCESSES] + " --striped"}


def write_video(folder: Path, length: int) -> None:
    """Five noisy discs that circle over three bands, once in 30 frames."""
    folder.mkdir()
    random = np.random.default_rng(0)
    colors = random.integers(40, 215, (8, 3))
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    for frame in range(length):
        segments = y * 3 // HEIGHT
        for disc in range(5):
            angle = 2 * np.pi * (frame / 30 + disc / 5)
            across, down = x - WIDTH / 2 - 300 * np.cos(angle), y - HEIGHT / 2 - 140 * np.sin(angle)
            segments[across**2 + down**2 < 80**2] = 3 + disc
        pixels = colors[segments] + random.integers(-40, 41, (HEIGHT, WIDTH, 3))
        Image.fromarray(pixels.astype(np.uint8)).save(folder / f"{frame}.jpg", quality=85)


def processor_seconds() -> float:
    """Of the commands that have ended so far. Other load on the machine changes it less than it does the clock."""
    times = os.times()
    return times.children_user + times.children_system


def main() -> None:
    options = parser_for("coseg", __doc__, turns=3).parse_args()
    print("| Place | Frames | Seconds | Processor ms a frame | Peak MB | MB a frame | MB sent |\n" + "|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for length in LENGTHS:
            write_video(folder / str(length), length)
        for way, place in WAYS.items():
            for length in LENGTHS:
                job = ["run", "coseg", str(folder / str(length)), "--segments", "8", "-o", str(folder / "out")]
                before = processor_seconds()
                runs = [stats_of(options.weft, job + place.split(), folder) for _ in range(options.turns)]
                each = (processor_seconds() - before) / options.turns / length
                seconds = [run["host_seconds"] for run in runs]
                peak, sent = (statistics.median(run[key] for run in runs) / 1e6
                              for key in ("peak_memory_bytes", "bytes_sent"))
                print(f"| {way} | {length} | {spread(seconds)} | {1000 * each:.0f} "
                      f"| {peak:.0f} | {peak / length:.2f} | {sent:.0f} |", flush=True)


if __name__ == "__main__":
    main()
