"""oledd shows what luma.oled shows, in fewer bytes. The frames are those of `make bench`."""

import sys

import numpy
import pytest

import replay
from conftest import ROOT

sys.path.append(str(ROOT / "tests/bench"))
import drivers  # noqa: E402
import workloads  # noqa: E402


def wire_bytes(build, panel, frames, folder):
    """Each frame's bytes through oledd and through luma.oled."""
    ours, luma = (drivers.record_traffic(driver, build, panel, frames)
                  for driver in (drivers.through_oledd, drivers.through_luma))
    # Few bytes are no merit unless they make the picture.
    glass = replay.render(build, ours.messages, folder, panel.name)
    assert numpy.array_equal(glass > 127, frames[-1] > 127)
    assert min(ours.wire_bytes) > 0
    return numpy.array(ours.wire_bytes), numpy.array(luma.wire_bytes)


@pytest.mark.parametrize("film, times", [(workloads.status, 15), (workloads.ticker, 3.5)])
def test_small_changes_take_a_fraction_of_lumas_bytes(build, tmp_path, film, times):
    ours, luma = wire_bytes(build, drivers.SSD1306, film(64, 61), tmp_path)
    assert set(luma) == {1034}
    assert luma.sum() / ours.sum() >= times


@pytest.mark.parametrize("panel", drivers.PANELS, ids=lambda panel: panel.chip)
def test_noise_never_takes_more(build, tmp_path, panel):
    ours, luma = wire_bytes(build, panel, workloads.noise(panel.height, 5), tmp_path)
    assert (ours <= luma).all()
