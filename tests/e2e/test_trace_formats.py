"""The kernel's trace, PulseView sessions, lines of hex, and files that are no trace."""

import gzip

import numpy
import pytest
from PIL import Image

import captures
from captures import (Tracer, Write, commands, data, frame, ftrace, hex_lines, init, ram, scan,
                      session, sniffer, speckles)
from media import noise, saved

PICTURE = speckles()
RAM = ram(PICTURE)
IN_PIECES = init() + [commands("21007f220007")] + [data(RAM[n:n + 32]) for n in range(0, 1024, 32)]


@pytest.fixture
def tracer(build):
    return Tracer(build)


@pytest.mark.parametrize("results", [True, False])
def test_the_kernels_trace_of_short_messages_is_whole(tracer, results):
    text = ftrace(IN_PIECES, results)
    summary = tracer.summary(text)
    assert (summary["format"], summary["skipped"], summary["findings"]) == ("ftrace", 0, [])
    assert summary["seconds"] == pytest.approx(0.026, abs=0.001)
    assert numpy.array_equal(tracer.render(text), PICTURE) and tracer.warnings == ""


def test_bytes_past_the_64th_move_the_pointer_and_are_marked(tracer):
    text = ftrace(init() + [data(RAM[:256]), commands("e3"), data(RAM[256:319])])
    assert [line.split(maxsplit=2)[2] for line in tracer.decode(text)[-3::2]] == [
        "data NOT IN THE TRACE: 256 bytes from page 0, column 0, the values of 193 unknown",
        f"data 63 bytes from page 2, column 0, {numpy.count_nonzero(list(RAM[256:319]))} not 00"]
    summary = tracer.summary(text)
    assert (summary["data_bytes"], summary["unknown_bytes"]) == (319, 193)

    expected = numpy.zeros_like(PICTURE)
    expected[:16] = 64 + 64 * (numpy.indices((16, 128)).sum(0) % 2)
    expected[:8, :63], expected[16:24, :63] = PICTURE[:8, :63], PICTURE[16:24, :63]
    assert numpy.array_equal(tracer.render(text), expected)
    assert "193 are unknown" in tracer.warnings


def test_unknown_bytes_that_were_overwritten_leave_no_mark(tracer):
    assert numpy.array_equal(tracer.render(ftrace(init() + frame(PICTURE) + IN_PIECES)), PICTURE)


@pytest.mark.parametrize("payload", [b"\0" + b"\xe3" * 62 + b"\x81" * 7, b"\x80\xe3" * 35])
def test_commands_past_the_64th_byte_are_not_invented(tracer, payload):
    lines = tracer.decode(ftrace([Write(payload), commands("a7")]), "--chip", "ssd1306")
    assert [line.split(maxsplit=2)[2] for line in lines if "nop" not in line] == [
        "gap NOT IN THE TRACE: 6 more command bytes", "A7 invert inverted"]


def test_the_kernels_errors_and_lost_events_are_findings(tracer):
    text = (ftrace(scan() + init()) + "CPU:0 [LOST 12 EVENTS]\n" +
            ftrace([commands("a7")]).replace("ret=1", "ret=-110"))
    summary = tracer.summary(text)
    assert (summary["scan_answers"], summary["desynchronized"]) == (["0x3c"], False)
    assert [each["kind"] for each in summary["findings"]] == ["failed_transfer", "gap"]


def test_a_multiplexers_second_copy_of_each_message_is_left_out(tracer):
    text = "".join(line + line.replace("i2c-1", "i2c-22") * ("i2c_" in line)
                   for line in ftrace(IN_PIECES).splitlines(True))
    assert numpy.array_equal(tracer.render(text), PICTURE)
    assert f"skipped {len(IN_PIECES)} lines" in tracer.warnings


def test_hex_lines_have_no_address_and_need_an_init_or_a_chip(tracer):
    text = hex_lines(IN_PIECES)
    assert numpy.array_equal(tracer.render(text), PICTURE)
    assert numpy.array_equal(tracer.render(text, "--address", "0x3d"), PICTURE)
    summary = tracer.summary(text)
    assert (summary["format"], summary["likely_address"]["guess"]) == ("hex", True)
    assert "--chip" in tracer.refusal("summary", hex_lines(frame(PICTURE)))
    assert numpy.array_equal(tracer.render(hex_lines(frame(PICTURE)), "--chip", "ssd1306"), PICTURE)


def test_a_session_is_read_through_sigrok_at_its_own_rate(tracer, tmp_path):
    capture = session(init() + frame(PICTURE, pause_us=50000), ["i2c_sda", "scl"], scl=1, sda=0)
    (tmp_path / "capture").write_bytes(capture)
    summary = tracer.summary(tmp_path / "capture", "--bus-hz", 1e5)
    assert (summary["desynchronized"], summary["seconds_guess"]) == (False, False)
    assert summary["seconds"] == pytest.approx(0.0745, abs=0.001)
    assert numpy.array_equal(tracer.render(capture), PICTURE) and tracer.warnings == ""


