"""What `auto` makes of real photos with text that the daemon draws."""

import base64
from pathlib import Path

import numpy
import pytest
import skimage
from PIL import Image, ImageOps

from conftest import wait_until

DATA = Path(skimage.__file__).parent / "data"
CAPTION = {"cmd": "text", "text": "OK", "x": 60, "y": 30}


def photo(name="coffee.png", **fields):
    with Image.open(DATA / name) as whole:
        pixels = ImageOps.fit(whole.convert("L"), (128, 64)).tobytes()
    return {"cmd": "frame", "format": "gray8", "width": 128, "height": 64,
            "data": base64.b64encode(pixels).decode(), **fields}


def mode_after(daemon, *requests):
    daemon.ok({"cmd": "batch", "steps": list(requests)})
    daemon.snapshot(exposure=0.01)
    return daemon.ok({"cmd": "status"})["mode"]


@pytest.mark.parametrize("requests, mode", [
    ([photo()], "overrun"),
    ([photo(), CAPTION], "temporal"),
    ([photo(), CAPTION | {"marquee": True}], "temporal"),
    ([CAPTION, photo()], "overrun"),
    ([photo(), {"cmd": "layer", "name": "top"}, CAPTION | {"layer": "top"}], "temporal"),
    ([CAPTION, {"cmd": "layer", "name": "top"}, photo(layer="top")], "overrun"),
], ids=["photo", "caption", "marquee", "replaced", "above", "covered"])
def test_a_caption_keeps_its_rows(daemon, requests, mode):
    assert mode_after(daemon, *requests) == mode


@pytest.mark.parametrize("name, options, text", [
    ("astronaut.png", ["--area", "64x64+0+0"], ["--x", "68", "--y", "10", "Title"]),
    ("chelsea.png", ["--fit", "fill"], ["--valign", "bottom", "--background", "0", "Hello"]),
    ("hubble_deep_field.jpg", [], None),
])
def test_a_photo_in_the_last_rows_is_not_taken_for_ink(start_daemon, name, options, text):
    daemon = start_daemon("--bus-hz", "1000000")
    daemon.ctl("show", *options, DATA / name)
    if text:
        daemon.ctl("text", "--keep", *text)
    assert daemon.ok({"cmd": "status"})["mode"] == "planes"


def test_descenders_in_the_last_rows_are_kept(start_daemon):
    daemon = start_daemon("--bus-hz", "1000000")
    daemon.ctl("show", "--fit", "fill", DATA / "chelsea.png")
    daemon.ctl("text", "--keep", "--valign", "bottom", "--background", "0", "Happy")
    assert daemon.snapshot()[62, :30].max() > 240


def test_the_pixel_shift_keeps_a_cover_off_the_dark_rows(start_daemon):
    daemon = start_daemon("--shift-every", "0.05")
    daemon.ctl("show", "--area", "40x40+0+0", DATA / "coins.png")
    daemon.ok({"cmd": "rect", "x": 50, "y": 58, "width": 76, "height": 4, "fill": True})
    start = daemon.ok({"cmd": "status"})["frames_shown"]

    def went_round():
        status = daemon.ok({"cmd": "status"})
        assert status["mode"] == "planes"
        return status["frames_shown"] > start + 12

    wait_until(went_round)


@pytest.mark.parametrize("name", ["astronaut.png", "gravel.png"])
def test_a_square_photo_is_no_patchwork(daemon, name):
    """Sharpened, these have less shading than planes can carry, but more gray."""
    daemon.ctl("show", DATA / name)
    assert daemon.ok({"cmd": "status"})["mode"] == "overrun"


def test_a_caption_that_follows_a_photo_starts_no_launch(daemon):
    """The commands come well within the moment for which `auto` holds a picture back."""
    for name in ("coffee.png", "chelsea.png"):
        daemon.ok(photo(name))
        daemon.ok({"cmd": "wait", "more": True})
        daemon.ok(CAPTION | {"wait": True})
    status = daemon.ok({"cmd": "status"})
    assert (status["mode"], status["launches"]) == ("temporal", 0)


def test_status_tells_of_a_picture_that_was_held_back(daemon):
    daemon.ok(photo())
    assert daemon.ok({"cmd": "status"})["mode"] == "overrun"


def test_text_has_the_grays_of_native_however_that_was_reached(start_daemon):
    def grays(first_mode):
        daemon = start_daemon("--panel", "ssd1327-128x96", "--mode", first_mode)
        daemon.ok({"cmd": "mode", "mode": "native"})
        daemon.ok({"cmd": "text", "text": "Gray", "size": 30})
        return len(numpy.unique(daemon.snapshot()))

    assert grays("auto") == grays("native") > 8


def test_the_owner_is_told_of_a_clock_that_falls(start_daemon):
    daemon = start_daemon("--bus-hz", "1000000", "--sim-idle-clock", "62.5",
                          "--sim-call-time", "50")
    daemon.ok(photo())
    wait_until(lambda: "slows with the core" in daemon.log())
    status = daemon.ok({"cmd": "status"})
    assert status["mode"] != "planes" and status["bus_slowest_hz"] <= 625_000
    assert "at its slowest" in daemon.ctl("status").stdout
