"""oledctl setup, answered by a scripted viewer from the simulator's light."""
import signal

import numpy as np
import pytest

from mockbus import Board
from viewer import CAREFUL_EXPOSURE, Dialogue, Viewer

TYPICAL_ROW_US = 52 / 0.530  # 52 clocks at 530 kHz


@pytest.fixture
def profile(tmp_path):
    return tmp_path / "profile"


@pytest.fixture
def calibrate(start_daemon, profile):
    """Runs setup on a simulated panel. Returns a restarted daemon, its profile and the report."""
    def run(*flags, **viewer):
        daemon = start_daemon("--profile", profile, *flags)
        dialogue = Dialogue(daemon, "setup")
        Viewer(daemon, **viewer).follow(dialogue)
        status, report = dialogue.finish()
        print(dialogue.transcript, report)
        assert status == 0
        daemon.stop()

        saved = dict(line.split(" = ") for line in profile.read_text().splitlines()[1:])
        heading, *findings = report.split("\n\n")[0].splitlines()
        assert (saved["version"], heading) == ("1", "oledctl setup report, version 1")
        return (start_daemon("--profile", profile, *flags), saved,
                {line[:16].strip(): line[16:] for line in findings})

    return run


def status(daemon, *names):
    reply = daemon.ok({"cmd": "status"})
    return tuple(reply[name] for name in names)


