"""The released clients drive the new daemon, and released programs run on the new liboled."""

import io
import json
import re
import sys

import numpy
import pytest
from PIL import Image

from conftest import ROOT
from peer import noise
from release import only, since
from wrapped import NODE, OBEY, pages


def snapshot(daemon):
    return daemon.snapshot(exposure=0.05)


def rises(picture):
    return all(numpy.diff([band.mean() for band in numpy.hsplit(picture, 4)]) > 20)


@pytest.fixture
def native(start_daemon):
    """It runs free, so its light does not depend on how busy this computer is."""
    return start_daemon("--panel", "ssd1327-128x96", "--sim-spi", "yes")


def test_oledctl_shows_and_plays_exact_pictures(release, daemon, tmp_path):
    Image.fromarray(noise(1)).save(tmp_path / "noise.png")
    release.ctl(daemon, "show", tmp_path / "noise.png")
    seen = Image.open(io.BytesIO(release.ctl(daemon, "snapshot", "--exposure", 0.05, "-")))
    assert ((numpy.asarray(seen) > 100) == (noise(1) > 0)).all()
    film = noise(2).tobytes() + noise(3).tobytes()
    release.ctl(daemon, "play", "--size", "128x64", "-", data=film)
    assert ((snapshot(daemon) > 100) == (noise(3) > 0)).all()


def test_oledctl_sets_and_reads_the_panel(release, daemon):
    for words in [("mode", "mono"), ("text", "Hello"), ("dither", "diffusion"),
                  ("poke", "contrast", 64), ("scroll", "left"), ("reset",), ("wait",)]:
        release.ctl(daemon, *words)
    status = json.loads(release.ctl(daemon, "status", "--json"))
    assert (status["mode"], status["dither"], status["brightness"]) == ("mono", "diffusion", 64)
    assert b"ssd1306-128x64" in release.ctl(daemon, "status")
    assert release.ctl(daemon, "watch", "--once", "--color", "none").strip()
    release.ctl(daemon, "poke", "0x9f", "0", status=1)


def test_oledctl_reads_a_new_recording(release, daemon, tmp_path):
    Image.fromarray(noise(1)).save(tmp_path / "noise.png")
    release.ctl(daemon, "mode", "mono")
    release.ctl(daemon, "show", tmp_path / "noise.png")
    release.ctl(daemon, "wait")
    release.ctl(daemon, "record", "--seconds", 0.2, tmp_path / "recording")
    release.ctl(daemon, "trace", "render", tmp_path / "recording", "-o", tmp_path / "seen.png")
    seen = Image.open(tmp_path / "seen.png").convert("L").resize((128, 64), Image.NEAREST)
    assert ((numpy.asarray(seen) > 100) == (noise(1) > 0)).all()


@since("0.2.0")
def test_oledctl_tails_and_shows_a_qr_code(release, daemon):
    release.ctl(daemon, "tail", data=b"one\ntwo\n")
    lines = snapshot(daemon) > 128
    release.ctl(daemon, "qr", "oledd")
    assert 0 < lines.mean() < 0.1 < (snapshot(daemon) > 128).mean()


@since("0.2.0")
def test_oledctl_wraps_a_program(release, daemon):
    picture = noise(1) > 0
    release.ctl(daemon, "wrap", "--device", NODE, "--", sys.executable, "-c", OBEY,
                data=f"data({pages(picture)})\n".encode())
    assert ((snapshot(daemon) > 128) == picture).all()


def options_of(release, oledctl, *words):
    usage = release.run("none", oledctl, *words, "--help").decode()
    return set(re.findall(r"^ +(?:-\w, )?(--[\w-]+)", usage, re.MULTILINE))


def test_the_new_oledctl_has_each_subcommand_and_option(release, build):
    usage = release.run("none", release.oledctl, "--help").decode().partition("Options:")[0]
    names = re.findall(r"^  ([a-z_]+)  ", usage, re.MULTILINE)
    assert len(names) > 40
    for name in names:
        old, new = (options_of(release, folder / "oledctl", name)
                    for folder in (release.build, build))
        assert old <= new, name


