"""A luma device that draws through oledd, in gray. It needs oled_client.py beside it.

In a luma script, change the line that makes the device:

    device = ssd1306(i2c(port=1, address=0x3C))     # before
    device = luma_oledd.oledd()                     # after

It is oledd.luma.device (docs/reference/python.md), with the colours of a drawing shown as white.
"""

from __future__ import annotations

from typing import Any

from oled_client import Oled  # noqa: F401  # that file finds the package; scripts import this name
from oledd.luma import device
from PIL import ImageChops  # type: ignore[import]

DRAWING_COLOURS = 32  # a picture with more is a photo, or has smooth edges


def to_gray(image: Any) -> Any:
    """Gray stays gray, and a photo becomes its luminance.

    luma lights any colour on a black and white panel, and scripts count on that: they draw with
    "blue", or with fill=255 or fill=1, which in RGB is red. So a drawing's colours become white.
    """
    if image.mode != "RGB":
        return image.convert("L")
    red, green, blue = image.split()
    cast = ImageChops.difference(green, blue)
    if image.getcolors(DRAWING_COLOURS):
        tint = ImageChops.lighter(cast, ImageChops.difference(red, green))
        return ImageChops.lighter(red, tint.point(lambda amount: 255 if amount else 0))
    # With no colour but red, this is smooth text in fill=255.
    return image.convert("L") if cast.getbbox() else red


class oledd(device):
    def __init__(self, socket: str | None = None, rotate: int = 0, mode: str = "RGB",
                 daemon_mode: str | None = None, width: int | None = None,
                 height: int | None = None) -> None:
        super().__init__(None, width, height, rotate, mode, socket=socket, daemon_mode=daemon_mode)

    def display(self, image: Any) -> None:
        super().display(to_gray(image) if image.mode in ("RGB", "RGBA") else image)
