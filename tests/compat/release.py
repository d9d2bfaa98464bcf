"""The releases' trees, with their clients built. As a plugin, this brings the e2e fixtures.

A test that takes `release` runs once for each release, or for those that `since` or `only` name.
"""

import os
import subprocess
from pathlib import Path

import pytest

from conftest import *  # noqa: F401, F403
from conftest import PATIENCE


class Release:
    def __init__(self, version):
        self.version = version
        self.tree = Path(os.environ["OLEDD_BUILD"]) / "releases" / version
        self.build = self.tree / "build"
        self.oledctl = self.build / "oledctl"
        self.formats = self.tree / "tests/e2e/formats"

    def run(self, socket, *command, data=b"", status=0, **extra):
        """Runs a program with this release's oledctl and Python modules at hand. Gives stdout."""
        env = {**os.environ, "OLED_SOCKET": str(socket), "PAUSE": "0",
               "PATH": f"{self.build}:{os.environ['PATH']}", "PYTHONDONTWRITEBYTECODE": "1",
               "PYTHONPATH": f"{self.tree}/examples:{self.tree}/libclient/python", **extra}
        result = subprocess.run([str(word) for word in command], env=env, input=data,
                                capture_output=True, timeout=PATIENCE)
        assert result.returncode == status, result.stderr.decode(errors="replace")
        return result.stdout

    def ctl(self, daemon, *words, **options):
        return self.run(daemon.socket, self.oledctl, *words, **options)


VERSIONS = os.environ["OLEDD_RELEASES"].split()


@pytest.fixture(params=VERSIONS)
def release(request):
    return Release(request.param)


def only(*versions):
    return pytest.mark.parametrize("release", versions, indirect=True)


def since(version):
    return only(*VERSIONS[VERSIONS.index(version):])