def test_a_sessions_unnamed_channels_are_found_or_given(tracer):
    capture = session(init(), ["D0", None, "D2", "D3", "D4"], scl=4, sda=2)
    assert tracer.summary(capture)["inits"] == 1
    assert "took D4 for SCL and D2 for SDA" in tracer.warnings
    assert tracer.summary(capture, "--scl", "D4", "--sda", "D2")["inits"] == 1
    assert tracer.warnings == ""
    for flags, cause in [(["--scl", "D2"], "name them with --scl and --sda"),
                         (["--scl", "D0", "--sda", "D3"], "no I2C traffic with D0 as SCL"),
                         (["--sda", "D1"], 'no channel "D1"; it has D0, ')]:
        assert cause in tracer.refusal("summary", capture, *flags)


def test_a_session_that_cannot_be_read_says_why(tracer, tmp_path):
    capture = session(init())
    assert "apt install sigrok-cli" in tracer.refusal("summary", capture,
                                                      env={"PATH": str(tmp_path)})
    assert "sigrok-cli" in tracer.refusal("summary", capture[:100])


JUNK = noise(300, 1000)
NO_TRACES = {
    "jpeg": (saved(Image.fromarray(JUNK), "JPEG", quality=95), "a JPEG file, not a trace"),
    "gzip": (gzip.compress(JUNK.tobytes()), "a gzip file, not a trace"),
    "binary": (JUNK.tobytes() + b"\nS,0x3C,W,A,0x00,0xAE,P\n" * 20, "not a text file"),
    "manual": (b"A page about traces.\n" * 200 + b"0x3C, 0x00, 0xAE\n", "select them with grep"),
    "prose": (b"A long story.\n" * 30 + b"It took 3 s 0x10\nor s78a00aAEap\n", "no trace found"),
    "letters": (b"Q\nR\nS\nT\n", "no trace found"),
    "sizes": (b"size\nS\nS\nM\nS\n", "no trace found"),
    "numbers": (b"0,1,2\n0,4,5\n40,7,8\n", "no trace found"),
    "font": ("".join("0x00, " + "".join(f"0x{byte:02x}, " for byte in row[:7]) + "\n"
                     for row in JUNK).encode(), "no panel's init"),
    "empty kernel trace": (ftrace([]).encode(), "events/i2c/enable"),
    "old trace-cmd": (ftrace(init()).replace("00-ae", "0xb6f2d664hD").encode(), "no bytes"),
}


@pytest.mark.parametrize("name", NO_TRACES)
def test_a_file_that_is_no_trace_gets_no_diagnosis(tracer, name):
    content, cause = NO_TRACES[name]
    for verb in ["summary", "decode"]:
        assert cause in tracer.refusal(verb, content)


def test_a_short_trace_in_a_long_noisy_log_is_still_one(tracer):
    log = b"\xff\x93rst:0x1\n" * 5 + b"booting\n" * 1000 + sniffer(init()).encode()
    assert tracer.summary(log)["inits"] == 1


BOOT_LOG = b"".join(b"I (%d) boot: step done\n" % n for n in range(300))
LOGS = {
    "plain": BOOT_LOG,
    "with the boot ROM's noise": b"\xff\x93rl\x9c\n" * 30 + b"ready\n",
    "with lines that pass for hex": b"I (5) mac: 40 4c ca 01 02 03\nkey: 00 ae\n" + BOOT_LOG,
    "with lines that pass for a sniffer's": b"[12+34+]\ns12a34a\nslept 3 s 0x10\n" + BOOT_LOG,
}


@pytest.mark.parametrize("log", LOGS)
@pytest.mark.parametrize("form", ["sniffer", "sigrok", "saleae_table", "saleae_packets",
                                  "buspirate", "pico", "ftrace"])
def test_one_unmistakable_line_in_a_log_is_a_trace(tracer, form, log):
    text = LOGS[log] + getattr(captures, form)([commands("8140")]).encode() + LOGS[log]
    assert "81 40 contrast 64 of 255" in "\n".join(tracer.decode(text))
    assert "skipped" in tracer.warnings


def test_the_help_that_shows_each_format_is_no_trace(tracer):
    assert "no trace found" in tracer.refusal("summary", tracer.run("--help", ""))


def test_a_sniffer_that_sees_only_starts_is_still_diagnosed(tracer):
    assert tracer.summary("sniffer ready\n" + "S\nS,P\n" * 20)["desynchronized"]