@since("0.2.0")
@pytest.mark.parametrize("page", ["system", "network", "clock"])
def test_the_dashboard(release, daemon, page):
    release.run(daemon.socket, release.build / "oled-dashboard", "--config", "/dev/null", "--once",
                "--page", page)
    assert (snapshot(daemon) > 128).any()


def test_the_shell_examples(release, daemon):
    output = release.run(daemon.socket, release.tree / "examples/one_liners.sh")
    assert b'"panel":"ssd1306-128x64"' in output
    assert snapshot(daemon).max() > 128


@pytest.mark.parametrize("library", ["released", "new"])
def test_the_c_examples(release, native, build, library):
    folder = str(build if library == "new" else release.build)
    examples = release.build / "examples"
    loaded = release.run(native.socket, "ldd", examples / "gradient", LD_LIBRARY_PATH=folder)
    assert f"{folder}/liboled.so.0".encode() in loaded

    release.run(native.socket, examples / "gradient", LD_LIBRARY_PATH=folder)
    assert rises(snapshot(native))
    release.run(native.socket, examples / "event_loop", data=b"one\ntwo\n", LD_LIBRARY_PATH=folder)
    shown = snapshot(native) > 128
    native.ok({"cmd": "text", "text": "two", "clear": True})
    assert shown.any() and (shown == (snapshot(native) > 128)).all()


@only("0.1.0")
@pytest.mark.parametrize("library", ["released", "new"])
def test_the_c_status_screen(release, native, build, library):
    release.run(native.socket, release.build / "examples/status_screen", 2, 0.01,
                LD_LIBRARY_PATH=str(build if library == "new" else release.build))
    assert all(band.max() > 128 for band in numpy.vsplit(snapshot(native), 6))


def test_the_python_examples(release, native):
    release.run(native.socket, sys.executable, "-S", release.tree / "examples/oled_client.py")
    assert rises(snapshot(native)[24:])
    release.run(native.socket, sys.executable, release.tree / "examples/luma_demo.py")
    picture = snapshot(native)
    discs = [picture[26:38, left + 8:left + 20].mean() for left in (12, 50, 88)]
    assert discs == pytest.approx([128, 192, 255], abs=12)


def narrowings(old, new, path, is_request):
    """Where a released client would be refused, or would miss a field of a reply."""
    if not isinstance(old, dict):
        return
    for name, field in old.get("properties", {}).items():
        if name in new.get("properties", {}):
            yield from narrowings(field, new["properties"][name], f"{path}.{name}", is_request)
        else:
            yield f"{path}.{name} is gone"
    if "items" in old:
        yield from narrowings(old["items"], new.get("items", {}), f"{path}[]", is_request)
    if "type" in old and old["type"] != new.get("type"):
        yield f"{path} has another type"
    before, now = set(old.get("required", [])), set(new.get("required", []))
    yield from (f"{path}.{name} is required in only one"
                for name in (now - before if is_request else before - now))
    if not is_request:
        return
    if "enum" in old and not set(old["enum"]) <= set(new.get("enum", old["enum"])):
        yield f"{path} has lost a choice"
    for bound, sign in [("minimum", 1), ("minItems", 1), ("minLength", 1),
                        ("maximum", -1), ("maxItems", -1), ("maxLength", -1)]:
        if bound in new and (bound not in old or sign * new[bound] > sign * old[bound]):
            yield f"{path} has a narrower {bound}"


def test_the_protocol_has_only_grown(release):
    old, new = (json.loads((tree / "proto/oled.schema.json").read_text())["$defs"]
                for tree in (release.tree, ROOT))
    assert len(old) > 80
    assert [fault for name in old
            for fault in narrowings(old[name], new[name], name, name.startswith("request."))] == []
