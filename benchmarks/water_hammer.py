"""One second of the copper rig at 186 cells: valvekit beside a NumPy baseline and, if given, TSNet.

    python benchmarks/water_hammer.py [--tsnet PYTHON]

PYTHON is the interpreter of a separate environment with TSNet, which needs older libraries than valvekit does:

    pip install tsnet==0.3.1 wntr==1.1.0 "numpy<2" "pandas<3" "setuptools<80" six

Each solver's peak head at the valve is printed beside its time,
so that like is seen to be compared with like. Times are of the solve alone: the best of five, or one for TSNet.
"""

import argparse
import contextlib
import io
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

LENGTH, DIAMETER, SPEED, HEAD, VELOCITY = 37.23, 0.0221, 1319.0, 32.0, 0.2
CLOSURE, DURATION, CELLS, ROUGHNESS, GRAVITY, VISCOSITY = 0.009, 1.0, 186, 1.5e-6, 9.80665, 1.139e-6

# At a valve that ends a line, TSNet makes the velocity follow the opening.
NETWORK = """[JUNCTIONS]
J1 0 0
J2 0 {flow}
[RESERVOIRS]
R1 {head}
[PIPES]
P1 R1 J1 {length} {bore} {roughness} 0 Open
[VALVES]
V1 J1 J2 {bore} TCV 0.1 0
[OPTIONS]
Units LPS
Headloss D-W
[END]
"""


def valvekit_peak(friction: str) -> float:
    from valvekit.hydraulics import SurgeLine, VelocityClosure, simulate_water_hammer

    line, closure = SurgeLine(LENGTH, DIAMETER, SPEED, HEAD, ROUGHNESS), VelocityClosure(VELOCITY, CLOSURE)
    return simulate_water_hammer(line, closure, friction, cells=CELLS, duration=DURATION).peak_head


def numpy_peak() -> float:
    """The baseline: first-order characteristics with quasi-steady friction, one NumPy expression for each step."""
    dx, impedance = LENGTH / CELLS, SPEED / GRAVITY

    def loss(velocity: np.ndarray) -> np.ndarray:
        reynolds = np.abs(velocity) * DIAMETER / VISCOSITY + 1e-9
        haaland = (1.8 * np.log10((ROUGHNESS / DIAMETER / 3.7) ** 1.11 + 6.9 / np.maximum(reynolds, 2000))) ** -2
        factor = np.where(reynolds < 2000, 64 / reynolds, haaland)
        return factor * dx / DIAMETER * velocity * np.abs(velocity) / (2 * GRAVITY)

    velocity = np.full(CELLS + 1, VELOCITY)
    head, peak = HEAD - loss(velocity) * np.arange(CELLS + 1), 0.0
    for moment in np.arange(1, DURATION * SPEED / dx) * dx / SPEED:
        carried = impedance * velocity - loss(velocity)
        plus, minus = (head + carried)[:-1], (head - carried)[1:]
        head[1:-1], velocity[1:-1] = (plus[:-1] + minus[1:]) / 2, (plus[:-1] - minus[1:]) / (2 * impedance)
        velocity[0], velocity[-1] = (HEAD - minus[0]) / impedance, VELOCITY * max(1 - moment / CLOSURE, 0)
        head[-1] = plus[-1] - impedance * velocity[-1]
        peak = max(peak, head[-1])
    return float(peak)


def tsnet_run() -> tuple[float, float]:
    """Seconds and peak head with constant friction. TSNet 0.3.1's other two models diverge on this slow flow."""
    import tsnet

    flow = 1e3 * VELOCITY * np.pi / 4 * DIAMETER**2
    sizes = {"length": LENGTH, "bore": 1e3 * DIAMETER, "roughness": 1e3 * ROUGHNESS}
    Path("rig.inp").write_text(NETWORK.format(head=HEAD, flow=flow, **sizes))
    with contextlib.redirect_stdout(io.StringIO()):
        model = tsnet.network.TransientModel("rig.inp")
        model.set_wavespeed(SPEED)
        model.set_time(DURATION, LENGTH / CELLS / SPEED * (1 - 1e-9))
        model.valve_closure("V1", [CLOSURE, 0, 0, 1])
        model = tsnet.simulation.Initializer(model, 0, "DD")
        start = time.perf_counter()
        model = tsnet.simulation.MOCSimulator(model, "no", "steady")
    return time.perf_counter() - start, float(np.max(model.get_node("J1").head))


def best_of_five(solve: Callable[[], float]) -> tuple[float, float]:
    peak, seconds = solve(), []  # the first call loads or compiles the kernel
    for _ in range(5):
        start = time.perf_counter()
        solve()
        seconds.append(time.perf_counter() - start)
    return min(seconds), peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tsnet", metavar="PYTHON", help="an interpreter that has TSNet")
    parser.add_argument("--as-tsnet", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.as_tsnet:
        print(json.dumps(tsnet_run()))
        return
    models = ("constant", "quasi-steady", "daily", "pezzinga")
    rows = {f"valvekit, {model}": best_of_five(partial(valvekit_peak, model)) for model in models}
    rows["NumPy characteristics, quasi-steady"] = best_of_five(numpy_peak)
    if arguments.tsnet:
        command = [str(Path(arguments.tsnet).absolute()), str(Path(__file__).resolve()), "--as-tsnet"]
        with tempfile.TemporaryDirectory() as folder:  # TSNet leaves files where it runs
            child = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if child.returncode:
            sys.exit(f"TSNet failed:\n{child.stderr}")
        rows["TSNet, constant"] = json.loads(child.stdout.splitlines()[-1])
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Solver | Seconds | Peak head, m |\n|---|---|---|")
    for name, (seconds, peak) in rows.items():
        print(f"| {name} | {seconds:.3f} | {peak:.2f} |")


if __name__ == "__main__":
    main()
