"""User-space instructions a frame, by callgrind: the part of the cost that no kernel changes."""

import re
import subprocess
import tempfile
from pathlib import Path

import drivers
import workloads

COUNT = 20


def instrument(running, state):
    for pid in running.pids():
        subprocess.run(["callgrind_control", f"--instr={state}", str(pid)],
                       check=True, capture_output=True)


def thousands_a_frame(driver, build, panel, frames):
    with tempfile.TemporaryDirectory() as folder:
        callgrind = ["valgrind", "--quiet", "--tool=callgrind", "--instr-atstart=no",
                     f"--callgrind-out-file={folder}/%p"]
        with driver(build, panel, frames, drivers.timed_bus(build), callgrind) as running:
            running.push()
            instrument(running, "on")
            for _ in range(COUNT):
                running.push()
            instrument(running, "off")
        totals = [re.search(r"^totals: (\d+)", path.read_text(), re.MULTILINE)[1]
                  for path in Path(folder).iterdir()]
    return sum(map(int, totals)) / COUNT / 1000


def run(build, report):
    rows = []
    for panel in drivers.PANELS:
        for name, frames in workloads.films(build, panel.height, COUNT + 1).items():
            ours, luma = (thousands_a_frame(driver, build, panel, frames)
                          for driver in (drivers.through_oledd, drivers.through_luma))
            rows.append([panel.chip.upper(), name, f"{ours:.0f} / {luma:.0f}",
                         f"{ours / luma:.1%}"])
    report.table("Instructions", "Pairs are oledd with its client / luma.oled.",
                 ["Chip", "Frames", "Thousands a frame", "Share"], rows)
