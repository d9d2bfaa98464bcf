"""What each mode makes of a gray picture, on the simulated panel and the real clock."""

import statistics
import time

import numpy

import drivers
import workloads

MHZ = ("--bus-hz", 1_000_000)
SETUPS = [
    ("mono", "400 kHz", ()),
    ("mono", "400 kHz, diffusion", ("--dither", "diffusion")),
    ("overrun", "400 kHz", ()),
    ("reg9a", "400 kHz", ()),
    ("scanline", "400 kHz", ()),
    ("planes", "400 kHz", ()),
    ("planes", "1 MHz", MHZ),
    ("planes", "SPI", ("--sim-spi", "yes")),
    ("native", "400 kHz, SSD1327", ("--panel", drivers.SSD1327.name)),
]
# No mode leaves any of these dark, so all are judged on the same pixels.
ROWS = slice(2, 62)
# Status has the rates of the last whole second, which must lie within the still picture.
SECONDS_STILL = 2.1
EXPOSURE = 0.5
PUSHES = 5


def to_light(gray):
    value = gray / 255
    return numpy.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055) ** 2.4)


def lightness(light):
    """CIE L*, from 0 to 100: equal steps look about equal."""
    return numpy.where(light > (6 / 29) ** 3, 116 * numpy.cbrt(light) - 16, light * (29 / 3) ** 3)


def blur(light):
    """A Gaussian of one pixel, as from a distance at which the pixels just merge."""
    kernel = numpy.exp(-numpy.arange(-3, 4) ** 2 / 2)
    for axis in (0, 1):
        light = numpy.apply_along_axis(numpy.convolve, axis, light, kernel / kernel.sum(), "same")
    return light


def errors(source, glass):
    """The RMS difference in lightness, pixel by pixel and blurred."""
    pair = to_light(source[ROWS]), to_light(glass[ROWS])
    return " / ".join(f"{numpy.sqrt(numpy.mean((lightness(a) - lightness(b)) ** 2)):.1f}"
                      for a, b in (pair, map(blur, pair)))


def show(daemon, picture):
    """Returns how long that took, in ms."""
    start = time.monotonic()
    drivers.show(daemon, picture)
    return (time.monotonic() - start) * 1e3


def measure(build, mode, setup, flags, photo, text):
    with drivers.oledd(build, "--mode", mode, *flags) as daemon:
        show(daemon, text)
        text_glass = daemon.snapshot(exposure=EXPOSURE)
        delays = [show(daemon, (photo, text)[index % 2]) for index in range(PUSHES)]
        settled = time.monotonic() + SECONDS_STILL
        photo_glass = daemon.snapshot(exposure=EXPOSURE)
        time.sleep(max(settled - time.monotonic(), 0))
        status = daemon.ok({"cmd": "status"})
    cycles = status["rate"] > 0
    return [f"`{mode}`", setup, status["levels"], status["lit"]["height"] // status["pixel_height"],
            f"{status['cycle_rate']:.1f}" if cycles else "free", f"{status['bus_load']:.0%}",
            f"{statistics.median(delays):.0f}",
            errors(photo, photo_glass), errors(text, text_glass)]


def run(build, report):
    pictures = workloads.still_life(build), workloads.smooth_text()
    report.table(
        "Gray", "Simulated: a 128x64 SSD1306 unless named. Errors are in L*, sharp / blurred.",
        ["Mode", "Setup", "Levels", "Rows", "Cycles a second", "Bus load", "Push to glass, ms",
         "Error, still life", "Error, text"],
        [measure(build, *setup, *pictures) for setup in SETUPS])
