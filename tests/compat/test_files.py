"""The new programs read the release's configs, profiles, scripts and recordings."""

import json
import re
import shlex

import numpy
import pytest
from PIL import Image

from release import VERSIONS, Release, only, since


def scripts_of(release):
    return sorted((release.tree / "examples/scripts").glob("*.jsonl"))


def with_examples_enabled(shipped, copy):
    copy.write_text(re.sub(r"^#(?=\w)", "", shipped.read_text(), flags=re.MULTILINE))
    return copy


def settings_of(run_oledd, *flags):
    result = run_oledd("--bus", "sim", "--check", *flags)
    assert result.returncode == 0, result.stderr
    return {key: value for key, _, value in map(shlex.split, result.stdout.splitlines())}


def test_every_key_is_still_a_flag(release, run_oledd):
    source = (release.tree / "daemon/config/config.c").read_text()
    keys = re.findall(r'\{KEY\("([\w-]+)"', source)
    assert len(keys) > 30 and set(keys) <= set(settings_of(run_oledd))
    usage = run_oledd("--help").stdout
    assert [key for key in keys if f"--{key} " not in usage] == []


def test_the_shipped_config_with_its_examples_enabled(release, run_oledd, tmp_path):
    config = with_examples_enabled(release.tree / "systemd/oledd.conf", tmp_path / "conf")
    assert settings_of(run_oledd, "--config", config)["dim-after"] != "0"


@since("0.2.0")
def test_the_dashboards_config_with_its_examples_enabled(release, build, tmp_path):
    config = with_examples_enabled(release.tree / "systemd/dashboard.conf", tmp_path / "conf")
    assert "\npage.garden.command" in config.read_text()
    release.run(tmp_path / "none", build / "oled-dashboard", "--check", "--config", config)


@pytest.mark.parametrize("flag, name", [("--config", "conf"), ("--profile", "profile")])
def test_stored_settings_come_into_force(release, start_daemon, flag, name):
    status = start_daemon(flag, release.formats / f"version-1.{name}").ok({"cmd": "status"})
    wanted = {"panel": "ssd1306-128x32", "mode": "planes", "levels": 3, "rate": 30, "rotate": 180,
              "brightness": 200, "dither": "diffusion", "address": 0x3d, "row_time_max": 170}
    assert status.items() >= wanted.items()


def shortened(steps):
    """The steps without their sleeps, and with each loop run twice at most."""
    for step in steps:
        if step["cmd"] == "repeat":
            yield from list(shortened(step["steps"])) * min(step["count"], 2)
        elif step["cmd"] != "sleep":
            yield step


def steps_of(text):
    decoder = json.JSONDecoder()
    while text := text.lstrip():
        step, end = decoder.raw_decode(text)
        text = text[end:]
        yield step


def test_the_new_oledctl_accepts_the_scripts_as_they_are(release, build, tmp_path):
    assert len(scripts_of(release)) > 25
    release.run(tmp_path / "none", build / "oledctl", "run", "--check", *scripts_of(release))


@pytest.mark.parametrize("release, script", [
    pytest.param(version, script, id=f"{version}-{script.stem}")
    for version in VERSIONS for script in scripts_of(Release(version))], indirect=["release"])
def test_the_scripts_run(release, start_daemon, script):
    """NAME.PANEL.jsonl names its panel."""
    panel = script.suffixes[0][1:] if len(script.suffixes) > 1 else "ssd1306-128x64"
    daemon = start_daemon("--panel", panel)
    steps = [*shortened(steps_of(script.read_text())), {"cmd": "wait"}]
    release.ctl(daemon, "run", "-", data=json.dumps(steps).encode())
    assert daemon.ok({"cmd": "status"})["sim"]["hazards"] == 0


def test_a_recording_shows_what_it_did(release, build, tmp_path):
    pictures = []
    for oledctl in (release.oledctl, build / "oledctl"):
        release.run(tmp_path / "none", oledctl, "trace", "render",
                    release.formats / "recording-1.txt", "-o", tmp_path / "seen.png")
        pictures.append(numpy.asarray(Image.open(tmp_path / "seen.png").convert("L"), int))
    assert pictures[0].max() == 255 and abs(pictures[0] - pictures[1]).max() <= 8


@pytest.mark.parametrize("first", ["", "I (5) mac: 40 4c ca 01 02 03\n"], ids=["plain", "hex"])
@only("0.1.0")
def test_a_few_sniffer_lines_in_a_serial_log_decode_as_they_did(release, build, tmp_path, first):
    log = first + "".join(f"I ({n}0) boot: step {n} done\n" for n in range(1, 31))
    log += "".join(f"S,0x3C,W,A,0x00,{sent},P\n" for sent in ("0xAE", "0x81,0x40", "0xAF"))
    old, new = (release.run(tmp_path / "none", oledctl, "trace", "decode", "-", data=log.encode())
                for oledctl in (release.oledctl, build / "oledctl"))
    assert new == old and b"contrast" in new
