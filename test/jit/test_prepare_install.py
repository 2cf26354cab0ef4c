"""The build's last step. `.ci/installs` runs it under colcon, where it really fetches Numba."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import done_cpta_ros

SCRIPT = Path(__file__).parents[2] / "resource/prepare_install.py"


@pytest.mark.parametrize(
    ("numpy", "numba"),
    [
        ("1.21.5", ("numba==0.56.4",)),  # Ubuntu 22.04
        ("1.26.4", ("numba==0.68.1",)),  # Ubuntu 24.04
        ("2.3.5", ("numba==0.68.1",)),
        ("3.0.0rc1", ()),
    ],
)
def test_the_numba_suits_the_numpy(numpy, numba):
    assert runpy.run_path(str(SCRIPT))["wheels_for"](numpy)[:1] == numba


@pytest.mark.parametrize(("flags", "complains"), [(["--fetch"], True), ([], False)])
def test_offline_or_switched_off_the_build_succeeds_without_numba(tmp_path, flags, complains):
    package = tmp_path / "done_cpta_ros"
    shutil.copytree(Path(done_cpta_ros.__file__).parent / "jit", package / "jit")
    (package / "__init__.py").touch()
    (package / "_built/libraries/numba-0.1.dist-info").mkdir(parents=True)
    (tmp_path / "numba.py").write_text("raise ImportError")
    offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(tmp_path), "PIP_CONFIG_FILE": os.devnull}
    done = subprocess.run(
        [sys.executable, SCRIPT, package, "--compile", *flags],
        env={**os.environ, **offline},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert ("Numba could not be installed" in done.stderr) == complains
    assert not list(package.glob("_built/*"))
