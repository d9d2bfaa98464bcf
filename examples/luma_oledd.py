"""A luma device that draws through oledd, in gray. It needs oled_client.py beside it.

In a luma script, change the line that makes the device:

    device = ssd1306(i2c(port=1, address=0x3C))     # before
    device = luma_oledd.oledd()                     # after
"""

from __future__ import annotations

import contextlib
from typing import Any

from luma.core.device import device  # type: ignore[import]
from luma.core.interface.serial import noop  # type: ignore[import]
from PIL import ImageChops  # type: ignore[import]

from oled_client import Oled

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


class oledd(device):  # type: ignore[misc]  # luma names its devices in lower case
    """The size comes from the daemon. `rotate` is luma's: quarter turns, added to the daemon's.

    `daemon_mode` switches oledd to that mode, where it stays. "planes" and "mono" have the full
    height, which luma's small font needs.
    """

    def __init__(self, socket: str | None = None, rotate: int = 0, mode: str = "RGB",
                 daemon_mode: str | None = None) -> None:
        self._oled = Oled(socket)
        if daemon_mode:
            self._oled.request("mode", mode=daemon_mode)
        status = self._oled.request("status")
        super().__init__(serial_interface=noop())
        self.capabilities(status["width"], status["height"], rotate, mode)

    def display(self, image: Any) -> None:
        """Shows a PIL image of the device's size, in any mode."""
        if image.size != self.size:
            raise ValueError(f"the image is {image.size}; the device is {self.size}")
        gray = to_gray(self.preprocess(image))
        self._oled.frame(gray.tobytes(), *gray.size)

    def show(self) -> None:
        self._oled.request("power", on=True)

    def hide(self) -> None:
        self._oled.request("power", on=False)

    def contrast(self, level: int) -> None:
        self._oled.request("brightness", value=level)

    def command(self, *cmd: int) -> None:
        """Pokes whole commands; the daemon refuses those that would upset its mode."""
        self._oled.request("poke", bytes=cmd)

    def data(self, data: Any) -> None:
        raise NotImplementedError("oledd owns the panel's RAM; use display()")

    def cleanup(self) -> None:
        """Runs at exit, and clears unless `persist` is set. The panel stays on for others."""
        with contextlib.suppress(OSError):
            if not self.persist:
                self.clear()
        self._oled.close()
