#!/usr/bin/env python3
"""A client for oledd that needs only the standard library. Copy it next to your script.

    with Oled() as oled:
        oled.request("text", text="21.5 °C", size=24, clear=True)
"""

from __future__ import annotations

import base64
import json
import os
import socket
import sys
from typing import Any

DEFAULT_SOCKET = "/run/oledd/oledd.sock"


class OledError(Exception):
    """The daemon refused a request and changed nothing. `code` is the protocol's error code."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Oled:
    """One connection. After an OSError, a timeout included, it is closed: make a new one."""

    def __init__(self, path: str | None = None, timeout: float = 15) -> None:
        path = path or os.environ.get("OLED_SOCKET") or DEFAULT_SOCKET
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(timeout)
        self._replies = self._socket.makefile("rb")
        try:
            self._socket.connect(path)
        except OSError as error:
            self.close()
            error.filename = path
            raise

    def __enter__(self) -> Oled:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._replies.close()
        self._socket.close()

    def request(self, cmd: str, payload: bytes | None = None, **fields: Any) -> dict[str, Any]:
        """Sends any request and returns its reply. A payload takes the place of "data"."""
        if payload is not None:
            fields["payload"] = len(payload)
        header = json.dumps({"cmd": cmd, **fields}).encode()
        try:
            self._socket.sendall(header + b"\n" + (payload or b""))
            line = self._replies.readline()
            if not line.endswith(b"\n"):
                raise ConnectionResetError("oledd closed the connection")
        except BaseException:
            self.close()  # Or this request's late reply would be taken for the next one's.
            raise
        reply: dict[str, Any] = json.loads(line)
        if not reply["ok"]:
            raise OledError(reply["error"]["code"], reply["error"]["message"])
        return reply

    def frame(self, gray: bytes, width: int, height: int, **fields: Any) -> None:
        """Shows rows of sRGB gray, one byte a pixel."""
        self.request("frame", gray, format="gray8", width=width, height=height, **fields)

    def snapshot(self) -> tuple[bytes, int, int]:
        """What the glass shows: gray, width and height."""
        reply = self.request("snapshot")
        return base64.b64decode(reply["data"]), reply["width"], reply["height"]


def main() -> None:
    """Puts a caption over a ramp."""
    with Oled() as oled:
        status = oled.request("status")
        width, height = status["width"], status["height"]
        oled.frame(bytes(x * 255 // (width - 1) for x in range(width)) * height, width, height)
        oled.request("text", text="Python", height=18, background=0, align="center", wait=True)


if __name__ == "__main__":
    try:
        main()
    except (OSError, OledError) as problem:
        sys.exit(str(problem))
