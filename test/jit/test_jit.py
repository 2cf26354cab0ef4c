"""Finding Numba and keeping kernels, in new processes and with a package of one small kernel."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import done_cpta_ros
from done_cpta_ros import jit

needs_numba = pytest.mark.skipif(not jit.COMPILED, reason=jit.SLOW)

KERNEL = """
from done_cpta_ros.jit import announcing, kernel

@kernel
def answer():
    return 41

with announcing(lambda _: print("compiled", end=" ")):
    print(answer(), end="")
"""
SLOW = "from done_cpta_ros.jit import SLOW; print(SLOW, end='')"


@pytest.fixture
def package(tmp_path):
    source, package = Path(done_cpta_ros.__file__).parent, tmp_path / "prefix/done_cpta_ros"
    shutil.copytree(source / "jit", package / "jit")
    shutil.copy(source / "__init__.py", package)
    (package / "small.py").write_text(KERNEL)
    return package


def python(package, code="import done_cpta_ros.small", **variables):
    variables = {"NUMBA_CACHE_DIR": package.parents[1] / "cache", **variables}
    environment = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    command = [sys.executable, "-B", "-c", code]
    done = subprocess.run(command, cwd=package.parent, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


@needs_numba
def test_built_kernels_serve_wherever_the_install_goes_until_the_source_changes(package, tmp_path):
    assert python(package, NUMBA_CACHE_DIR=package / "_built/kernels") == "compiled 41"
    moved = shutil.copytree(package, tmp_path / "moved/done_cpta_ros", copy_function=shutil.copy)
    shipped = sorted(moved.rglob("*"))
    nowhere = moved / "small.py" / "cache"  # not even root can write there
    assert python(moved, NUMBA_CACHE_DIR=nowhere) == "41"
    put(moved / "small.py", KERNEL.replace("41", "42"))
    assert python(moved, NUMBA_CACHE_DIR=nowhere) == "compiled 42"
    assert sorted(moved.rglob("*")) == shipped


@needs_numba
def test_a_cache_that_a_power_cut_has_emptied_is_filled_again(package, tmp_path):
    assert python(package) == "compiled 41"
    for path in (tmp_path / "cache").rglob("*.nb?"):
        path.write_bytes(b"")
    assert [python(package), python(package)] == ["compiled 41", "41"]


@needs_numba
def test_neither_an_old_coverage_nor_a_broken_copy_of_its_own_keeps_numba_from_loading(package):
    put(package.parent / "coverage.py", "__version__ = '6.2'")
    put(package / "_built/libraries/numba/half.py", "")
    put(package / "_built/libraries/numba/__init__.py", "import numba.half; raise SystemError")
    code = f"{SLOW}; import coverage, sys; print(coverage.__version__, 'numba.half' in sys.modules)"
    assert python(package, code) == "6.2 False\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("raise SystemError('made for another NumPy')", "(made for another NumPy)"),
        ("__version__ = '0.55.1'", "(0.55.1 is older than 0.56)"),
    ],
)
def test_without_a_numba_that_works_kernels_run_as_python_and_the_cause_is_told(
    package, text, cause
):
    put(package.parent / "numba.py", text)
    put(package / "__init__.py", "")  # or it would find the Numba of an install behind it
    said = python(package, f"import done_cpta_ros.small; {SLOW}")
    assert said.startswith("41planning runs uncompiled")
    assert cause in said and "colcon build" in said
