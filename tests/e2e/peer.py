"""A client that sends exactly the bytes that it is given, and other aids for the server's tests."""

import base64
import contextlib
import json
import re
import signal
from pathlib import Path

import numpy

from conftest import wait_until

STATUS = {"cmd": "status"}


def line(request):
    return json.dumps(request, separators=(",", ":")).encode() + b"\n"


def frame(pixels, **fields):
    height, width = pixels.shape
    return {"cmd": "frame", "format": "gray8", "width": width, "height": height,
            "data": base64.b64encode(pixels.tobytes()).decode(), **fields}


def noise(seed):
    """Black and white, which `mono` shows exactly."""
    return numpy.random.default_rng(seed).integers(0, 2, (64, 128), numpy.uint8) * 255


def glass(daemon):
    """The lit pixels of a daemon in `mono`."""
    return (daemon.snapshot(exposure=0.03) > 100).astype(numpy.uint8) * 255


def wait_for_log(daemon, text):
    wait_until(lambda: text in daemon.log())


def reload(daemon):
    """Sends SIGHUP, and tells whether the daemon took the settings."""
    def outcomes():
        return re.findall(r"^oledd: (error: not )?reloaded", daemon.log(), re.MULTILINE)

    count = len(outcomes())
    daemon.process.send_signal(signal.SIGHUP)
    return not wait_until(lambda: outcomes()[count:])[0]


def assert_refused(reply, code, cause):
    assert not reply["ok"], reply
    assert reply["error"]["code"] == code and cause in reply["error"]["message"], reply


def process_status(daemon, name):
    """A value from /proc/PID/status, without its unit."""
    return Path(f"/proc/{daemon.process.pid}/status").read_text().split(f"\n{name}:")[1].split()[0]


@contextlib.contextmanager
def paused(daemon):
    """The daemon finds all that is sent meanwhile at once."""
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        wait_until(lambda: process_status(daemon, "State") == "T")
        yield
    finally:
        daemon.process.send_signal(signal.SIGCONT)


class Peer:
    def __init__(self, daemon):
        self.socket = daemon.connect()
        self._replies = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._replies.close()
        self.socket.close()

    def send(self, *parts):
        """Each part is bytes or a request."""
        self.socket.sendall(b"".join(p if isinstance(p, bytes) else line(p) for p in parts))

    def read_line(self):
        """Empty once the daemon has hung up."""
        try:
            return self._replies.readline()
        except ConnectionResetError:
            return b""

    def reply(self):
        return json.loads(self.read_line())

    def ask(self, *parts):
        self.send(*parts)
        return self.reply()
