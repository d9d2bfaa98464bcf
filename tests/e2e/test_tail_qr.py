"""oledctl tail and oledctl qr."""

import contextlib
import re
import subprocess
from pathlib import Path

import pytest

from conftest import PATIENCE, wait_until


def picture(daemon):
    return (daemon.snapshot(exposure=0.03) > 128).tobytes()


@pytest.fixture
def picture_of(start_daemon):
    """What these rows look like, drawn by hand on a second panel."""
    reference = start_daemon()

    def draw(*rows):
        reference.ok({"cmd": "batch", "steps": [{"cmd": "clear"}] + [
            {"cmd": "text", "text": text, "x": 0, "y": 10 * row, "size": 9}
            for row, text in enumerate(rows)]})
        return picture(reference)

    return draw


@contextlib.contextmanager
def tail(daemon, *arguments):
    with subprocess.Popen([daemon.build / "oledctl", "--socket", daemon.socket, "tail", *arguments],
                          stdin=subprocess.PIPE, bufsize=0) as process:
        try:
            yield process
        finally:
            process.kill()


def shows(daemon, wanted):
    wait_until(lambda: picture(daemon) == wanted)


def scan(daemon):
    daemon.ctl("snapshot", daemon.folder / "code.png", "--exposure", 0.05)
    result = subprocess.run(["zbarimg", "--nodbus", "--quiet", "--raw", daemon.folder / "code.png"],
                            capture_output=True, encoding="utf-8", timeout=PATIENCE)
    return result.stdout.removesuffix("\n")


@pytest.mark.parametrize("data, rows", [
    (b"".join(b"line %d\n" % n for n in range(20)), [f"line {n}" for n in range(14, 20)]),
    (b"\xef\xbb\xbfone\r\n\r\ntwo\r\n", ["one", "", "two"]),
    (b"get\n10%\r55%\r100%\r", ["get", "100%"]),
    (b"\x1b[1;32mOK\x1b(B\x1b[m\tdone\x1b]0;title\x07\x00\x07", ["OK done"]),
    (b"\x1b]one\n\x1b]0;title\x07\x1bPtwo", ["one", "two"]),
    (b"caf\xe9 caf\xc3\xa9\xc3\xa9\x08\n", ["caf? café"]),
    (b"1\n2\n3\n4\n5\nthe newest line is wrapped at a space",
     ["2", "3", "4", "5", "the newest line is wrapped", "at a space"]),
])
def test_tail_shows_what_a_terminal_would(daemon, picture_of, data, rows):
    result = daemon.ctl("tail", input=data)
    assert (result.returncode, result.stderr) == (0, "")
    assert picture(daemon) == picture_of(*rows)


def test_tail_shows_lines_as_they_come_in_constant_memory(daemon, picture_of):
    def peak():
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1])

    with tail(daemon) as process:
        process.stdin.write(b"first\nhalf \xc3")
        shows(daemon, picture_of("first", "half"))
        process.stdin.write(b"\xa9\n")
        shows(daemon, picture_of("first", "half é"))
        before = peak()
        for chunk in [b"x" * 4096] * 2048 + [b"flood\n" * 512] * 2048 + [b"last\n"]:
            process.stdin.write(chunk)
        shows(daemon, picture_of(*["flood"] * 5, "last"))
        assert peak() - before < 6000  # kB, of 14 MB read; a sanitizer holds on to freed memory


def test_tail_follows_a_rotated_file_and_outlasts_oledd(start_daemon, picture_of, tmp_path):
    daemon, log = start_daemon(), tmp_path / "log"
    log.write_text("old\n" * 300_000)
    with tail(daemon, log), log.open("a", buffering=1) as writer:
        shows(daemon, picture_of(*["old"] * 6))
        log.rename(tmp_path / "log.1")
        log.touch()
        writer.write("late\n")
        shows(daemon, picture_of(*["old"] * 5, "late"))
        log.write_text("rotated")
        shows(daemon, picture_of(*["old"] * 4, "late", "rotated"))
        log.write_text("cut\n")
        last = picture_of(*["old"] * 3, "late", "rotated", "cut")
        shows(daemon, last)
        daemon.stop()
        shows(start_daemon("--socket", daemon.socket), last)


def test_tail_keeps_to_its_layer_and_takes_huge_letters(daemon):
    daemon.ok({"cmd": "clear", "gray": 255})
    daemon.ok({"cmd": "layer", "name": "log", "y": 44, "height": 20})
    assert daemon.ctl("tail", "--layer", "log", input="1\n2\n3\n").returncode == 0
    lit = daemon.snapshot(exposure=0.03) > 128
    assert lit[:44].all() and lit[44:54].any() and lit[54:].any() and not lit[44:, 10:].any()
    assert daemon.ctl("tail", "--size", 160, input="W" * 9999).stderr == ""


@pytest.mark.parametrize("arguments, status, message", [
    (["tail", "/no/such"], 1, "can't read /no/such"), (["tail", "/"], 1, "Is a directory"),
    (["tail", "--font", "none"], 1, "none"), (["tail", "a", "b"], 2, "one file"),
    (["qr"], 2, "one text"), (["qr", ""], 1, "empty"),
    (["qr", "x", "--lifetime", "5"], 2, "--layer"),
])
def test_a_refusal_leaves_the_picture(daemon, arguments, status, message):
    daemon.ok({"cmd": "clear", "gray": 255})
    result = daemon.ctl(*arguments)
    assert result.returncode == status and message in result.stderr
    assert all(picture(daemon))


@pytest.mark.parametrize("flags, most", [
    ("", 321), ("--panel ssd1306-128x32", 53), ("--panel ssd1327-128x128", 1465)])
def test_qr_scans_up_to_the_length_that_its_refusal_names(start_daemon, flags, most):
    daemon = start_daemon(*flags.split())
    for text, *options in [("http://raspberrypi.local",), ("Grüße", "--caption", "Scan me")]:
        assert daemon.ctl("qr", text, *options).returncode == 0
        assert scan(daemon) == text
    result = daemon.ctl("qr", "x" * 9000)
    assert result.returncode == 1 and f"holds {most} of it" in result.stderr
    assert daemon.ctl("qr", "x" * (most + 1)).returncode == 1
    assert daemon.ctl("qr", "-", input="x" * most + "\r\n").returncode == 0
    assert scan(daemon) == "x" * most


def test_no_qr_fits_in_16_rows(start_daemon):
    daemon = start_daemon("--panel", "ssd1306-96x16")
    assert "no QR code fits in 16 rows" in daemon.ctl("qr", "x").stderr
