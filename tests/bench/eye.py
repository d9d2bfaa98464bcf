"""A model of what the eye makes of the panel. docs/internals/figures.md defines its terms.

Pictures are linear light, indexed [y, x]; a film is one second of them, indexed [time, y, x].
"""

from dataclasses import dataclass

import numpy
import scipy.fft
from scipy.ndimage import gaussian_filter

RATE = 240
# After the filter in time nothing fast is left, so only one picture in this many is judged.
STRIDE = 3
# No mode leaves any of these dark, so all are judged on the same pixels.
ROWS = slice(4, 60)
NEAR, FAR, SHIMMER = 0.6, 1.0, 2.0
# Of a free-running white pixel at contrast 255, in cd/m².
LUMINANCE = 100


@dataclass
class Look:
    near: float
    far: float
    shimmer: float
    twinkle: float
    flicker: float
    white: float


def lightness(light):
    """CIE L*, from 0 to 100: equal steps look about equal."""
    return numpy.where(light > (6 / 29) ** 3, 116 * numpy.cbrt(light) - 16, light * (29 / 3) ** 3)


def seen(light, sigma):
    return lightness(gaussian_filter(light, (0,) * (light.ndim - 2) + (sigma, sigma),
                                     mode="constant"))


def errors(light, source):
    """Near and far, for a picture or a film whose mean is the source's."""
    return [float(numpy.sqrt(numpy.mean((seen(light, sigma) - seen(source, sigma)) ** 2)))
            for sigma in (NEAR, FAR)]


def still_errors(light, source):
    light, source = light[ROWS], source[ROWS]
    return errors(light * source.mean() / light.mean(), source)


def least_visible(hertz, luminance):
    """The modulation at which a 0.96-inch panel at 50 cm flickers, by elaTCSF (Cai and others)."""
    w = 2j * numpy.pi * hertz * 0.00292069 / (0.6678 + 0.222269 * numpy.log10(luminance))
    response = abs((1 + w) ** -15 - 0.721095 * (1 + 2.12547 * w) ** -16)
    return 1.216 / (154.133 * response * 1.76801 * (1 + 1.62402 / luminance) ** -0.533781)


def flicker(total):
    """From a second of the panel's mean light. At a film's rate, the scan's overtones alias."""
    # The window and the padding find a peak's true height between two whole frequencies.
    window, padding = numpy.hanning(len(total)), 8
    spectrum = abs(numpy.fft.rfft((total - total.mean()) * window, padding * len(total)))
    hertz = numpy.fft.rfftfreq(padding * len(total), 1 / len(total))
    band = (hertz >= 20) & (hertz <= 80)
    modulation = 2 * spectrum[band] / window.sum() / total.mean()
    return float(max(modulation / least_visible(hertz[band], LUMINANCE * total.mean())))


def smooth(film):
    """What is left of a film's middle half once the eye has filtered it in time."""
    gain = numpy.minimum(1, 10 ** (-0.06 * (numpy.fft.rfftfreq(RATE, 1 / RATE) - 6)))
    spectrum = scipy.fft.rfft(film[:, ROWS], axis=0) * gain[:, None, None].astype(numpy.float32)
    return scipy.fft.irfft(spectrum, axis=0)[RATE // 4:RATE * 3 // 4:STRIDE]


def look(film, total, source):
    middle, source = smooth(film), source[ROWS]
    white = middle.mean() / source.mean()
    shimmer, twinkle = (numpy.sqrt(seen(middle / white, sigma).var(axis=0).mean())
                        for sigma in (SHIMMER, NEAR))
    return Look(*errors(middle / white, source), shimmer, twinkle, flicker(total), white)


def moving_errors(film, source_film):
    middle, source = smooth(film), smooth(source_film)
    return errors(middle * (source.mean() / middle.mean()), source)


def one_bit(source):
    """Floyd-Steinberg, to and fro and in linear light: the best that a 1-bit library does."""
    height, width = source.shape
    wanted = numpy.pad(source, ((0, 1), (1, 1))).tolist()
    for y in range(height):
        step = -1 if y % 2 else 1
        for x in range(1, width + 1)[::step]:
            lit = float(wanted[y][x] >= 0.5)
            error, wanted[y][x] = (wanted[y][x] - lit) / 16, lit
            wanted[y][x + step] += 7 * error
            for dx, share in ((-step, 3), (0, 5), (step, 1)):
                wanted[y + 1][x + dx] += share * error
    return numpy.array(wanted)[:height, 1:-1]