def levels_on_glass(daemon):
    """The light of a small patch of each level, which must have reached the glass unharmed."""
    grays, rotate = status(daemon, "level_gray", "rotate")
    row = np.repeat(np.array(grays, np.uint8), 8)
    daemon.ok({"cmd": "frame", "format": "gray8", "x": 0, "y": 8, "width": row.size, "height": 8,
               "payload": 8 * row.size}, np.tile(row, 8).tobytes())
    light = np.rot90(Viewer(daemon).glass(CAREFUL_EXPOSURE), rotate // 90)[8:16, :row.size]
    counts, = status(daemon, "sim")
    assert counts["glowing_rows"] == counts["hazards"] == 0
    return [patch.mean() for patch in np.hsplit(light, len(grays))]


def assert_row_time(saved, microseconds):
    least, most = int(saved["row-time-min"]), int(saved["row-time-max"])
    assert least < microseconds < most
    assert most / least < 111 / 88, "no narrower than the range of all panels"


def test_no_9a_at_the_other_address(calibrate):
    daemon, _, report = calibrate("--sim-quirks", "no-9a", "--sim-address", "0x3d",
                                  "--bus-hz", 100000)
    assert report["reg9a"] == "fails"
    assert "too slow" in report["scanline"]
    assert status(daemon, "address", "online", "mode") == (0x3d, True, "overrun")
    assert levels_on_glass(daemon) == pytest.approx([0, 0.5, 1], abs=0.04)


def test_mux_0_fails_and_the_oscillator_is_slower_than_planned(calibrate):
    daemon, saved, report = calibrate("--sim-quirks", "mux0-fails", "--sim-oscillator", -20,
                                      prefers="overrun", mounted=180)
    assert_row_time(saved, TYPICAL_ROW_US / 0.8)
    assert all(report[mode].startswith("works") for mode in ("planes", "overrun", "reg9a"))
    assert status(daemon, "mode", "rotate") == ("overrun", 180)
    assert levels_on_glass(daemon) == pytest.approx([0, 0.5, 1], abs=0.04)
    assert status(daemon, "sim")[0]["lost_launches"] == 0


def test_a8_restarts_the_counter_and_the_middle_level_is_bright(calibrate):
    daemon, saved, report = calibrate("--sim-quirks", "mux-restarts", "--bus-hz", 100000,
                                      response=lambda light: light ** 0.7)
    assert (report["planes"], report["overrun"]) == ("fails", "fails")
    assert saved["row-time-min"] == saved["row-time-max"] == "0"
    assert status(daemon, "mode", "level_light") == (
        "reg9a", pytest.approx([0, 0.5 ** 0.7, 1], abs=0.03))
    assert levels_on_glass(daemon) == pytest.approx([0, 0.5, 1], abs=0.04)


def test_it_ends_on_mono_if_no_trick_works(calibrate, profile):
    profile.write_text("version = 1\nmode = overrun\nmid-level = 0.7\nbrightness = 99\n")
    daemon, saved, _ = calibrate("--sim-quirks", "mux-restarts,no-9a", "--bus-hz", 100000)
    assert status(daemon, "mode", "brightness") == ("mono", 99)
    assert saved["mid-level"] == "0.5"
    assert levels_on_glass(daemon) == [0, 1]


def test_a_contrast_floor_on_a_short_panel(calibrate):
    daemon, saved, _ = calibrate("--sim-contrast-floor", 0.3, "--sim-panel", "ssd1306-128x32",
                                 "--sim-oscillator", 10)
    assert float(saved["contrast-floor"]) == pytest.approx(0.3, abs=0.05)
    assert_row_time(saved, TYPICAL_ROW_US / 1.1)
    assert status(daemon, "panel", "mode") == ("ssd1306-128x32", "planes")
    assert levels_on_glass(daemon) == pytest.approx([0, 1 / 3, 2 / 3, 1], abs=0.04)


def test_a_sideways_sh1106_whose_contrast_does_nothing(calibrate):
    daemon, saved, report = calibrate("--sim-panel", "sh1106-128x64", "--sim-contrast-floor", 1,
                                      mounted=90)
    assert report["row time"].startswith("not measured")
    assert status(daemon, "panel", "rotate", "width", "mode") == (
        "sh1106-128x64", 270, 64, "planes")
    assert levels_on_glass(daemon) == pytest.approx([0, 0.5, 1], abs=0.04)


def test_an_ssd1327_needs_no_trick(calibrate):
    daemon, _, report = calibrate("--panel", "ssd1327-128x96", "--sim-spi", "yes")
    assert "planes" not in report
    assert status(daemon, "mode", "levels") == ("native", 16)


def test_panel_care_rests_during_setup_and_stays_out_of_the_profile(calibrate, profile):
    profile.write_text("dim-after = 600\n")
    _, saved, _ = calibrate("--panel", "ssd1327-96x96", "--sim-spi", "yes",
                            "--sleep-after", 0.01, "--shift-every", 0.05)
    assert saved["mode"] == "native" and saved["dim-after"] == "600"
    assert not {"sleep-after", "shift-every"} & set(saved)


def test_the_ssd1327_is_not_tried_without_a_second_yes(start_daemon):
    daemon = start_daemon("--sim-panel", "ssd1306-128x64")
    result = daemon.ctl("setup", input="y\nn\nssd1327-128x128\nn\nq\n")
    assert "crashed other chips" in result.stderr
    assert "Driving it as ssd1327" not in result.stderr


def state(daemon):
    return (daemon.ok({"cmd": "configure"})["settings"], daemon.ok({"cmd": "layers"})["layers"],
            status(daemon, "mode", "rate", "brightness", "power"))


@pytest.mark.parametrize("end, message", [
    (lambda dialogue: dialogue.answer("q"), "nothing was changed"),
    (lambda dialogue: None, "nothing was changed"),
    (lambda dialogue: dialogue.interrupt(signal.SIGINT), "nothing was changed"),
    (lambda dialogue: dialogue.answer("maybe"), 'line 5 of the answers: "maybe" is not one of'),
], ids=["q", "end of input", "interrupt", "bad answer"])
def test_ending_halfway_changes_nothing(start_daemon, profile, end, message):
    profile.write_text("version = 1\ncontrast-floor = 0.2\n")
    daemon = start_daemon("--profile", profile)
    daemon.ok({"cmd": "configure", "settings": {"mid-level": 0.6}})
    daemon.ok({"cmd": "mode", "mode": "overrun", "rate": 55})
    daemon.ok({"cmd": "text", "text": "mine", "x": 90})
    daemon.ok({"cmd": "brightness", "value": 40})
    daemon.ok({"cmd": "power", "on": False})
    before = state(daemon)

    dialogue = Dialogue(daemon, "setup")
    for answer in ("yes", "yes", "left", "up"):
        assert dialogue.question()
        dialogue.answer(answer)
    assert "bright part" in dialogue.question()
    end(dialogue)
    code, report = dialogue.finish()
    assert code == 1 and message in dialogue.transcript
    assert "incomplete" in report and "rotation        90" in report
    assert state(daemon) == before
    assert profile.read_text() == "version = 1\ncontrast-floor = 0.2\n"
    daemon.ok({"cmd": "power", "on": True})
    lit = daemon.snapshot(exposure=0.05).any(axis=0)
    assert lit[90:].any() and not lit[:90].any()


@pytest.mark.parametrize("command", ["setup", "scan"])
def test_nothing_is_shown_before_the_flicker_warning_is_accepted(daemon, command):
    daemon.ok({"cmd": "wait"})
    before = status(daemon, "frames_shown", "mode")
    result = daemon.ctl(command, input="no\n")
    assert (result.returncode, result.stdout) == (1, "")
    assert "flicker" in result.stderr
    assert status(daemon, "frames_shown", "mode") == before


def test_an_i2c_node_gives_the_address_and_a_hint_at_the_chip(start_daemon, profile):
    with Board() as board:
        bus = board.add_i2c()
        bus.present, bus.status = {0x3d}, 0x08
        daemon = start_daemon("--bus", bus.path, "--profile", profile, env=board.env)
        result = daemon.ctl("setup", input="y\nn\n\ny\nq\n")
        daemon.stop()
    assert "suggests that it is an sh1106" in result.stderr
    assert "address 0x3d" in result.stdout and "panel           sh1106-128x64" in result.stdout


def test_a_missing_panel_is_named(start_daemon):
    daemon = start_daemon("--sim-address", "0x3e")
    result = daemon.ctl("setup", input="yes\n")
    assert result.returncode == 1
    assert "no panel answers at 0x3c or 0x3d" in result.stderr
    assert status(daemon, "address") == (0x3c,)


NATIVE_ANSWERS = "Yes\r\ny \r\nUP\r\ny\r\n\r\ny".encode("utf-16")


def test_a_flag_that_outranks_the_profile_is_pointed_out(start_daemon, profile):
    daemon = start_daemon("--panel", "ssd1327-96x96", "--sim-spi", "yes", "--mode", "mono",
                          "--profile", profile)
    result = daemon.ctl("setup", input=NATIVE_ANSWERS)
    assert result.returncode == 0
    assert "overrides mode" in result.stderr


def test_the_report_is_a_config_file_if_the_profile_cannot_be_saved(start_daemon, profile):
    daemon = start_daemon("--panel", "ssd1327-96x96", "--sim-spi", "yes", "--mode", "mono",
                          "--profile", profile / "folder" / "profile")
    profile.touch()
    result = daemon.ctl("setup", input=NATIVE_ANSWERS)
    assert result.returncode == 1 and "Not a directory" in result.stderr
    assert status(daemon, "mode") == ("mono",)

    profile.write_text(result.stdout.split("\n\n")[1])
    assert status(start_daemon("--config", profile), "panel", "mode") == ("ssd1327-96x96", "native")


def test_a_daemon_that_goes_away_still_leaves_a_report(daemon):
    dialogue = Dialogue(daemon, "setup")
    Viewer(daemon).follow(dialogue, until="arrow point")
    daemon.stop()
    dialogue.answer("up")
    code, report = dialogue.finish()
    assert code == 1 and "nothing was changed" not in dialogue.transcript
    assert "incomplete" in report and "panel           ssd1306-128x64" in report
