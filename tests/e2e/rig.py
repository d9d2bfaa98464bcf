"""What the tests on mocked buses share."""

import base64
import subprocess

import numpy
import pytest

import replay
from conftest import PATIENCE, environment
from mockbus import Board, I2CBus


class Rig:
    def __init__(self, board, build, start_daemon, folder):
        self.board = board
        self.build = build
        self.folder = folder
        self._start_daemon = start_daemon

    def start(self, bus, *flags, find_clock=False):
        """A mock's timing follows the machine's load, so most tests give the I2C clock."""
        clock = ["--bus-hz", "400000"] if isinstance(bus, I2CBus) and not find_clock else []
        return self._start_daemon("--bus", bus.path, *clock, *flags, env=self.board.env)

    def run(self, path, *flags, before=()):
        """Runs an oledd that is expected to end by itself."""
        return subprocess.run(
            [*before, self.build / "oledd", "--bus", path, "--socket", self.folder / "other.sock",
             *flags], env=environment(self.folder, self.board.env), capture_output=True, text=True,
            timeout=PATIENCE)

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
