"""Scripts that import from a release's examples/ work with today's files in its place."""

import ast
import sys

import pytest

from conftest import ROOT
from release import only

TODAY = str(ROOT / "examples")
DRAW = """if True:
    import luma_oledd
    from luma.core.render import canvas
    from PIL import Image, ImageFont

    device = luma_oledd.oledd()
    device.persist = True
    font = ImageFont.truetype("DejaVuSans.ttf", 24)
    with canvas(device) as draw:
        """


def defined_names(body, prefix):
    for node in body:
        if isinstance(node, ast.Assign):
            yield from (prefix + target.id for target in node.targets)
        elif isinstance(node, (ast.FunctionDef, ast.ClassDef)) and not node.name.startswith("_"):
            yield prefix + node.name
        if isinstance(node, ast.ClassDef):
            yield from defined_names(node.body, f"{prefix}{node.name}.")


@pytest.mark.parametrize("module", ["oled_client", "luma_oledd"])
def test_each_name_is_still_there(release, module):
    source = ast.parse((release.tree / f"examples/{module}.py").read_text())
    names = list(defined_names(source.body, f"{module}."))
    assert names
    release.run("none", sys.executable, "-c", "\n".join([f"import {module}", *names]),
                PYTHONPATH=TODAY)


@only("0.1.0")
@pytest.mark.parametrize("drawing, brightest", [
    ("draw.rectangle((8, 8, 40, 40), fill=255)", 255),
    ("draw.rectangle((8, 8, 40, 40), fill=1)", 255),
    ("draw.rectangle((8, 8, 40, 40), fill='blue')", 255),
    ("draw.rectangle((8, 8, 40, 40), fill='gray')", 128),
    ("draw.text((0, 0), 'Smooth', font=font, fill=255)", 255),
    ("draw.text((0, 0), 'Smooth', font=font, fill=1)", 255),
    ("[draw.line((x, 0, x, 40), fill=(0, x, 0)) for x in range(128)]", 75),
])
def test_a_luma_script_gets_its_picture(release, start_daemon, drawing, brightest):
    daemon = start_daemon("--panel", "ssd1327-128x96", "--sim-spi", "yes", "--mode", "native",
                          "--dither", "none")
    pictures = []
    for folder in (str(release.tree / "examples"), TODAY):
        daemon.ok({"cmd": "clear"})
        release.run(daemon.socket, sys.executable, "-c", DRAW + drawing, PYTHONPATH=folder)
        pictures.append(daemon.snapshot().astype(int))
    assert pictures[1].max() == pytest.approx(brightest, abs=16)
    assert abs(pictures[0] - pictures[1]).max() <= 8
