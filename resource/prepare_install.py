"""The last step of a colcon build: gets Numba if there is none, and compiles the kernels.

It writes only inside the installed package. What fails is said, and the build goes on.
"""

from __future__ import annotations

import argparse
import compileall
import os
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

# The oldest and the newest NumPy that each release declares on PyPI, and its wheels.
PINS = (
    ((1, 22), (2, 5), ("numba==0.68.1", "llvmlite==0.50.0")),
    ((1, 18), (1, 23), ("numba==0.56.4", "llvmlite==0.39.1")),  # Humble has NumPy 1.21
)
# Wheels only, no second NumPy, nothing in the home folder, and little patience when offline.
PIP = (
    "install --quiet --no-deps --only-binary=:all: --no-user --no-cache-dir --no-input "
    "--no-compile --disable-pip-version-check --retries=1 --timeout=20"
)
MOST_SECONDS = 900


class FetchError(Exception):
    """Why there is no Numba."""


def wheels_for(numpy_version: str) -> tuple[str, ...]:
    release = tuple(map(int, re.findall(r"\d+", numpy_version)[:2]))
    return next((wheels for low, high, wheels in PINS if low <= release <= high), ())


def why_slow(package: Path) -> str:
    """Asks a new process, since a Numba once loaded cannot be exchanged."""
    code = "from done_cpta_ros.jit import SLOW; print(SLOW)"
    asked = subprocess.run(
        [sys.executable, "-c", code], cwd=package.parent, capture_output=True, text=True
    )
    return (
        f"loading Numba crashes: {last_line(asked)}" if asked.returncode else asked.stdout.strip()
    )


def last_line(process: subprocess.CompletedProcess[str]) -> str:
    return process.stderr.strip().rpartition("\n")[2] or f"exit code {process.returncode}"


def provide_numba(package: Path, libraries: Path) -> None:
    """Keep the copy that is there if it is still the right one; else prefer the system's."""
    from numpy import __version__ as numpy_version

    wheels = wheels_for(numpy_version)
    held = {path.stem.replace("-", "==") for path in libraries.glob("*.dist-info")}
    if held and held == set(wheels) and not why_slow(package):
        return
    shutil.rmtree(libraries, ignore_errors=True)
    if not why_slow(package):
        return
    if not wheels:
        raise FetchError(f"none of the pinned releases suits NumPy {numpy_version}")
    print(f"Fetching {wheels[0]} into {libraries}", flush=True)
    fetch(wheels, libraries)
    if cause := why_slow(package):
        shutil.rmtree(libraries)
        raise FetchError(cause)


def fetch(wheels: tuple[str, ...], folder: Path) -> None:
    """The folder appears whole or not at all."""
    folder.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as staging:
        target = Path(staging, folder.name)
        command = [sys.executable, "-m", "pip", *PIP.split(), f"--target={target}", *wheels]
        try:
            pip = subprocess.run(command, capture_output=True, text=True, timeout=MOST_SECONDS)
        except subprocess.TimeoutExpired:
            raise FetchError(f"pip took over {MOST_SECONDS} s") from None
        if pip.returncode:
            raise FetchError(f"pip is offline or cannot get it: {last_line(pip)}")
        target.rename(folder)


def compile_kernels(package: Path, kernels: Path) -> None:
    """All that the allocator and a follower need, on a map or without one."""
    sys.path.insert(0, str(package.parent))
    os.environ["NUMBA_CACHE_DIR"] = str(kernels)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        from done_cpta_ros.jit import COMPILED
    if not COMPILED:
        return
    from done_cpta_ros.dispatch.replanning import warm_up
    from done_cpta_ros.dispatch.settings import Settings
    from done_cpta_ros.floor.map_travel import MapTravel
    from done_cpta_ros.floor.travel import Manhattan
    from done_cpta_ros.formats.resources import config_path
    from done_cpta_ros.formats.site import load_site
    from done_cpta_ros.jit.cache import in_use
    from done_cpta_ros.robot.driving.pilot import Pilot
    from done_cpta_ros.robot.driving.steering import Limits

    demo = load_site(config_path("aisle_demo.yaml"))
    on_a_map = replace(demo, travel=MapTravel(demo.floor))
    for site in (demo, on_a_map, replace(demo, travel=Manhattan(), floor=None)):
        warm_up(site, Settings(), lambda text: print(text, flush=True))
    name, robot = next(iter(demo.robots.items()))
    Pilot(on_a_map, name, Limits.of(robot))
    for folder in kernels.glob("*"):
        if folder.name not in in_use:
            shutil.rmtree(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package", type=Path, help="the installed package's folder")
    parser.add_argument("--fetch", action="store_true", help="get Numba if there is none")
    parser.add_argument("--compile", action="store_true", help="compile the kernels")
    args = parser.parse_args()
    package = args.package.absolute()
    libraries, kernels = package / "_built/libraries", package / "_built/kernels"
    os.environ.pop("NUMBA_DISABLE_JIT", None)
    try:
        if args.fetch:
            provide_numba(package, libraries)
        else:
            shutil.rmtree(libraries, ignore_errors=True)
    except FetchError as error:
        print(
            f"Numba could not be installed ({error}). done_cpta_ros works without it, but plans "
            "far slower. Build again with network access, or install Numba yourself.",
            file=sys.stderr,
        )
    # Python cannot do this later in a read-only prefix, and every start would pay for it.
    compileall.compile_dir(package, quiet=2, rx=re.compile(r"/numba/(.*/)?(tests|cuda)/"))
    if args.compile:
        compile_kernels(package, kernels)


if __name__ == "__main__":
    main()
