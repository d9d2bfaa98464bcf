"""The unmodified oledd on a mocked I2C bus that fails, and the ways in which oledd ends."""

import errno
import signal

import pytest

import replay
import rig as shared
from conftest import PATIENCE, wait_until
from rig import show, status

board, rig = shared.board, shared.rig


@pytest.mark.parametrize("mode", ["mono", "vsync", "overrun", "reg9a", "scanline", "planes"])
def test_sigterm_leaves_the_panel_at_rest(rig, mode):
    bus = rig.board.add_i2c()
    daemon = rig.start(bus, "--mode", mode)
    show(daemon, replay.card())
    assert replay.registers(bus.messages())["display"] == "on"
    daemon.stop()
    assert replay.at_rest(bus.messages())


def test_off_cleans_up_after_a_killed_daemon(rig):
    bus = rig.board.add_i2c()
    daemon = rig.start(bus, "--mode", "overrun")
    show(daemon, replay.card())
    daemon.process.kill()
    daemon.stop(expect=-signal.SIGKILL)
    assert not replay.at_rest(bus.messages())
    assert rig.run(bus.path, "--off").returncode == 0
    assert replay.at_rest(bus.messages())


def test_panel_that_comes_late_gets_picture_and_settings(rig):
    bus = rig.board.add_i2c()
    bus.present = set()
    daemon = rig.start(bus, "--mode", "mono")
    show(daemon, replay.card(), wait=False)
    daemon.ok({"cmd": "poke", "bytes": [0xDB, 0x30]})
    bus.present = {0x3C}
    wait_until(lambda: status(daemon)["online"])
    daemon.ok({"cmd": "wait"})
    rig.assert_shows(bus.messages(), replay.card())
    assert replay.registers(bus.messages())["vcomh"] == 0x30


@pytest.mark.parametrize("code", [errno.EREMOTEIO, errno.ENXIO, errno.EAGAIN, errno.ETIMEDOUT,
                                  errno.EIO], ids=errno.errorcode.get)
def test_after_errors_a_chip_that_lost_power_is_restored(rig, code):
    bus = rig.board.add_i2c()
    daemon = rig.start(bus, "--mode", "mono")
    show(daemon, 255 - replay.card())
    start = len(bus.transfers)
    bus.errors = [code] * 2
    show(daemon, replay.card(), wait=False)
    wait_until(lambda: not bus.errors and status(daemon)["online"]
               and daemon.request({"cmd": "wait"})["ok"])
    rig.assert_shows(bus.messages(start=start), replay.card())
    assert status(daemon)["bus_errors"] >= 1


def test_adapter_that_is_plugged_back_in_is_opened_and_claimed_again(rig):
    bus = rig.board.add_i2c(999)  # While the mock is away, a real node of its name would show.
    daemon = rig.start(bus, "--mode", "mono")
    show(daemon, replay.card())
    with rig.board.unplugged(bus):
        wait_until(lambda: "No such device" in status(daemon).get("offline_cause", ""))
        start = len(bus.transfers)
    wait_until(lambda: status(daemon)["online"])
    assert "another oledd" in rig.refusal(bus.path)
    rig.assert_shows(bus.messages(start=start), replay.card())


def test_bus_that_is_held_low_at_the_start_is_named(rig):
    bus = rig.board.add_i2c()
    bus.timeout = 0.01
    bus.stuck.set()
    assert "SDA or SCL may be held low" in status(rig.start(bus))["offline_cause"]


def test_a_drawing_for_a_panel_that_is_offline_says_so_once(rig):
    bus = rig.board.add_i2c()
    bus.present = set()
    daemon = rig.start(bus)
    wait_until(lambda: not status(daemon)["online"])
    assert [each["cause"] for each in daemon.ok({"cmd": "rect"})["unseen"]] == ["offline"]
    for words in [["rect"], ["text", "Hello"], ["qr", "Hello"]]:
        result = daemon.ctl(*words)
        assert (result.returncode, result.stderr.count("nothing answers")) == (0, 1)


def test_long_outage_is_one_line_in_the_log(rig):
    bus = rig.board.add_i2c()
    daemon = rig.start(bus, "--mode", "overrun")
    show(daemon, replay.card())
    bus.errors = [errno.EREMOTEIO] * 8
    wait_until(lambda: "the panel is online" in daemon.log())
    assert "offline: nothing answers at 0x3c on /dev/i2c-1 (Remote I/O error)" in daemon.log()
    assert daemon.log().count("offline") == 1


def test_loose_wire_does_not_flood_the_log(rig):
    bus = rig.board.add_i2c()
    daemon = rig.start(bus, "--mode", "overrun")
    for present in [set(), {0x3C}] * 12:
        bus.present = present
        wait_until(lambda: status(daemon)["online"] == bool(present))
    assert 1 <= daemon.log().count("offline") <= 4


def test_hung_transfer_does_not_block_the_socket(rig):
    bus = rig.board.add_i2c()
    daemon = rig.start(bus, "--mode", "overrun")
    bus.timeout = PATIENCE * 2
    bus.stuck.set()
    assert bus.hanging.wait(PATIENCE)
    try:
        show(daemon, replay.card(), wait=False)
        daemon.ok({"cmd": "mode", "mode": "mono"})
        assert status(daemon)["mode"] == "mono"
        assert bus.hanging.is_set()
    finally:
        bus.stuck.clear()


def test_shutdown_on_a_hung_bus_waits_for_few_timeouts(rig):
    bus = rig.board.add_i2c()
    daemon = rig.start(bus, "--mode", "overrun")
    bus.stuck.set()
    assert bus.hanging.wait(PATIENCE)
    before = bus.timeouts
    daemon.stop()
    # The transfer under way, one more if the signal is slow to arrive, and one try to turn off.
    assert bus.timeouts - before <= 3
