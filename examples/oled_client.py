#!/usr/bin/env python3
"""Puts a caption over a ramp. Scripts may also import Oled and OledError from here.

They come from the package `oledd`. A copy of this file outside the checkout needs that package
installed: see docs/reference/python.md.
"""

from __future__ import annotations

import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent / "libclient/python"
if CHECKOUT.is_dir():
    sys.path.insert(0, str(CHECKOUT))

try:
    import oledd
    from oledd import DEFAULT_SOCKET, OledError
except ImportError as error:
    raise ImportError(f"{Path(__file__).name} needs the Python package oledd. Install the Debian "
                      "package python3-oledd, or in oledd's source folder run `sudo make install`; "
                      "for a virtual environment, run `pip install ./libclient/python` there",
                      name="oledd") from error

__all__ = ["DEFAULT_SOCKET", "Oled", "OledError"]


class Oled(oledd.Oled):
    """oledd.Oled, with `path` as the name of its first argument."""

    def __init__(self, path: str | None = None, timeout: float = 15) -> None:
        super().__init__(path, timeout)


def main() -> None:
    with oledd.Oled() as oled, oled.batch(wait=True) as draw:
        draw.gradient()
        draw.text("Python", height=18, background=0, align="center")


if __name__ == "__main__":
    try:
        main()
    except (OSError, OledError) as problem:
        sys.exit(str(problem))
