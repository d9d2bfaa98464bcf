"""install.sh and boot-config on made-up roots. tests/package really installs the packages."""

import os
import re
import subprocess

import pytest

from conftest import PATIENCE, ROOT

BOOT_CONFIG = ROOT / "tools/boot-config/boot-config.sh"
# The sections that a board sees, and its core's idle and top clock.
BOARDS = {
    "Zero Rev 1.3": ({"pi0"}, 250, 400),
    "Zero 2 W Rev 1.0": ({"pi0", "pi0w", "pi02"}, 250, 400),
    "2 Model B Rev 1.1": ({"pi2"}, 250, 250),
    "3 Model B Rev 1.2": ({"pi3"}, 250, 400),
    "3 Model B Plus Rev 1.3": ({"pi3", "pi3+"}, 250, 400),
    "4 Model B Rev 1.4": ({"pi4"}, 200, 500),
    "400 Rev 1.0": ({"pi4", "pi400"}, 200, 500),
    "Compute Module 4 Rev 1.0": ({"pi4", "cm4"}, 200, 500),
    "5 Model B Rev 1.0": ({"pi5"}, 500, 910),
}
PI3, PI4, CM4, PI5 = "3 Model B Rev 1.2", "4 Model B Rev 1.4", "Compute Module 4 Rev 1.0", \
    "5 Model B Rev 1.0"
ALIASES = {"i2c": "i2c_arm", "i2c1": "i2c_arm", "i2c_baudrate": "i2c_arm_baudrate",
           "i2c1_baudrate": "i2c_arm_baudrate"}
USUAL = ("# Optional interfaces\n#dtparam=i2c_arm=on\ndtparam=audio=on\n\ndtoverlay=vc4-kms-v3d\n"
         "arm_boost=1\n\n[cm4]\notg_mode=1\n\n[cm5]\ndtoverlay=dwc2,dr_mode=host\n\n[all]\n")


class Card:
    def __init__(self, root):
        self.root = root
        self.config = self.write("boot/firmware/config.txt", USUAL)
        self.put_into(f"Raspberry Pi {PI4}")

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def put_into(self, model):
        self.write("proc/device-tree/model", model + "\0")

    def files(self):
        return {path: path.read_bytes() for path in self.root.rglob("*") if path.is_file()}

    def run(self, *args, script=BOOT_CONFIG, answer="", status=0):
        result = subprocess.run([script, "--root", self.root, *args], input=answer, text=True,
                                errors="replace", stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                timeout=PATIENCE, env=os.environ | {"SUDO_USER": "ada"})
        assert result.returncode == status, result.stdout
        return result.stdout

    def install(self, *args, **options):
        return self.run(*args, script=ROOT / "install.sh", **options)

    def lines(self, name="config.txt"):
        path = self.config.with_name(name)
        for line in path.read_text("utf-8-sig", "replace").splitlines() if path.exists() else []:
            line = line.split("#")[0].strip()
            yield from self.lines(line.split()[1]) if line.startswith("include ") else [line]

    def boot(self, board):
        """The settings that the firmware takes, by Raspberry Pi's description of the file."""
        settings, model_fits, others_fit = {}, True, True
        for line in self.lines():
            if line.lower() == "[all]":
                model_fits = others_fit = True
            elif re.fullmatch(r"\[(pi|cm).*\]", line.lower()):
                model_fits = line[1:-1].lower() in BOARDS[board][0]
            elif line.startswith("["):
                others_fit = False
            elif model_fits and others_fit:
                is_list = line.startswith("dtparam=")
                for item in line[8:].split(",") if is_list else [line]:
                    key, _, value = item.partition("=")
                    if is_list or not key.startswith("i2c"):
                        settings[ALIASES.get(key, key)] = value or "on"
        return settings

    def old_firmware_clocks(self, board):
        """The core's idle and top clock, without core_freq_fixed."""
        settings, (_, idle, top) = self.boot(board), BOARDS[board]
        top = 550 if settings.get("hdmi_enable_4kp60") == "1" and top == 500 else top
        top = int(settings.get("core_freq", settings.get("gpu_freq", top)))
        return top if "force_turbo" in settings else int(settings.get("core_freq_min", idle)), top


@pytest.fixture
def card(tmp_path):
    return Card(tmp_path / "a card")


