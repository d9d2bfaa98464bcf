"""oledctl run, and the scripts in examples/."""

import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from conftest import wait_until

SCRIPTS = Path(__file__).resolve().parents[2] / "examples/scripts"
STEPS = [
    {"cmd": "script", "version": 1},
    {"cmd": "text", "text": "} \" \\ ] °C", "id": "°"},
    {"cmd": "repeat", "count": 2, "steps": [
        {"cmd": "brightness", "value": "0x81", "id": 1},
        {"cmd": "repeat", "count": 2, "steps": [{"cmd": "clear", "id": 2}]},
        {"cmd": "repeat", "count": 0, "steps": [{"cmd": "clear", "id": "never"}]},
    ]},
]
LAYOUTS = [
    "".join(json.dumps(step, ensure_ascii=False) + "\n" for step in STEPS),
    "\n\n".join(json.dumps(step, indent=2, ensure_ascii=False) for step in STEPS),
    "\n" + json.dumps(STEPS, indent="\t", ensure_ascii=False),
    " ".join(json.dumps(step) for step in STEPS),
]


def test_layout_encoding_and_line_ends_change_nothing(daemon):
    for text in LAYOUTS:
        for encoding, ending in [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                                 ("utf-16-be", "\r")]:
            data = text.replace("\n", ending).encode(encoding)
            result = daemon.ctl("run", "--json", "-", input=data)
            assert result.returncode == 0, result.stderr
            ids = [json.loads(line)["id"] for line in result.stdout.splitlines()]
            assert ids == ["°", 1, 2, 2, 1, 2, 2]
    assert daemon.ok({"cmd": "status"})["brightness"] == 129


@pytest.mark.parametrize("text, line, cause", [
    (b'{"cmd":"clear"}\n\n{"cmd":"claer"}', 3, 'did you mean "clear"'),
    (b'{"cmd":"slep","seconds":1}', 1, 'did you mean "sleep"'),
    (b'{"cmd":"clear"\n{"cmd":"clear"}\n', 2, "the step that starts on line 1"),
    (b'# setup\n{"cmd":"clear"}', 1, "no comments"),
    (b'{"cmd":"clear"},\n{"cmd":"clear"}', 1, "commas between steps"),
    (b'{\n"cmd":"text",\n"text":"open\n}', 3, "closing quote"),
    (b'[\n{"cmd":"clear"},\n]', 3, "expected a value"),
    (b'[\n{"cmd":"clear"}\n', 2, "found the end"),
    (b'\n[\n{"cmd":"clear"},\n7]', 2, "step 2 of this array must be an object"),
    (b'[{"cmd":"text","text":"{"},\n{"cmd":"repeat","count":1,"steps":[\n{"cmd":"power"}]}]',
     3, '"on" is missing'),
    (b'{"cmd":"batch","steps":[\n{"cmd":"clear"},\n{"cmd":"pixel","x":1}]}', 3, '"y" is missing'),
    (b'{"cmd":"poke","bytes":[0x81]}', 1, "hex needs quotes"),
    (b'{"cmd":"sleep","seconds":-1}', 1, '"seconds" must be a number'),
    (b'{"cmd":"sleep","ms":100}', 1, 'unknown field "ms"'),
    (b'{"cmd":"repeat","count":1.5,"steps":[{"cmd":"clear"}]}', 1, "whole number"),
    (b'{"cmd":"repeat","count":2}', 1, '"steps" must be an array'),
    (b'{"cmd":"script","version":2,"new":true}', 1, "needs a newer oledctl"),
    (b'{"cmd":"frame","format":"gray4","width":3,"height":2,"data":"AAAA"}', 1, "needs 4"),
    (b'{"cmd":"frame","format":"mono","width":8,"height":1,"payload":1}', 1, 'use "data"'),
    (b'\n{"cmd":"text","text":"21 \xb0C"}', 2, "not valid UTF-8"),
])
def test_check_names_file_line_and_cause(build, tmp_path, text, line, cause):
    path = tmp_path / "bad.json"
    path.write_bytes(text)
    result = subprocess.run(
        [build / "oledctl", "--socket", tmp_path / "none", "run", "--check", path],
        capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith(f"oledctl: {path}:{line}: ") and cause in result.stderr


def test_a_bad_file_sends_nothing(daemon, tmp_path):
    path = tmp_path / "bad.jsonl"
    path.write_text('{"cmd":"brightness","value":7}\n{"cmd":"brightness","value":700}\n')
    assert daemon.ctl("run", path).returncode == 1
    with path.open() as redirected:
        command = [daemon.build / "oledctl", "--socket", daemon.socket, "run", "-"]
        assert subprocess.run(command, stdin=redirected, capture_output=True).returncode == 1
    assert daemon.ok({"cmd": "status"})["brightness"] != 7


def test_a_refusal_by_the_daemon_ends_the_run_at_its_line(daemon):
    result = daemon.ctl("run", "-", input='[{"cmd":"brightness","value":7},\n'
                        '{"cmd":"clear","layer":"missing"},\n{"cmd":"brightness","value":8}]')
    assert result.returncode == 1 and result.stderr.startswith("oledctl: stdin:2: ")
    assert daemon.ok({"cmd": "status"})["brightness"] == 7


def test_steps_on_a_pipe_run_as_they_come(daemon):
    command = [daemon.build / "oledctl", "--socket", daemon.socket, "run", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b'{"cmd":"brightness","value":7}\n{"cmd":"status"}\n')
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["brightness"] == 7
    assert process.returncode == 0


def test_an_empty_script_is_only_a_warning(daemon):
    result = daemon.ctl("run", "-", input="\n")
    assert (result.returncode, result.stderr) == (0, "oledctl: warning: stdin has no steps\n")


def test_sleep_sleeps(daemon):
    start = time.monotonic()
    assert daemon.ctl("run", "-", input='{"cmd":"sleep","seconds":0.2}').returncode == 0
    assert time.monotonic() - start >= 0.2


def test_a_plain_script_works_through_socat(daemon):
    script = (SCRIPTS / "hello.jsonl").read_bytes()
    result = subprocess.run(["socat", "-t", "60", "-", f"UNIX-CONNECT:{daemon.socket}"],
                            input=script, capture_output=True, check=True)
    replies = [json.loads(line) for line in result.stdout.splitlines()]
    assert replies == [{"ok": True}] * len(script.splitlines())
    wait_until(lambda: daemon.snapshot(exposure=0.05).max() > 200)


def test_every_example_script_runs(start_daemon):
    """NAME.PANEL.jsonl names its panel. The scripts mostly sleep, so they run side by side."""
    def run(path):
        panel = path.suffixes[0][1:] if len(path.suffixes) > 1 else "ssd1306-128x64"
        daemon = start_daemon("--panel", panel)
        result = daemon.ctl("run", path)
        assert result.returncode == 0, result.stderr
        daemon.ok({"cmd": "wait"})
        assert daemon.ok({"cmd": "status"})["sim"]["hazards"] == 0, path
        daemon.stop()

    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(run, sorted(SCRIPTS.glob("*.jsonl"))))
