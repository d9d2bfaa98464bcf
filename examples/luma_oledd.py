"""oledd.luma.device (docs/reference/python.md) under another name, and in gray by default."""

from __future__ import annotations

import oled_client  # noqa: F401  # it finds the package in a checkout
from oledd.luma import device


class oledd(device):
    def __init__(self, socket: str | None = None, rotate: int = 0, mode: str = "RGB",
                 daemon_mode: str | None = None, width: int | None = None,
                 height: int | None = None) -> None:
        super().__init__(None, width, height, rotate, mode, socket=socket, daemon_mode=daemon_mode)
