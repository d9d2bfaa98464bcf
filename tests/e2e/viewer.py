"""A scripted person for oledctl's dialogues.

The answers come from the questions' words and the simulator's light. The daemon's status serves
only to hold a snapshot the right way up, and to take it again after a stall.
"""
import os
import re
import select
import subprocess
import time

import numpy as np

from conftest import PATIENCE

GLANCE = 0.05  # enough for black and white
EXPOSURE = 0.1
CAREFUL_EXPOSURE = 0.25  # a late launch hardly moves a ratio
LONG_EXPOSURE = 0.6
LOOKS = 12
DARK = 0.01
EDGE_ROWS = 4
PROMPT = "> "


class Dialogue:
    """A running oledctl that asks on stderr and is answered on stdin."""

    def __init__(self, daemon, *args):
        self.process = subprocess.Popen(
            [daemon.build / "oledctl", "--socket", daemon.socket, *map(str, args)],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
        self.transcript = ""

    def question(self):
        """All that is said up to the next prompt, or None if oledctl ends first."""
        said = ""
        while not said.endswith(PROMPT):
            assert select.select([self.process.stderr], [], [], PATIENCE)[0], self.transcript
            more = os.read(self.process.stderr.fileno(), 4096).decode(errors="replace")
            if not more:
                return None
            said += more
            self.transcript += more
        return said

    def answer(self, text):
        self.process.stdin.write(text.encode() + b"\n")

    def interrupt(self, number):
        """Waits for the exit while stdin is open, so that only the signal can have caused it."""
        self.process.send_signal(number)
        self.process.wait(PATIENCE)

    def finish(self):
        """Ends the answers. Returns the exit status and the report."""
        report, rest = self.process.communicate(timeout=PATIENCE)
        self.transcript += rest.decode(errors="replace")
        return self.process.returncode, report.decode()


def crop(light):
    """Without its dark margins."""
    rows, columns = np.nonzero(light > DARK)
    return light[rows.min():rows.max() + 1, columns.min():columns.max() + 1]


def inside_frame(light, dark_rows=0):
    """The picture within an unbroken frame that runs along the edges, or None."""
    if not (light > DARK).any():
        return None
    framed = crop(light)
    edges = np.concatenate([framed[0], framed[-1], framed[:, 0], framed[:, -1]])
    if light.size - framed.size > dark_rows * max(light.shape) or edges.min() < 0.25:
        return None
    inner = framed[2:-2, 2:-2]
    margin = np.concatenate([inner[0], inner[-1], inner[:, 0], inner[:, -1]])
    return inner if margin.max() < DARK < inner.max() else None


def arrow_direction(inner):
    """None unless it is one symmetric shape with a point at one end and a stem at the other."""
    for turns, direction in enumerate(["up", "right", "down", "left"]):
        shape = np.rot90(crop(inner), turns) > 0.5
        widths = shape.sum(axis=1)
        head = widths[:widths.argmax() + 1]
        if (np.array_equal(shape, shape[:, ::-1]) and widths[0] == 2 and widths.min() > 0
                and widths[-1] < widths.max() and (np.diff(head) == 2).all()):
            return direction
    return None


def light_of(gray):
    """From sRGB."""
    value = gray / 255
    return np.where(value > 0.04045, ((value + 0.055) / 1.055) ** 2.4, value / 12.92)


class Viewer:
    """`mounted` is how far clockwise the glass is turned. `response` bends its light."""

    def __init__(self, daemon, mounted=0, prefers="", response=lambda light: light):
        self.daemon = daemon
        self.mounted = mounted
        self.prefers = prefers
        self.response = response

    def look(self, exposure):
        """The glass, and what part of its launches the refresh made: a busy machine stalls it."""
        before, start = self.daemon.ok({"cmd": "status"}), time.monotonic()
        gray = self.daemon.snapshot(exposure=exposure)
        due = (time.monotonic() - start) * before["rate"] * (2 if before["mode"] == "planes" else 1)
        launches = self.daemon.ok({"cmd": "status"})["launches"] - before["launches"]
        # A snapshot is upright as the canvas is, so the rotation is undone.
        return np.rot90(gray, -before["rotate"] // 90), (launches + 1.5) / max(due, 1)

    def glass(self, exposure=EXPOSURE):
        """Linear light, from the first steady look or else the steadiest."""
        looks = [self.look(exposure)]
        while looks[-1][1] < 0.95 and len(looks) < LOOKS:
            looks.append(self.look(exposure))
        return self.response(light_of(max(looks, key=lambda look: look[1])[0]))

    def border(self):
        inner = inside_frame(self.glass(GLANCE))
        return "yes" if inner is not None and arrow_direction(inner) else "no"

    def arrow(self):
        return arrow_direction(inside_frame(np.rot90(self.glass(GLANCE), -self.mounted // 90)))

    def ruler(self):
        light = self.glass()
        lengths = (light > DARK).sum(axis=0)
        if len(set(lengths)) != 3:
            return "can't tell"
        long, short = lengths.max(), lengths[lengths > 0].min()
        bar = light[:, lengths.argmax()]
        bar = bar[bar > DARK]
        top = (bar[:-EDGE_ROWS] / bar[EDGE_ROWS:]).argmin()
        edge = bar[top:top + EDGE_ROWS + 1]
        bright = long
        if edge[0] < 0.8 * edge[-1]:
            bright -= top + ((edge[-1] - edge) / (edge[-1] - edge[0])).clip(0, 1).sum()
        return "equal" if abs(bright - short) <= 1 else "longer" if bright > short else "shorter"

    def bars(self, count, exposure=EXPOSURE):
        inner = inside_frame(self.glass(exposure), dark_rows=2)
        if inner is None or crop(inner).shape[1] % int(count):
            return "no"
        bars = np.hsplit(crop(inner), int(count))
        shades = [bar.mean() for bar in bars]
        if any(bar.std() > 0.1 * bar.mean() for bar in bars):
            # The rows of a moving strip even out only over many cycles.
            return self.bars(count, LONG_EXPOSURE) if exposure < LONG_EXPOSURE else "no"
        return "yes" if np.diff(shades).min() > 0.1 * max(shades) else "no"

    def patches(self):
        rows = crop(self.glass(CAREFUL_EXPOSURE))
        solid_width = np.argmin((rows > DARK).all(axis=0))
        solid, dotted = rows[:, :solid_width].mean(), rows[:, solid_width:][:, :8].mean()
        if abs(solid / dotted - 1) < 0.03:
            return "equal"
        return "solid" if solid > dotted else "dotted"

    def reply(self, question):
        reactions = {
            r"Go on\?": lambda: "yes",
            r"unbroken frame": self.border,
            r"Which panel": lambda: "",
            r"arrow point": self.arrow,
            r"bright part": self.ruler,
            r"around (\d) bars": self.bars,
            r"two patches": self.patches,
            r"Which one shall": lambda: self.prefers,
        }
        for pattern, react in reactions.items():
            if match := re.search(pattern, question):
                return react(*match.groups())
        raise AssertionError(f"an unknown question: {question}")

    def follow(self, dialogue, until=None):
        """Answers to the end, or up to a question with these words."""
        while (question := dialogue.question()) and not (until and until in question):
            dialogue.answer(self.reply(question))
        assert question or not until, dialogue.transcript
