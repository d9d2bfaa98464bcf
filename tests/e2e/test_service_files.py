"""The files in systemd/ agree with each other and with the daemon."""

import re
import subprocess

import pytest

from conftest import ROOT

FOLDER = ROOT / "systemd"


def settings(name):
    return re.findall(r"^\w+=.*", (FOLDER / name).read_text(), re.MULTILINE)


@pytest.mark.parametrize("kind", ["service", "socket"])
def test_template_differs_from_the_plain_unit_only_in_names(kind):
    text = "\n".join(settings(f"oledd@.{kind}"))
    for instance, plain in [(" (%i)", ""), ("@%i", ""), ("/%i.", "/oledd."), ("/%i", "")]:
        text = text.replace(instance, plain)
    assert text.splitlines() == settings(f"oledd.{kind}")


def test_dashboard_template_has_the_plain_unit_s_sandbox():
    def unnamed(unit):
        named = ("Description=", "Wants=", "After=", "ExecStart=")
        return [line for line in settings(unit) if not line.startswith(named)]

    assert unnamed("oled-dashboard@.service") == unnamed("oled-dashboard.service")


def test_shipped_config_sets_nothing_and_each_of_its_examples_is_valid(build, tmp_path):
    def check(text):
        (tmp_path / "oledd.conf").write_text(text)
        return subprocess.run(
            [build / "oledd", "--check", "--config", tmp_path / "oledd.conf",
             "--profile", tmp_path / "profile"], capture_output=True, text=True, check=True).stdout

    shipped = (FOLDER / "oledd.conf").read_text()
    assert all(line.startswith("#") for line in shipped.splitlines() if line)
    assert "dim-after = 600" in check(re.sub(r"^#(?=\w)", "", shipped, flags=re.MULTILINE))
