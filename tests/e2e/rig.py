"""What the tests on mocked buses share."""

import base64
import os
import subprocess
import time

import numpy
import pytest

import replay
from conftest import PATIENCE
from mockbus import Board


class Rig:
    def __init__(self, board, build, start_daemon, folder):
        self.board = board
        self.build = build
        self.folder = folder
        self._start_daemon = start_daemon

    def start(self, bus, *flags):
        return self._start_daemon("--bus", bus.path, *flags, env=self.board.env)

    def run(self, path, *flags, before=()):
        """Runs an oledd that is expected to end by itself."""
        return subprocess.run(
            [*before, self.build / "oledd", "--bus", path, "--socket", self.folder / "other.sock",
             "--profile", self.folder / "profile", *flags],
            env={**os.environ, **self.board.env}, capture_output=True, text=True, timeout=PATIENCE)

    def refusal(self, path, *flags, before=()):
        result = self.run(path, *flags, before=before)
        assert result.returncode == 1, result.stderr
        return result.stderr

    def assert_shows(self, messages, pixels, panel="ssd1306-128x64"):
        assert numpy.array_equal(replay.render(self.build, messages, self.folder, panel), pixels)


@pytest.fixture
def board():
    with Board() as board:
        yield board


@pytest.fixture
def rig(board, build, start_daemon, short_path):
    """The board comes first, so that it outlives the daemons."""
    return Rig(board, build, start_daemon, short_path)


def show(daemon, pixels, wait=True):
    height, width = pixels.shape
    daemon.ok({"cmd": "frame", "format": "gray8", "width": width, "height": height, "wait": wait,
               "data": base64.b64encode(pixels.tobytes()).decode()})


def status(daemon):
    return daemon.ok({"cmd": "status"})


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