@pytest.mark.parametrize("text", [
    USUAL, USUAL.replace("\n", "\r\n"), "\ufeff" + USUAL, "", "arm_boost=1",
    b"# caf\xe9\ndtparam=audio=on\n",
    "[pi4]\narm_boost=1\n",
    "[none]\ndtparam=i2c_arm=on,i2c_arm_baudrate=50000\ncore_freq=250\n",
    "[pi5]\ndtparam=i2c_arm=on\n[pi3]\ncore_freq_min=400\n[EDID=A-B]\nhdmi_mode=4",
    "dtparam=i2c_arm=on\ndtparam=i2c_arm_baudrate=400000\n",
    "dtparam=spi=on,i2c,i2c_baudrate=400000 # panel\n",
    "i2c_arm_baudrate=400000\n",
    "dtparam=i2c_arm=off",
    "dtparam=i2c_arm=off\r\n[pi4]\r\narm_boost=1\r\n",
    "core_freq_fixed=1\n", "force_turbo=1\n", "enable_uart=1\n", "hdmi_enable_4kp60=1\n",
    "core_freq=250\n", "core_freq=500\ncore_freq_min=500\n", "[PI4]\n  gpu_freq=600\n",
    "[cm4]\ngpu_freq=600\n[pi3+]\ncore_freq=250\n[pi2]\ncore_freq=500\n[pi02]\ncore_freq=450\n",
    "include mine.txt\ninclude missing.txt\n",
    "# No HAT\n[pi4]\ndtoverlay=\narm_boost=1\n",
])
def test_every_board_gets_a_steady_400_khz_once_and_can_go_back(card, text):
    original = card.write(card.config, text).read_bytes()
    card.write("boot/firmware/mine.txt", "[pi4]\ncore_freq=600\n")
    before = {board: (card.boot(board), card.old_firmware_clocks(board)) for board in BOARDS}

    card.run("--yes")
    for board, (owners, (_, top)) in before.items():
        settings = card.boot(board)
        assert (settings["i2c_arm"], settings["i2c_arm_baudrate"]) == ("on", "400000"), board
        assert settings == settings | owners | {"i2c_arm": "on"}, board
        assert card.old_firmware_clocks(board)[1] == top, board
        assert board == PI5 or card.old_firmware_clocks(board)[0] == top, board
    assert card.config.with_name("config.txt.before-oledd").read_bytes() == original
    written = card.config.read_bytes()
    assert written.count(b"\r\n") == (written.count(b"\n") if b"\r" in original else 0)
    assert written.find(b"\xef\xbb\xbf") == original.find(b"\xef\xbb\xbf")

    files = card.files()
    card.run()
    assert card.files() == files
    card.run("--undo", "--yes")
    assert card.config.read_bytes() == original


def test_new_firmware_is_pinned_only_where_the_bus_follows_the_core(card):
    card.run("--yes")
    assert {board for board in BOARDS if "core_freq_fixed" not in card.boot(board)} == {
        "2 Model B Rev 1.1", PI5}


def test_a_file_that_has_it_all_is_not_touched(card):
    card.write(card.config, "dtparam=i2c_arm=on,i2c_arm_baudrate=400000\nforce_turbo=1\n")
    files = card.files()
    card.run()
    assert card.files() == files


def test_the_line_that_keeps_a_hat_out_stays_first(card):
    card.write(card.config, "arm_boost=1\ndtoverlay=\ndtparam=audio=on\n")
    card.run("--yes")
    assert next(line for line in card.lines() if line.startswith("dt")) == "dtoverlay="


@pytest.mark.parametrize("line", ["dtparam=i2c_arm_baudrate=100000", "dtparam=i2c_baudrate=100000",
                                  "dtparam=i2c1=on,i2c1_baudrate=100000", "include mine.txt"])
def test_the_owners_speed_stays_until_an_option_names_another(card, line):
    card.write(card.config, f"[pi4]\n{line}\n")
    card.write("boot/firmware/mine.txt", "dtparam=i2c_arm_baudrate=100000\n")

    def speeds():
        return [int(card.boot(board)["i2c_arm_baudrate"]) for board in (PI4, PI3)]

    assert "100000 Hz" in card.run("--yes")
    assert speeds() == [100_000, 400_000]
    assert "rated" in card.run("--yes", "--1mhz")
    card.run()
    assert speeds() == [1_000_000, 1_000_000]
    card.run("--yes", "--400khz")
    assert speeds() == [400_000, 400_000]


@pytest.mark.parametrize("line", ["core_freq_min=250", "core_freq_fixed=0"])
def test_a_core_that_the_owner_lets_idle_is_not_pinned(card, line):
    card.write(card.config, f"[cm4]\n{line}\n")
    card.put_into(f"Raspberry Pi {CM4}")
    assert "line 2 of config.txt" in card.run("--yes")
    assert card.boot(CM4)["core_freq_fixed"] == "0" and card.boot(PI4)["core_freq_fixed"] == "1"
    assert card.old_firmware_clocks(CM4)[0] < 500


def test_a_clock_under_a_filter_that_only_the_firmware_can_judge(card):
    card.write(card.config, "[pi4]\n[gpio4=1]\ncore_freq=250\n")
    card.run("--yes")
    assert card.boot(PI4)["core_freq_fixed"] == "1" and "core_freq_min" not in card.boot(PI4)
    assert card.boot(PI3)["core_freq_min"] == "400"


def test_later_edits_survive_another_run_and_the_undoing(card):
    card.write(card.config, "dtparam=i2c_arm=off\n[pi3]\narm_freq=1300\n")
    card.run("--yes")
    edited = card.config.read_text().replace("=400000", "=800000") + "dtparam=spi=on\n"
    card.write(card.config, edited)
    card.run()
    assert card.config.read_text() == edited
    card.run("--undo", "--yes")
    assert card.boot(PI4) == {"i2c_arm": "off", "spi": "on"}
    assert card.config.with_name("config.txt.before-oledd.2").read_text() == edited


