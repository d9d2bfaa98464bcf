#!/usr/bin/env python3
"""Shows a picture, text and a dashboard on simulated panels, and saves them as one PNG.

    gallery.py BUILD OUT.png
"""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont  # type: ignore[import]

from oled_client import Oled

PANELS = {
    "SSD1306, mono: 2 levels": "--mode mono",
    "SSD1306, overrun: 3 levels at half height": "--mode overrun",
    "SSD1306, planes at 1 MHz: 4 levels": "--mode planes --levels 4 --bus-hz 1000000",
    "SSD1327, native: 16 levels (the top 64 rows)": "--panel ssd1327-128x96",
}
SCREENS = [
    "scene 128 64 | oledctl show --area 128x64 -",
    "oledctl dither ordered && oledctl clear && oledctl text '21.5 °C' --keep --size 30"
    " --align center --y 0 && oledctl text 'Living room, 46%' --keep --align center --y 34"
    " && oledctl gradient --x 8 --y 52 --width 112 --height 8",
    "oledctl run scripts/draw-dashboard.jsonl",
]
WIDTH, HEIGHT = 128, 64
SCALE, GAP, CAPTION = 2, 8, 22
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
        command = [f"{build}/oledd", "--bus", "sim", "--socket", path, "--dither", "diffusion",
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


def photograph_all(build: Path, flags: str) -> list[Any]:
    with simulator(build, flags) as path:
        return [photograph(build, path, screen) for screen in SCREENS]


def main(build: Path, output: str) -> None:
    sheet = Image.new("L", (GAP + len(SCREENS) * COLUMN, len(PANELS) * ROW + GAP), PAPER)
    font = ImageFont.truetype("DejaVuSans.ttf", 13)
    with ThreadPoolExecutor() as pool:
        rows = list(pool.map(lambda flags: photograph_all(build, flags), PANELS.values()))
    for row, (caption, pictures) in enumerate(zip(PANELS, rows)):
        ImageDraw.Draw(sheet).text((GAP, row * ROW + 4), f"Simulated {caption}", INK, font)
        for column, picture in enumerate(pictures):
            sheet.paste(picture, (GAP + column * COLUMN, row * ROW + CAPTION))
    sheet.save(output, optimize=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), sys.argv[2])
