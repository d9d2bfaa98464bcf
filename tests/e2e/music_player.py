"""Debian's mpd on a socket of its own, with no sound, and songs and covers for any player."""

import contextlib
import http.server
import io
import socket
import struct
import subprocess
import threading

import numpy
from PIL import Image

from conftest import PATIENCE, environment, wait_until

RATE, BLOCK = 8000, 4000
STREAMINFO, COMMENTS, PICTURE, LAST = 0, 4, 6, 0x80


def crc(data, polynomial, bits):
    value = 0
    for byte in data:
        value ^= byte << bits - 8
        for _ in range(8):
            value = (value << 1 ^ (polynomial if value >> bits - 1 else 0)) & (1 << bits) - 1
    return value.to_bytes(bits // 8, "big")


def flac(seconds, cover=None, **tags):
    """Silence, as one channel of 16 bits in constant subframes (RFC 9639)."""
    count = seconds * RATE // BLOCK
    comments = [f"{name.upper()}={value}".encode() for name, value in tags.items()]
    blocks = [
        (STREAMINFO, struct.pack(">HH6xQ16x", BLOCK, BLOCK, RATE << 44 | 15 << 36 | count * BLOCK)),
        *([(PICTURE, struct.pack(">II9sI16xI", 3, 9, b"image/png", 0, len(cover)) + cover)]
          if cover else []),
        (COMMENTS | LAST, struct.pack("<II", 0, len(comments))
         + b"".join(struct.pack("<I", len(comment)) + comment for comment in comments)),
    ]
    data = b"fLaC" + b"".join(struct.pack(">I", kind << 24 | len(body)) + body
                              for kind, body in blocks)
    for number in range(count):
        header = b"\xff\xf8\x74\x08" + chr(number).encode() + struct.pack(">H", BLOCK - 1)
        frame = header + crc(header, 0x07, 8) + bytes(3)
        data += frame + crc(frame, 0x8005, 16)
    return data


def noise_wav(seconds):
    """CD audio whose loudness leaps about in every band, as a spectrum's worst case."""
    dice = numpy.random.default_rng(1)
    bands = dice.random((seconds * 10, 2206)) * dice.random((seconds * 10, 1)) ** 2
    blocks = numpy.fft.irfft(bands * numpy.exp(2j * numpy.pi * dice.random(bands.shape)))
    data = (blocks * 30000 / abs(blocks).max()).astype("<i2").repeat(2).tobytes()
    return (struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", 36 + len(data), b"WAVEfmt ", 16, 1, 2, 44100,
                        4 * 44100, 4, 16, b"data", len(data)) + data)


def ramp(kind, rising, side=500, mode="L", grain=20, **options):
    """A cover that is brighter on one side."""
    row = numpy.linspace(20, 235, side)[::1 if rising else -1].astype(numpy.uint8)
    noise = numpy.random.default_rng(1).integers(0, grain + 1, (side, side), numpy.uint8)
    stream = io.BytesIO()
    Image.fromarray(row + noise).convert(mode).save(stream, kind, **options)
    return stream.getvalue()


def cover_slope(daemon):
    cover = daemon.snapshot()[16:62, :46].astype(float)
    return cover[:, 31:].mean() - cover[:, :15].mean()


def has_shown(tap, *wanted):
    """Waits for texts that show only for a moment, which a stalled test would miss."""
    wait_until(lambda: any(set(wanted) <= set(tap.texts(i)) for i in range(len(tap.batches))))


def tell(folder, **song):
    """Replaces the music file of a dashboard in that folder."""
    (folder / "song.new").write_text("".join(f"{key}={value}\n" for key, value in song.items()))
    (folder / "song.new").rename(environment(folder, {})["OLED_MUSIC_FILE"])


@contextlib.contextmanager
def radio():
    """The URL of a station on the loopback interface that has no name and no titles."""
    class Station(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Type: audio/flac\r\n\r\n" + flac(200))

    with http.server.HTTPServer(("127.0.0.1", 0), Station) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


class Player:
    def __init__(self, folder):
        self.folder = folder
        self.socket = folder / "mpd.sock"
        self.process = None
        self.password = None
        (folder / "music").mkdir()

    def add(self, path, data):
        """Songs and covers must be there before the first start."""
        (self.folder / "music" / path).parent.mkdir(exist_ok=True)
        (self.folder / "music" / path).write_bytes(data)

    def start(self, *settings):
        (self.folder / "mpd.conf").write_text("\n".join([
            f'music_directory "{self.folder}/music"', f'db_file "{self.folder}/database"',
            f'bind_to_address "{self.socket}"', 'zeroconf_enabled "no"', *settings,
            "audio_output {", 'type "null"', 'name "none"', 'mixer_type "null"', "}", ""]))
        self.process = subprocess.Popen(
            ["mpd", "--no-daemon", "--stderr", self.folder / "mpd.conf"],
            env=environment(self.folder, {}), stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        wait_until(self._ready)

    def start_with_fifo(self):
        """Returns the FIFO that its sound goes to."""
        fifo = self.folder / "sound"
        self.start("audio_output {", 'type "fifo"', 'name "cava"', f'path "{fifo}"',
                   'format "44100:16:2"', "}")
        return fifo

    def _ready(self):
        assert self.process.poll() is None, "mpd did not start"
        try:
            return "updating_db" not in self.ask("status")
        except (FileNotFoundError, ConnectionError):
            return False

    def ask(self, *commands):
        login = [f"password {self.password}"] if self.password else []
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(PATIENCE)
            connection.connect(str(self.socket))
            connection.sendall("\n".join(
                ["command_list_begin", *login, *commands, "command_list_end", ""]).encode())
            reply = ""
            for line in connection.makefile(encoding="utf-8"):
                assert not line.startswith("ACK"), line
                if line == "OK\n":
                    return reply
                reply += line
        raise ConnectionError("mpd hung up")

    def play(self, path):
        self.ask("clear", f'add "{path}"', "play")

    def stop(self):
        if self.process:
            self.process.terminate()
            self.process.wait(PATIENCE)
            self.process = None