@pytest.mark.parametrize("text, cause", [
    (USUAL.encode("utf-16"), "UTF-16"),
    (USUAL.replace("\n", "\r"), "CR alone"),
    ("#\n" * 40_000, "64 KB"),
    ("include config.txt\n", "includes itself"),
    ("# oledd: begin\n[all]\n", "# oledd: end"),
    ("# oledd: begin\ndtparam=spi=on\n# oledd: end\n", "line 2"),
    ("DO NOT EDIT THIS FILE\n\nIt has moved.\n", "must not be edited"),
], ids=range(7))
def test_a_file_that_cannot_be_changed_safely_is_refused(card, text, cause):
    card.write(card.config, text)
    files = card.files()
    assert cause in card.run("--yes", status=1)
    output = card.install("--yes", status=1)
    assert cause in output and "systemctl enable oledd" in output
    assert card.files() == files


def test_a_failed_write_leaves_the_file_whole(card):
    card.config.with_name("config.txt.oledd-new").symlink_to("missing/file")
    assert "unchanged" in card.run("--yes", status=1)
    assert list(card.config.parent.iterdir()) == [card.config] and card.config.read_text() == USUAL


def test_the_older_place_of_the_file(card):
    card.config = card.config.rename(card.root / "boot/config.txt")
    card.run("--yes")
    assert card.boot(PI4)["i2c_arm"] == "on"


@pytest.mark.parametrize("model, text, expected", [
    (PI4, "", "swings"),
    (PI4, "core_freq_min=500\n", "steady"),
    (PI4, "core_freq_min=400\n", "slowed"),
    (PI4, "core_freq_min=500\nhdmi_enable_4kp60=1\n", "slowed"),
    (PI4, "[pi3]\ncore_freq_min=500\n", "swings"),
    (PI4, "[none]\n[pi4]\ncore_freq_fixed=1\n", "swings"),
    (PI4, "[0x89ABCDEF]\n[board-type=0x11]\ncore_freq_fixed=1\n", "steady"),
    (PI4, "[0x11111111]\ncore_freq_fixed=1\n", "swings"),
    (PI4, "enable_uart=1\n", "steady"),
    (PI4, "enable_uart=1\ndtoverlay=disable-bt\n", "swings"),
    ("400 Rev 1.0", "[pi400]\nforce_turbo=1\n", "steady"),
    ("Zero Rev 1.3", "enable_uart=1\n", "swings"),
    ("Zero W Rev 1.1", "enable_uart=1\n", "steady"),
    ("Zero 2 W Rev 1.0", "[pi0]\ncore_freq=250\n", "steady"),
    ("3 Model A Plus Rev 1.0", "[pi3+]\ncore_freq_min=400\n", "steady"),
    (PI3, "[pi3+]\ncore_freq_min=400\n", "swings"),
    ("Model B Plus Rev 1.2", "", "steady"),
    (PI5, "", "steady"),
])
def test_the_report_on_the_core_clock(card, model, text, expected):
    card.write(card.config, text)
    card.write("proc/cpuinfo", "Revision\t: c03114\nSerial\t\t: 1000000089abcdef\n")
    assert f"core={expected}\n" in card.run("--report", "--model", f"Raspberry Pi {model}")


@pytest.mark.parametrize("script", [BOOT_CONFIG, ROOT / "install.sh"], ids=lambda path: path.name)
@pytest.mark.parametrize("args, answer, status", [([], "", 1), ([], "n\n", 1), ([], "\n", 1),
                                                  (["--dry-run"], "y\n", 0)])
def test_it_shows_the_change_and_does_nothing_without_a_yes(card, script, args, answer, status):
    files = card.files()
    output = card.run(*args, script=script, answer=answer, status=status)
    assert "+dtparam=i2c_arm=on" in output and not re.search(r"^\+ ", output, re.MULTILINE)
    assert card.files() == files


def test_the_installer_takes_every_step(card):
    output = card.install(answer="y\n")
    for step in ("deb/oledd_", "deb/python3-oledd_", "usermod --append --groups oled",
                 "systemctl enable oledd", "sudo reboot"):
        assert step in output
    assert card.boot(PI4)["i2c_arm_baudrate"] == "400000"
    assert "sudo reboot" in card.install("--yes")
    (card.root / "run/reboot-required").unlink()
    assert "sudo reboot" not in card.install("--yes")


@pytest.mark.parametrize("model, args", [("Orange Pi Zero 3", []), (None, []),
                                         (f"Raspberry Pi {PI4}", ["--no-boot-config"])])
def test_the_installer_leaves_other_boards_boot_files_alone(card, model, args):
    if model:
        card.put_into(model)
    else:
        (card.root / "proc/device-tree/model").unlink()
    files = card.files()
    output = card.install("--yes", *args)
    assert "deb/oledd_" in output and "sudo reboot" not in output
    assert card.files() == files
