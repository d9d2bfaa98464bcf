"""Launch lateness with every core busy and a crowd of clients flooding, beside cyclictest."""

import contextlib
import os
import re
import subprocess
import time

import numpy

import drivers
import workloads

CLIENTS = 32
SECONDS = 15
MODES = ("overrun", "planes")
PRIORITY = 50
# Just off the launches' period, so that the two drift past each other and never keep step.
DETUNE = 0.97


@contextlib.contextmanager
def running(commands):
    """Keeps programs running in the background. One that gives up spoils the measurement."""
    processes = []
    try:
        processes.extend(subprocess.Popen(command) for command in commands)
        yield
        ended = [process.args for process in processes if process.poll() is not None]
        if ended:
            raise RuntimeError(f"the load did not last: {ended[0]} ended")
    finally:
        for process in processes:
            process.kill()
            process.wait()


def cyclictest(interval_us):
    """The median, p99 and maximum of its wake-ups' lateness, in microseconds."""
    result = subprocess.run(
        ["cyclictest", "--default-system", "--mlockall", "--verbose", f"--priority={PRIORITY}",
         f"--interval={interval_us:.0f}", f"--duration={SECONDS}"], text=True, capture_output=True)
    if result.returncode != 0:
        raise RuntimeError(f"cyclictest failed: {result.stderr}")
    samples = [int(us) for us in re.findall(r"^ *0: *\d+: *(\d+)$", result.stdout, re.MULTILINE)]
    return numpy.percentile(samples, [50, 99, 100], method="inverted_cdf")


def launches_a_second(daemon):
    """Launches come in whole cycles, of one for each plane."""
    status = daemon.ok({"cmd": "status"})
    planes = (status["levels"] - 1).bit_length() if status["mode"] == "planes" else 1
    return status["rate"] * planes


def measure(build, mode, path, report):
    with drivers.oledd(build, "--mode", "mono", "--priority", PRIORITY) as daemon:
        if not daemon.ok({"cmd": "status"})["realtime"]:
            report.target(f"Flooded `{mode}`", "nothing: real-time priority was refused", False)
            return None
        spinners = [["taskset", "-c", str(core), "sh", "-c", "while :; do :; done"]
                    for core in os.sched_getaffinity(0)]
        clients = [[build / "tests/bench/push", daemon.socket, path, "flood"]] * CLIENTS
        with running(spinners + clients):
            # A change of mode starts the daemon's tally of lateness afresh, now under load.
            daemon.ok({"cmd": "mode", "mode": mode, "wait": True})
            rate = launches_a_second(daemon)
            before, start = daemon.ok({"cmd": "status"}), time.monotonic()
            theirs = cyclictest(1e6 / rate * DETUNE)
            after, seconds = daemon.ok({"cmd": "status"}), time.monotonic() - start

    ours = [after[f"lateness_{name}_us"] for name in ("median", "p99", "max")]
    launches = after["launches"] - before["launches"]
    frames = sum(after[name] - before[name] for name in ("frames_shown", "frames_replaced"))
    lost = after["sim"]["lost_launches"]
    report.target(f"Flooded `{mode}`: p99 lateness within twice cyclictest's",
                  f"{ours[1] / theirs[1]:.2f} times", ours[1] <= 2 * theirs[1])
    report.target(f"Flooded `{mode}` loses no launch", f"{lost} of {launches}", lost == 0)
    return [f"`{mode}`", *(f"{a:.0f} / {b:.0f}" for a, b in zip(ours, theirs)),
            f"{launches / seconds:.1f} of {rate}", f"{frames / seconds:.0f}"]


def run(build, report):
    with drivers.frames_file(workloads.video(build, 64, 60)) as path:
        rows = [measure(build, mode, path, report) for mode in MODES]
    report.table(
        "Lateness in a flood", "The real clock and a simulated bus. Pairs are oledd / cyclictest.",
        ["Mode", "Median, µs", "p99, µs", "Most, µs", "Launches a second",
         "Frames rendered a second"], filter(None, rows))
