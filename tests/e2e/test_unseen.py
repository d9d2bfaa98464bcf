"""A drawing that can't be seen says why: in its reply, in oledctl's warning, and in `status`."""

import json
import sys

import jsonschema
import pytest
from PIL import Image

import wrapped
from conftest import ROOT, wait_until

SCHEMA = json.loads((ROOT / "proto/oled.schema.json").read_text())
TEXT = {"cmd": "text", "text": "Hello", "clear": True}


def causes(daemon, request):
    reply = daemon.ok(request)
    schema = {"$ref": f"#/$defs/reply.{request['cmd']}", "$defs": SCHEMA["$defs"]}
    jsonschema.Draft202012Validator(schema).validate(reply)
    return [(each["cause"], each.get("layer")) for each in reply.get("unseen", [])]


def is_blank(daemon):
    picture = daemon.snapshot(exposure=0.03)
    return picture.max() == 0 or picture.min() > 128


def obey_the_advice(daemon, warning):
    """Each warning quotes the command that cures it."""
    words = warning.split("'oledctl ")[1].split("'")[0].split()
    assert daemon.ctl(*words).returncode == 0


@pytest.mark.parametrize("panel, words, cause, layer", [
    ("ssd1306-128x64", "power off", "power", None),
    ("ssd1306-128x64", "poke 0xae", "power", None),
    ("ssd1306-128x64", "panel-power off", "panel_power", None),
    ("ssd1306-128x64", "poke 0xa9 0x07", "panel_power", None),
    ("ssd1306-128x64", "brightness 0", "brightness", None),
    ("ssd1306-128x64", "fade out --frames 8", "fade", None),
    ("ssd1306-128x64", "poke 0x8d 0x10", "register", None),
    ("ssd1306-128x64", "poke 0xa5", "register", None),
    ("sh1106-128x64", "poke 0xad 0x8a", "register", None),
    ("ssd1327-128x96", "poke 0xa6", "register", None),
    ("ssd1306-128x64", "layer lid --background 0", "covered", "lid"),
    ("ssd1306-128x64", "clear --gray 0 --layer lid", "covered", "lid"),
])
def test_each_cause_is_told_and_its_advice_works(start_daemon, panel, words, cause, layer):
    daemon = start_daemon("--panel", panel, "--mode", "native" if "1327" in panel else "mono")
    assert causes(daemon, TEXT) == []
    assert daemon.ctl(*words.split()).stderr == ""
    assert causes(daemon, TEXT) == causes(daemon, {"cmd": "status"}) == [(cause, layer)]
    wait_until(lambda: is_blank(daemon))

    result = daemon.ctl("text", "Hello")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (0, "", 1)
    assert result.stderr.partition("warning: ")[2] in daemon.ctl("status").stdout
    obey_the_advice(daemon, result.stderr)
    assert causes(daemon, TEXT) == causes(daemon, {"cmd": "status"}) == []
    assert not is_blank(daemon)


@pytest.mark.parametrize("panel, words", [
    ("ssd1306-128x64", "invert on"), ("ssd1306-128x64", "fade blink"),
    ("ssd1306-128x64", "tune --pump 9"), ("ssd1306-128x64", "brightness 1"),
    ("ssd1306-128x64", "poke 0xa4"), ("ssd1327-128x96", "invert on"),
    ("ssd1327-128x96", "invert off"), ("ssd1322-256x64", "invert off"),
    ("ssd1306-128x64", "layer lid"), ("ssd1306-128x64", "layer lid --background 0 --y 8"),
    ("ssd1306-128x64", "layer lid --background 0 --opacity 0.5"),
    ("ssd1306-128x64", "layer lid --background 0 --give-way 30"),
])
def test_a_drawing_that_shows_gets_no_warning(start_daemon, panel, words):
    daemon = start_daemon("--panel", panel)
    assert daemon.ctl(*words.split()).returncode == 0
    assert causes(daemon, TEXT) == []


def test_every_tool_that_draws_warns_once(daemon, tmp_path):
    Image.new("L", (128, 64), 255).save(tmp_path / "white.png")
    daemon.ok({"cmd": "panel_power", "on": False})
    for words, data in [(["show", tmp_path / "white.png"], ""), (["qr", "x"], ""), (["rect"], ""),
                        (["tail"], "a\nb\n"), (["play", "--size", "8x8", "-"], "z" * 192),
                        (["run", "-"], json.dumps([TEXT, TEXT])), (["power", "on"], ""),
                        (["brightness", 200], "")]:
        result = daemon.ctl(*words, input=data)
        assert (result.returncode, result.stdout) == (0, ""), words
        assert result.stderr.count("panel-power on") == 1, words


def test_the_layer_that_is_named_is_the_one_over_the_drawing(daemon):
    daemon.ok({"cmd": "layer", "name": "top", "height": 20, "background": 0})
    daemon.ok({"cmd": "layer", "name": "bottom", "y": 40, "background": 0})
    daemon.ok({"cmd": "layer", "name": "low", "z": -1})
    for fields, found in [({"y": 2}, "top"), ({"y": 24}, None),
                          ({"y": 44, "layer": "low"}, "bottom"),
                          ({"y": 2, "marquee": True}, "top"), ({"y": 2, "layer": "top"}, None)]:
        for request in [{**TEXT, **fields}, {"cmd": "batch", "steps": [{**TEXT, **fields}]}]:
            assert causes(daemon, request) == ([("covered", found)] if found else [])
    assert causes(daemon, {"cmd": "circle", "x": 9, "y": 9, "radius": 5}) == [("covered", "top")]


