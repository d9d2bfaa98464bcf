"""What `auto` and the named modes make of photos, filmed from the bus bytes in virtual time."""

import re
import subprocess
import tempfile
from pathlib import Path

import numpy

import filming
import photos
import workloads

# Each bus, and the least gains near and far that `auto` should reach on it.
BUSES = {"100 kHz": ({"hz": 100_000}, 1.35, 1.35), "400 kHz": ({"hz": 400_000}, 2.2, 2.2),
         "1 MHz": ({"hz": 1_000_000}, 4, 5), "SPI": ({"spi": 1}, 4, 5)}
OSCILLATORS = (-0.10, 0, 0.11)
LEAST_WHITE = 0.33
# Panels that differ from what oledd assumes.
ODD_PANELS = {"contrast floor 0.3": {"floor": 0.3}, "weak contrast range": {"weak": 1},
              "row droop": {"droop": 1}}
NAMED = [("mono", 0, "400 kHz"), ("overrun", 0, "400 kHz"), ("scanline", 0, "400 kHz"),
         ("planes", 0, "400 kHz"), ("planes", 0, "1 MHz"), ("planes", 5, "1 MHz"),
         ("planes", 7, "1 MHz")]
MOST_A_FRAME, MOST_TO_REFINE = 3, 100  # million instructions
LOOK_HEADER = ["Mode", "Cycles a second", "Bus load", "Gain near / far", "Shimmer", "Flicker",
               "White"]


def cells(status, looks):
    """The worst of each figure."""
    return [f"`{status['mode']}`, {status['levels']} levels",
            f"{status['rate']:.0f}" if status["rate"] else "free", f"{status['load']:.0%}",
            f"{min(look.near for look in looks):.2f} / {min(look.far for look in looks):.2f}",
            f"{max(look.shimmer for look in looks):.2f}",
            f"{max(look.flicker for look in looks):.2f}",
            f"{min(look.white for look in looks):.2f}"]


def measure(build, frames, **setup):
    status, look = filming.judge_stills(build, frames, **setup)
    return cells(status, [look])


def report_stills(build, report, judged):
    others = [photos.photo(name) for name in photos.OTHERS]
    rows = []
    for bus, (setup, near, far) in BUSES.items():
        statuses, looks = zip(*(filming.judge_stills(build, judged, oscillator=oscillator, **setup)
                                for oscillator in OSCILLATORS))
        row = cells(statuses[0], looks)
        rows += [[bus, "the four", *row], [bus, "eight others", *measure(build, others, **setup)]]
        report.target(f"{bus}: gain at least {near} / {far}", row[3],
                      all(look.near >= near and look.far >= far for look in looks))
        report.target(f"{bus}: shimmer and flicker at most 1, white at least {LEAST_WHITE}",
                      ", ".join(row[4:]), all(max(look.shimmer, look.flicker) <= 1
                                              and look.white >= LEAST_WHITE for look in looks))
    report.table("Photos in auto", "An uncalibrated, unconfirmed 128x64 SSD1306. For the four, the "
                 "worst of oscillators at -10%, 0 and +11%.", ["Bus", "Photos", *LOOK_HEADER], rows)


def report_odd_panels(build, report, judged):
    rows = []
    for name, quirk in ODD_PANELS.items():
        for bus in ("400 kHz", "1 MHz"):
            setup = {**BUSES[bus][0], **quirk}
            status, look = filming.judge_stills(build, judged, **setup)
            rises = filming.ramp_rises(build, **setup)
            rows.append([name, bus, *cells(status, [look]), "yes" if rises else "no"])
            if "floor" in quirk:
                report.target(f"{bus}, {name}: a ramp rises, near gain at least 1.1",
                              f"{look.near:.2f}", rises and look.near >= 1.1)
    report.table("Photos in auto, on odd panels", "oledd is not told of these.",
                 ["Panel", "Bus", *LOOK_HEADER, "A ramp rises"], rows)


def report_named_modes(build, report, judged):
    report.table("Photos in named modes", "With the default dither.", ["Bus", *LOOK_HEADER],
                 [[bus, *measure(build, judged, mode=mode, levels=levels, **BUSES[bus][0])]
                  for mode, levels, bus in NAMED])


def report_video(build, report):
    rows = []
    for bus in ("400 kHz", "1 MHz", "SPI"):
        statuses, *figures = zip(*(filming.judge_video(build, name, **BUSES[bus][0])
                                   for name in photos.JUDGED))
        fps, near, far = map(min, figures)
        rows.append([bus, f"`{statuses[0]['mode']}`", f"{fps:.1f}", f"{near:.2f} / {far:.2f}"])
        report.target(f"{bus}: video at {filming.FPS} frames a second, better than one bit",
                      ", ".join(rows[-1][2:]), fps >= filming.FPS and min(near, far) > 1)
    report.table("Video in auto", "The worst of pans across the four photos.",
                 ["Bus", "Mode", "Frames a second", "Gain near / far"], rows)


def millions(build, frames, functions, **setup):
    """The instructions in these functions, cut into parts at the end of each call of the first."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["valgrind", "--quiet", "--tool=callgrind", f"--dump-after={functions[0]}",
                        f"--callgrind-out-file={folder}/part",
                        *(f"--toggle-collect={name}" for name in functions),
                        *filming.command(build, setup)],
                       input=filming.as_bytes(frames), stdout=subprocess.DEVNULL, check=True)
        return [int(re.search(r"^totals: (\d+)", path.read_text(), re.MULTILINE)[1]) / 1e6
                for path in Path(folder).iterdir()]


def report_instructions(build, report, judged):
    videos = [photos.pan("astronaut.png", filming.FPS),
              [numpy.roll(workloads.smooth_text(), step, axis=1) for step in range(filming.FPS)]]
    rows = []
    for bus, (setup, _, _) in BUSES.items():
        moving = [sum(millions(build, video, ["display_show", "planner_stream", "launch_streamed"],
                               fps=filming.FPS, **setup)) / filming.FPS for video in videos]
        slices = millions(build, judged[:1], ["renderer_refine"], **setup)
        rows.append([bus, *(f"{count:.1f}" for count in (*moving, sum(slices), max(slices)))])
        report.target(f"{bus}: at most {MOST_A_FRAME} million instructions a moving frame, "
                      f"{MOST_TO_REFINE} million to refine",
                      f"{max(moving):.1f}, {sum(slices):.0f}",
                      max(moving) <= MOST_A_FRAME and sum(slices) <= MOST_TO_REFINE)
    report.table("Instructions for gray", "In millions, by callgrind. A frame includes choosing "
                 "the technique, drawing, and planning the bus for its 40 ms.",
                 ["Bus", "Frame of a photo", "Frame of smooth text", "Refining a photo",
                  "Its longest slice"], rows)


def run(build, report):
    judged = [photos.photo(name) for name in photos.JUDGED]
    for part in (report_stills, report_odd_panels, report_named_modes, report_instructions):
        part(build, report, judged)
    report_video(build, report)
