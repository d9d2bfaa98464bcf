"""Turns captured bus bytes back into what the panel holds and shows."""

import itertools
import subprocess

import numpy
from PIL import Image

# The SSD1306's commands that take arguments, from its datasheet and not from the driver's tables.
ARGUMENTS = {
    **dict.fromkeys([0x20, 0x23, 0x81, 0x8D, 0x9A, 0xA8, 0xAD, 0xD3, 0xD5, 0xD6, 0xD9, 0xDA, 0xDB,
                     0xFD], 1),
    0x21: 2, 0x22: 2, 0xA3: 2, 0x26: 6, 0x27: 6, 0x29: 5, 0x2A: 5,
}
NAMES = {0x81: "contrast", 0x8D: "pump", 0xA8: "mux", 0xD3: "offset", 0xD6: "zoom", 0xDB: "vcomh"}
DISPLAY = {0xAE: "off", 0xAF: "on"}
AT_REST = {"display": "off", "pump": 0x10, "mux": 0x3F, "offset": 0, "zoom": 0}


def card(panel="ssd1306-128x64"):
    """Black and white noise in a border: no dither changes it, and any misplaced byte shows."""
    width, height = map(int, panel.split("-")[1].split("x"))
    pixels = numpy.random.default_rng(7).choice([0, 255], (height, width)).astype(numpy.uint8)
    pixels[[0, -1], :] = pixels[:, [0, -1]] = 255
    return pixels


def sniffer_text(messages, address=0x3C):
    """Messages, each with its control byte, in a format that `oledctl trace` reads."""
    return "".join(
        f"S,0x{address:02X},W,A,{','.join(f'0x{byte:02X}' for byte in message)},P\n"
        for message in messages)


def registers(messages):
    """What an SSD1306 was last told, by the names above."""
    stream = iter(b"".join(message[1:] for message in messages if message[0] == 0x00))
    values = {}
    for opcode in stream:
        arguments = list(itertools.islice(stream, ARGUMENTS.get(opcode, 0)))
        if opcode in DISPLAY:
            values["display"] = DISPLAY[opcode]
        elif opcode in NAMES and arguments:
            values[NAMES[opcode]] = arguments[0]
    return values


def at_rest(messages):
    """Whether the scan is the normal one, and the panel and its pump are off."""
    return AT_REST.items() <= registers(messages).items()


def render(build, messages, folder, panel="ssd1306-128x64"):
    """The glass after these messages, indexed [y, x]."""
    subprocess.run(
        [build / "oledctl", "trace", "render", "--panel", panel, "-o", folder / "glass.png", "-"],
        input=sniffer_text(messages), text=True, check=True)
    with Image.open(folder / "glass.png") as picture:
        return numpy.asarray(picture.convert("L"))
