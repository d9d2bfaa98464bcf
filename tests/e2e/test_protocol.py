"""The socket protocol: framing, bad input, and when a frame is on the glass."""

import socket
import subprocess

import numpy
import pytest

from conftest import PATIENCE, wait_until
from mockbus import CONTROL_DATA, Board
from peer import STATUS, Peer, assert_refused, frame, glass, line, noise, paused

RAW_FRAME = {"cmd": "frame", "format": "gray8", "width": 128, "height": 64, "payload": 8192}
WHITE = numpy.full((64, 128), 255, numpy.uint8)
BAD_INPUT = [
    (b'{"cmd":"clear"\n', "bad_request", "column 15: invalid JSON: expected ',' or '}'"),
    (b'{"cmd":"clear"} {"cmd":"clear"}\n', "bad_request", "nothing after the value"),
    (b"clear\n", "bad_request", "column 1: invalid JSON"),
    (b"\x00\xff\xfe\n", "bad_request", "byte 0x00"),
    ('{"cmd":"clear"}'.encode("utf-16") + b"\n", "bad_request", "UTF-16"),
    (b'{"cmd":"text","text":"21 \xb0C"}\n', "bad_request", "not valid UTF-8"),
    (b'{"cmd":"clear\\u0000x"}\n', "bad_request", "\\u0000"),
    (b'{"cmd":"brightness","value":1e999}\n', "bad_request", "too large"),
    (b'[{"cmd":"clear"}]\n', "bad_request", "must be an object"),
    (line({"cmd": "claer"}), "bad_request", 'did you mean "clear"'),
    (line({"cmd": "clear", "colour": 9}), "bad_request", 'unknown field "colour"'),
    (line({"cmd": "brightness", "value": 256}), "bad_request", "not 256"),
    (line({"cmd": "mode", "mode": "native"}), "unsupported", "native"),
    (line(frame(WHITE[:1, :100]) | {"width": 128, "height": 64}), "bad_request",
     "data holds 100 bytes; 128x64 gray8 needs 8192"),
    (line(frame(WHITE, x=1)), "bad_request", "128x64"),
    (line(RAW_FRAME | {"payload": 4}) + b"\n{}\n", "bad_request", "needs 8192"),
    (line(RAW_FRAME | {"colour": 1}) + b"{}\n\n" * 2048, "bad_request", 'unknown field "colour"'),
    (line({"cmd": "clear", "payload": 3}) + b"{}\n", "bad_request", 'unknown field "payload"'),
    (line({"cmd": "batch", "steps": [{"cmd": "clear"}, {"cmd": "clear", "layer": "none"}]}),
     "not_found", "steps[1]"),
    (line({"cmd": "text", "text": "x" * 300_000}), "limit", "262144 bytes"),
]


@pytest.fixture
def mono(start_daemon):
    return start_daemon("--mode", "mono", "--bus-hz", "1MHz")


def test_bad_input_names_its_cause_and_changes_nothing(mono):
    mono.ok(frame(noise(1), wait=True))
    before = mono.ok(STATUS)
    with Peer(mono) as peer:
        for number, (data, code, cause) in enumerate(BAD_INPUT):
            assert_refused(peer.ask(data, {"cmd": "wait", "id": number}), code, cause)
            assert peer.reply() == {"ok": True, "id": number}
    after = mono.ok(STATUS)
    assert all(after[key] == before[key] for key in ("mode", "brightness", "frames_shown"))
    assert (glass(mono) == noise(1)).all()


def test_an_error_in_a_batch_gives_its_step_and_cause_as_fields(mono):
    with Peer(mono) as peer:
        for bad in ({"cmd": "clear", "layer": "none"}, {"cmd": "pixel", "x": 1}):
            alone = peer.ask(bad)["error"]
            error = peer.ask({"cmd": "batch", "steps": [{"cmd": "clear"}, bad]})["error"]
            assert "step" not in alone
            assert (error["step"], error["cause"]) == (1, alone["message"])


def test_the_refresh_goes_on_during_bad_input(start_daemon):
    daemon = start_daemon("--mode", "overrun")
    launches = daemon.ok(STATUS)["sim"]["launches"]
    with Peer(daemon) as stalled, Peer(daemon) as babbler:
        stalled.send(b'{"cmd":')
        wait_until(lambda: not babbler.ask(b"}\n")["ok"] and
                   daemon.ok(STATUS)["sim"]["launches"] > launches + 10)