@pytest.mark.parametrize("words", ["--no-visible", "--opacity 0", "--give-way 30"])
def test_a_layer_that_is_hidden_says_so(daemon, words):
    assert daemon.ctl("layer", "mine", *words.split()).returncode == 0
    daemon.ok({"cmd": "pixel", "x": 0, "y": 0, "gray": 0})
    assert causes(daemon, {**TEXT, "layer": "mine"}) == [("hidden", "mine")]
    obey_the_advice(daemon, daemon.ctl("text", "Hello", "--layer", "mine").stderr)
    assert not is_blank(daemon)


def test_a_drawing_beside_the_glass_says_so(daemon):
    daemon.ok({"cmd": "layer", "name": "away", "x": 128})
    assert causes(daemon, {**TEXT, "layer": "away"}) == [("outside", "away")]
    assert causes(daemon, {"cmd": "pixel", "x": 0, "y": 64}) == [("outside", None)]
    assert causes(daemon, {"cmd": "pixel", "x": 0, "y": 0}) == []
    daemon.ok({"cmd": "mode", "mode": "overrun"})
    row = daemon.ok({"cmd": "status"})["dark_rows"][0]
    assert causes(daemon, {"cmd": "pixel", "x": 0, "y": row}) == [("outside", None)]


@pytest.mark.parametrize("care, cause", [({"sleep_after": 0.01}, "asleep"),
                                         ({"dim_after": 0.01, "dim_brightness": 0}, "brightness")])
def test_idle_time_hides_only_what_does_not_wake_the_panel(daemon, care, cause):
    daemon.ok({"cmd": "layer", "name": "clock", "passive": True, **care})
    wait_until(lambda: causes(daemon, {**TEXT, "layer": "clock"}) == [(cause, None)])
    daemon.ok({"cmd": "layer", "name": "clock", **dict.fromkeys(care, 60)})
    assert causes(daemon, TEXT) == []


def test_black_copper_and_raw_mode_are_causes(daemon):
    daemon.ok({"cmd": "mode", "mode": "vsync"})
    daemon.ok({"cmd": "copper", "rows": [0]})
    assert causes(daemon, TEXT) == [("brightness", None)]
    obey_the_advice(daemon, daemon.ctl("rect").stderr)
    assert causes(daemon, TEXT) == []
    daemon.ok({"cmd": "mode", "mode": "raw"})
    assert causes(daemon, {"cmd": "status"}) == [("raw", None)]


def test_an_alert_covers_what_is_below_it_for_its_lifetime(daemon):
    assert daemon.ctl("text", "Door open").returncode == 0
    alone = wrapped.lit(daemon)
    daemon.ok({"cmd": "layer", "name": "busy", "background": 255})
    result = daemon.ctl("text", "--layer", "alert", "--lifetime", 60, "--cover", "Door open")
    assert (result.returncode, result.stderr) == (0, "")
    assert (wrapped.lit(daemon) == alone).all()
    assert daemon.ctl("text", "--cover", "Door open").returncode == 2


def leave_a_picture(daemon, *options):
    picture = wrapped.noise()
    wrapped.run(daemon, sys.executable, "-c", wrapped.OBEY, options=options,
                input=f"data({wrapped.pages(picture)})\n".encode())
    wait_until(lambda: not any(layer["tied"] for layer in wrapped.layers(daemon).values()))
    wrapped.wait_for(daemon, picture)


@pytest.mark.parametrize("options", [(), ("--layer", "mine")])
@pytest.mark.parametrize("words", [["text", "Hello"], ["clear"], ["rect"],
                                   ["text", "Hello", "--layer", "status"]])
def test_a_wrapped_programs_last_picture_stays_until_other_drawing(daemon, options, words):
    assert daemon.ctl(*words).returncode == 0
    expected = wrapped.lit(daemon)
    leave_a_picture(daemon, *options)
    assert daemon.ctl(*words).stderr == ""
    assert (wrapped.lit(daemon) == expected).all()
    assert set(wrapped.layers(daemon)) - {"status"} == set(options[1:])


def test_a_named_layer_keeps_its_last_picture_beside_other_drawing(daemon):
    daemon.ok({"cmd": "layer", "name": "mine", "x": 64, "linger": "covering"})
    daemon.ok({"cmd": "clear", "layer": "mine", "gray": 255})
    daemon.ok(TEXT)
    assert wrapped.lit(daemon)[:, 64:].all()
    daemon.ok({**TEXT, "x": 60})
    assert wrapped.lit(daemon)[:, 64:].mean() < 0.1
    assert wrapped.layers(daemon)["mine"]["x"] == 64


def test_what_was_drawn_under_a_running_program_shows_when_that_ends(daemon):
    with wrapped.session(daemon) as evaluate:
        evaluate(f"data({wrapped.pages(wrapped.noise())})")
        wrapped.wait_for(daemon, wrapped.noise())
        assert causes(daemon, TEXT) == [("covered", *wrapped.layers(daemon))]
    wait_until(lambda: not wrapped.layers(daemon))
    assert 0 < wrapped.lit(daemon).mean() < 0.1
