"""The SSD1305, SSD1322, SH1122 and SH1107 through the real bus code, on mocked nodes."""

import re

import numpy
import pytest

import replay
import rig as shared
from conftest import ROOT
from rig import show

board, rig = shared.board, shared.rig

DC = 24


@pytest.mark.parametrize("panel, hz", [
    ("ssd1322-256x64", 8_000_000),
    ("sh1122-256x64", 4_000_000),
    ("sh1107-128x128", 4_000_000),
    ("ssd1305-128x32", 4_000_000),
])
def test_spi_bytes_replay_to_the_picture(rig, panel, hz):
    bus = rig.board.add_spi(rig.board.add_gpio().lines[DC])
    card = replay.card(panel)
    show(rig.start(bus, "--panel", panel, "--dc-gpio", DC), card)
    rig.assert_shows(bus.messages(), card, panel)
    assert bus.speeds == {hz}


@pytest.mark.parametrize("panel", ["sh1122-256x64", "sh1107-128x64", "ssd1305-128x64"])
def test_i2c_bytes_replay_to_the_picture(rig, panel):
    bus = rig.board.add_i2c()
    card = replay.card(panel)
    daemon = rig.start(bus, "--panel", panel)
    show(daemon, card)
    rig.assert_shows(bus.messages(), card, panel)
    assert numpy.array_equal(daemon.snapshot(), card)


def test_an_ssd1322_is_refused_on_i2c_before_anything_is_sent(rig):
    bus = rig.board.add_i2c()
    assert "the ssd1322 has no I2C" in rig.run(bus.path, "--panel", "ssd1322-256x64").stderr
    assert not bus.transfers


@pytest.mark.parametrize("rotate", [0, 90])
def test_snapshot_and_watch_have_all_256_columns(start_daemon, rotate):
    daemon = start_daemon("--panel", "ssd1322-256x64", "--rotate", rotate)
    card = replay.card("ssd1322-256x64")
    card = card.T.copy() if rotate else card
    show(daemon, card)
    assert numpy.array_equal(daemon.snapshot(exposure=0.1) > 127, card > 127)
    lines = daemon.ctl("watch", "--once", "--color", "none").stdout.splitlines()
    assert (2 * len(lines), len(lines[0])) == card.shape


def test_the_manual_lists_each_panel(run_oledd):
    known = run_oledd("--bus", "sim", "--panel", "none").stderr.partition("the panels are")[2]
    rows = re.findall(r"^\| `.*?\|", (ROOT / "docs/reference/panels.md").read_text(), re.MULTILINE)
    name = r"\w+-\d+x\d+"
    assert sorted(re.findall(name, "".join(rows))) == sorted(re.findall(name, known)) != []


@pytest.mark.parametrize("panel, theirs, ours", [("ssd1322-256x64", 28, 112),
                                                 ("ssd1327-96x96", 8, 16)])
def test_other_drivers_column_offset_gives_the_right_picture(start_daemon, tmp_path, panel, theirs,
                                                             ours):
    pictures = []
    for offset in (theirs, ours):
        profile = tmp_path / f"{offset}.profile"
        profile.write_text(f"version = 1\npanel = {panel}\ncolumn-offset = {offset}\n")
        daemon = start_daemon("--profile", profile, "--sim-spi", "yes")
        daemon.ok({"cmd": "rect"})
        pictures.append(daemon.snapshot(exposure=0.05) > 128)
        assert ("column-offset" in daemon.log()) == (offset == theirs)
    assert pictures[0][:, [0, -1]].all() and (pictures[0] == pictures[1]).all()


def test_a_column_offset_that_looks_like_an_address_gets_a_warning(run_oledd):
    result = run_oledd("--check", "--bus", "sim", "--sim-spi", "yes", "--panel", "ssd1322-256x64",
                       "--column-offset", 24)
    assert result.returncode == 0 and "column-offset = 24" in result.stdout
    assert "write 96" in result.stderr
