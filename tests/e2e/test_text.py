"""Text through oledctl and the socket: warnings, and fonts that load while others are served."""

import fcntl
import json
import os
import select
import shutil
import signal
from contextlib import contextmanager
from pathlib import Path

import pytest

from conftest import wait_until

FONTS = Path("/usr/share/fonts")
DEJAVU = FONTS / "truetype/dejavu/DejaVuSans.ttf"
CJK = FONTS / "truetype/wqy/wqy-microhei.ttc"
UNIFONT = FONTS / "X11/misc/unifont.pcf.gz"

pytestmark = pytest.mark.skipif(not (CJK.exists() and UNIFONT.exists()),
                                reason="needs fonts-wqy-microhei and xfonts-unifont")


@pytest.fixture
def folder(tmp_path):
    """A font folder with only the default font, and a name that glob and XML must not mind."""
    fonts = tmp_path / "fonts [a&b]"
    fonts.mkdir()
    (fonts / DEJAVU.name).symlink_to(DEJAVU)
    return fonts


@pytest.fixture
def start(start_daemon, folder, tmp_path):
    def run(**env):
        return start_daemon("--font-dirs", folder,
                            env={"XDG_CACHE_HOME": str(tmp_path / "cache"), **env})

    return run


@contextmanager
def unanswered(daemon, *requests):
    """Sends requests on a connection of their own. Meanwhile other clients can draw."""
    with daemon.connect() as connection, connection.makefile("rb") as replies:
        connection.sendall(b"".join(json.dumps(each).encode() + b"\n" for each in requests))
        for _ in range(3):
            daemon.ok({"cmd": "text", "text": "Hello", "wait": True})
        assert not select.select([connection], [], [], 0)[0]
        yield lambda: json.loads(replies.readline())


def test_missing_characters_are_named_until_their_font_is_installed(start, folder):
    daemon = start()
    reply = daemon.ok({"cmd": "batch", "steps": [{"cmd": "text", "text": "hello 世界世"},
                                                 {"cmd": "text", "text": "कि 🥳"}]})
    assert reply["missing"] == "世界कि🥳"
    assert reply["packages"] == ["fonts-noto-cjk", "fonts-noto-core", "fonts-noto-color-emoji"]
    result = daemon.ctl("text", "hello 世界")
    assert result.returncode == 0
    assert 'no font has "世界"; try: sudo apt install fonts-noto-cjk\n' in result.stderr

    (folder / "cjk").mkdir()
    (folder / "cjk" / CJK.name).symlink_to(CJK)
    assert daemon.ctl("text", "hello 世界").stderr == ""


@pytest.mark.parametrize("words, warns", [
    (["1\n2\n3\n4", "--size", 16], True), (["12:34:56", "--size", 40], True),
    (["A line that is wider than the panel", "--y", 16], True),
    (["12", "--size", 64], False), (["Öl Ärger\nb\nc\nlog", "--y", 0], False),
])
def test_oledctl_warns_when_ink_is_lost(start, words, warns):
    result = start().ctl("text", *words)
    assert (result.returncode, "was cut" in result.stderr) == (0, warns)


def test_others_are_served_while_fontconfig_is_busy(start, folder, tmp_path):
    (folder / CJK.name).symlink_to(CJK)
    rules = tmp_path / "fonts.conf"
    os.mkfifo(rules)  # fontconfig waits at this until the test writes to it.
    daemon = start(FONTCONFIG_FILE=str(rules))
    with unanswered(daemon, {"cmd": "text", "text": "世界", "id": 1},
                    {"cmd": "clear", "id": 2}) as next_reply:
        rules.write_text("<fontconfig/>")
        assert [next_reply(), next_reply()] == [{"ok": True, "id": 1}, {"ok": True, "id": 2}]


@pytest.fixture
def hung(start, folder, build, tmp_path):
    """A daemon that has read its font folder once, before that began to hang."""
    (folder / "copy.ttf").symlink_to(DEJAVU)
    flag = tmp_path / "hung"
    daemon = start(LD_PRELOAD=str(build / "tests/e2e/hung_folder.so"), HUNG_FOLDER=str(folder),
                   HUNG_WHILE=str(flag))
    daemon.ok({"cmd": "text", "text": "世界"})
    daemon.ok({"cmd": "fonts"})
    flag.touch()
    daemon.recover = flag.unlink
    return daemon


@pytest.mark.parametrize("asked", [{"cmd": "fonts"}, {"cmd": "text", "text": "世界"},
                                   {"cmd": "measure", "text": "a", "font": "copy"}])
def test_others_are_served_while_a_font_folder_hangs(hung, asked):
    with unanswered(hung, asked) as next_reply:
        hung.recover()
        assert next_reply() == hung.request(asked)


def test_the_list_of_fonts_gives_up_on_a_folder_that_hangs(hung, folder):
    result = hung.ctl("fonts")
    assert result.returncode == 1 and str(folder) in result.stderr


def test_the_list_of_fonts_is_never_stale(start, folder):
    daemon = start()
    assert [font["name"] for font in daemon.ok({"cmd": "fonts"})["fonts"]] == ["DejaVuSans"]
    (folder / CJK.name).symlink_to(CJK)
    assert len(daemon.ok({"cmd": "fonts"})["fonts"]) == 2


def test_the_daemon_stops_while_fontconfig_is_busy(start, tmp_path):
    os.mkfifo(tmp_path / "fonts.conf")
    daemon = start(FONTCONFIG_FILE=str(tmp_path / "fonts.conf"))
    with unanswered(daemon, {"cmd": "text", "text": "世界"}):
        daemon.stop()


def test_others_are_served_while_a_large_font_is_read(start, folder, request):
    before = signal.signal(signal.SIGIO, signal.SIG_IGN)
    request.addfinalizer(lambda: signal.signal(signal.SIGIO, before))
    daemon = start()
    with open(shutil.copy(UNIFONT, folder), "r+b") as font:
        fcntl.fcntl(font, fcntl.F_SETLEASE, fcntl.F_WRLCK)  # Others' open() waits for its end.
        with unanswered(daemon, {"cmd": "measure", "text": "a世", "font": "unifont"}) as next_reply:
            wait_until(lambda: fcntl.fcntl(font, fcntl.F_GETLEASE) != fcntl.F_WRLCK)
            font.close()
            reply = next_reply()
    assert (reply["width"], reply["height"]) == (8 + 16, 16)


def test_a_request_for_more_fonts_than_can_be_open_ends(start, folder):
    for number in range(30):
        (folder / f"copy{number}.ttf").symlink_to(DEJAVU)
    daemon = start()
    steps = [{"cmd": "text", "text": "a", "font": f"copy{number}"} for number in range(30)]
    daemon.ok({"cmd": "batch", "steps": steps[:20]})
    assert daemon.request({"cmd": "batch", "steps": steps})["error"]["code"] == "limit"
