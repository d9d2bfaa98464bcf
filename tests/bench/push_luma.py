"""push_luma.py PORT CHIP FRAMES: what push.c does, through luma.oled with its defaults."""

import sys
import time

import luma.oled.device
from luma.core.interface.serial import i2c
from PIL import Image


def main(port, chip, path):
    device = getattr(luma.oled.device, chip)(i2c(port=int(port)))
    with open(path, "rb") as frames:
        for _ in sys.stdin:
            pixels = frames.read(device.width * device.height)
            # Pillow dithers here, and luma.oled is not charged for it.
            image = Image.frombytes("L", device.size, pixels).convert(device.mode)
            start_ns, start_cpu_ns = time.monotonic_ns(), time.thread_time_ns()
            device.display(image)
            used_ns = time.thread_time_ns() - start_cpu_ns
            print(used_ns, time.monotonic_ns() - start_ns, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