def test_an_id_comes_back_as_it_was_written(daemon):
    with Peer(daemon) as peer:
        for text in [b"18446744073709551615", b"1.50", b'"\\u00b0"', b'{"a":[null]}']:
            peer.send(b'{"id":%s,"cmd":"clear"}\n' % text, b'{"id":%s,oops\n' % text)
            assert peer.read_line() == b'{"ok":true,"id":%s}\n' % text
            assert peer.read_line().startswith(b'{"ok":false,"id":%s,"error":' % text)


def test_replies_keep_their_order_when_some_wait(mono):
    kinds = [frame(noise(1), wait=True), STATUS, {"cmd": "none"},
             {"cmd": "snapshot", "exposure": 0.01}, {"cmd": "clear"}]
    with Peer(mono) as peer:
        peer.send(*(request | {"id": number} for number, request in enumerate(kinds * 2)))
        assert [peer.reply()["id"] for _ in kinds * 2] == list(range(10))


def test_a_request_may_arrive_in_any_pieces(mono):
    pixels = noise(2)
    pixels[0, :4] = list(b"\n{}\n")
    data = line(RAW_FRAME) + pixels.tobytes()
    with Peer(mono) as peer:
        for piece in (data[:1], data[1:len(line(RAW_FRAME)) - 1], b"\n", data[-8192:-1]):
            peer.send(piece)
            mono.ok(STATUS)
        assert peer.ask(data[-1:]) == {"ok": True}
    assert (glass(mono)[1:] == pixels[1:]).all()


def test_a_script_as_an_editor_saved_it_works_through_socat(mono):
    script = b"\xef\xbb\xbf" + b"\r\n \r\n".join(
        line(request).strip() for request in
        [{"cmd": "brightness", "value": "0xF0"}, frame(noise(3), wait=True), {"cmd": "wait"}])
    result = subprocess.run(["socat", "-t", str(PATIENCE), "-", f"UNIX-CONNECT:{mono.socket}"],
                            input=script, capture_output=True, check=True)
    assert result.stdout == b'{"ok":true}\n' * 3
    assert mono.ok(STATUS)["brightness"] == 0xF0
    assert (glass(mono) == noise(3)).all()


def test_the_picture_stays_when_its_client_leaves_without_reading(mono):
    with paused(mono), Peer(mono) as peer:
        peer.send(frame(noise(4), wait=True), STATUS, frame(noise(5)), {"cmd": "power", "on": True},
                  {"cmd": "brightness", "value": 254})
    wait_until(lambda: mono.ok(STATUS)["brightness"] == 254)
    wait_until(lambda: mono.ok(STATUS)["clients"] == 1)
    assert (glass(mono) == noise(5)).all()


def test_a_request_that_is_cut_off_changes_nothing(mono):
    mono.ok(frame(noise(6)))
    for data, cause in [(line(RAW_FRAME) + bytes(8191), "ended after 8191 of 8192 bytes"),
                        (line(frame(WHITE))[:-2], "found the end")]:
        with Peer(mono) as vanishing, Peer(mono) as closing:
            vanishing.send(data)
            closing.send(data)
            closing.socket.shutdown(socket.SHUT_WR)
            assert_refused(closing.reply(), "bad_request", cause)
            assert closing.read_line() == b""
    wait_until(lambda: mono.ok(STATUS)["clients"] == 1)
    assert (glass(mono) == noise(6)).all()


def test_the_newest_frame_wins(start_daemon):
    """The bus would need 18 s to show them all."""
    daemon = start_daemon("--mode", "mono", "--bus-hz", "100kHz")
    for seed in range(200):
        daemon.ok(RAW_FRAME, noise(seed).tobytes())
    assert (glass(daemon) == noise(199)).all()
    status = daemon.ok(STATUS)
    assert status["frames_replaced"] > 0 and status["frames_shown"] < 200


def test_wait_replies_once_the_last_byte_is_on_the_bus(start_daemon):
    with Board() as board:
        bus = board.add_i2c(1, clock_hz=100_000)
        bus.wire_hz = 100_000
        daemon = start_daemon("--bus", bus.path, "--mode", "mono", env=board.env)
        daemon.ok(frame(WHITE, wait=True))
        data = b"".join(message[1:] for message in bus.messages() if message[:1] == CONTROL_DATA)
        assert data.count(0xFF) >= 1024
        daemon.stop()


def test_wait_tells_that_the_panel_is_offline(start_daemon):
    daemon = start_daemon("--sim-address", "0x3d")
    daemon.ok(frame(WHITE))
    assert_refused(daemon.request({"cmd": "wait"}), "offline", "when it is back")
    daemon.ok({"cmd": "configure", "settings": {"address": "0x3d"}, "wait": True})
    assert daemon.snapshot(exposure=0.05)[32].min() > 200
