#!/usr/bin/env python3
"""Shows pictures, text and a dashboard on simulated panels, and saves the manual's PNGs.

    gallery.py BUILD FOLDER [SHEET...]
"""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont  # type: ignore[import]

from oled_client import Oled

PHOTO = "oledctl dither diffusion && scene 128 64 | oledctl show --area 128x64 -"
LABEL = ("oledctl dither ordered && oledctl clear && oledctl text '21.5 °C' --keep --size 30"
         " --align center --y 0 && oledctl text 'Living room, 46%' --keep --align center --y 34"
         " && oledctl gradient --x 8 --y 52 --width 112 --height 8")
PROSE = ("oledctl dither ordered && oledctl text --size 12 'The quick brown fox jumps over the"
         " lazy dog; a wizard vexes my jackdaws.'")
DASHBOARD = "oledctl dither ordered && oledctl run scripts/draw-dashboard.jsonl"
RAMP = "oledctl dither ordered && oledctl gradient --clear"

PANELS = {
    "mono": "--mode mono",
    "vsync": "--mode vsync",
    "overrun": "--mode overrun",
    "reg9a": "--mode reg9a",
    "scanline": "--mode scanline",
    "planes, 400 kHz": "--mode planes",
    "planes, 1 MHz": "--mode planes --bus-hz 1000000",
    "planes, SPI, 8 levels": "--mode planes --sim-spi yes --row-time-max 97 --sim-oscillator 3",
    "native, SSD1327": "--panel ssd1327-128x96",
}
# Each sheet is a list of panels and what they show, in rows of three.
SHEETS = {
    "gallery": [(panel, screen)
                for panel in ["mono", "overrun", "planes, 1 MHz", "native, SSD1327"]
                for screen in [PHOTO, LABEL, DASHBOARD]],
    "modes": [(panel, PHOTO) for panel in PANELS],
    "seam": [(panel, screen) for panel in ["mono", "planes, 400 kHz", "planes, 1 MHz"]
             for screen in [PHOTO, PROSE, RAMP]],
}
WIDTH, HEIGHT = 128, 64
COLUMNS, SCALE, GAP, CAPTION = 3, 2, 8, 22
COLUMN, ROW = WIDTH * SCALE + GAP, CAPTION + HEIGHT * SCALE
PAPER, INK = 48, 230


def answers(path: str) -> bool:
    try:
        Oled(path).close()
    except OSError:
        return False
    return True


@contextlib.contextmanager
def simulator(build: Path, flags: str) -> Iterator[str]:
    """Runs an oledd of its own, and gives its socket."""
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/oledd.sock"
        command = [f"{build}/oledd", "--bus", "sim", "--socket", path,
                   "--profile", f"{folder}/profile", *flags.split()]
        with subprocess.Popen(command) as daemon:
            try:
                while not answers(path):
                    if daemon.poll() is not None:
                        sys.exit("oledd did not start")
                    time.sleep(0.05)
                yield path
            finally:
                daemon.terminate()


def photograph(build: Path, path: str, screen: str) -> Any:
    programs = f"{build}:{build}/examples:{os.defpath}"
    subprocess.run(screen, shell=True, check=True, cwd=Path(__file__).parent,
                   env={"OLED_SOCKET": path, "PATH": programs})
    with Oled(path) as oled:
        gray, width, height = oled.snapshot()
    picture = Image.frombytes("L", (width, height), gray).crop((0, 0, WIDTH, HEIGHT))
    return picture.resize((WIDTH * SCALE, HEIGHT * SCALE), Image.NEAREST)


def draw_sheet(build: Path, cells: list[tuple[str, str]]) -> Any:
    sheet = Image.new("L", (GAP + COLUMNS * COLUMN, len(cells) // COLUMNS * ROW + GAP), PAPER)
    font = ImageFont.truetype("DejaVuSans.ttf", 13)
    for index, (panel, screen) in enumerate(cells):
        left, top = GAP + index % COLUMNS * COLUMN, index // COLUMNS * ROW
        if index == 0 or cells[index - 1][0] != panel:
            ImageDraw.Draw(sheet).text((left, top + 4), f"Simulated: {panel}", INK, font)
        with simulator(build, PANELS[panel]) as path:
            sheet.paste(photograph(build, path, screen), (left, top + CAPTION))
    return sheet


def main(build: Path, folder: Path, names: list[str]) -> None:
    for name in names or SHEETS:
        draw_sheet(build, SHEETS[name]).save(folder / f"{name}.png", optimize=True)


if __name__ == "__main__":
    if len(sys.argv) < 3 or not set(sys.argv[3:]) <= set(SHEETS):
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]), sys.argv[3:])
