"""The pip route: ROS 2 comes as wheels from PyPI, and CMakeLists.txt generates the messages.

DONE_CPTA_ROS chooses the wheels: `kilted`, `jazzy` or `none`. It defaults to `kilted` where they
exist, and elsewhere to `none`, which leaves the commands that need no ROS.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from configparser import ConfigParser
from importlib.util import find_spec
from pathlib import Path

from setuptools import Distribution, setup

# isort: split
from distutils.command.install_data import install_data  # setuptools supplies it, once imported

NAME = "done_cpta_ros"

LIBRARIES = [
    "aiohttp",
    "matplotlib",
    "networkx",
    # Optional at run time, and without recent wheels for Intel Macs.
    "numba; sys_platform != 'darwin' or platform_machine == 'arm64'",
    "numpy",
    "paho-mqtt",
    "pillow",
    "prometheus-client",
    "pyyaml",
    "rich",
    "scipy",
]
BUILD_TOOLS = ["catkin-pkg", "cmake", "ninja", "numpy"]


def ros_wheels(use: str) -> list[str]:
    """The pinned wheels that it takes to `build` or to `run` the package."""
    if ROS == "none":
        return []
    pins = ConfigParser()
    pins.read("resource/ros_wheels.cfg")
    return pins[ROS]["both"].split() + pins[ROS][use].split()


def ros_distribution() -> str:
    libc, version = platform.libc_ver()
    has_wheels = (
        (sys.platform, platform.machine(), libc) == ("linux", "x86_64", "glibc")
        and [int(part) for part in version.split(".")[:2]] >= [2, 28]
        and sys.implementation.name == "cpython"
        and sys.version_info < (3, 14)
    )
    chosen = os.environ.get("DONE_CPTA_ROS") or ("kilted" if has_wheels else "none")
    if chosen not in ("kilted", "jazzy", "none"):
        sys.exit(f"DONE_CPTA_ROS is {chosen!r}; it must be kilted, jazzy or none")
    return chosen


ROS = ros_distribution()


class RosDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        """The generated messages tie a wheel to one Python and one platform."""
        return ROS != "none"

    def has_data(self) -> bool:
        """An editable install asks this, not has_data_files, before it runs install_data."""
        return True


class InstallWithMessages(install_data):
    """Adds what CMake installs, laid out under the prefix as the ROS wheels are."""

    def run(self) -> None:
        super().run()
        if ROS == "none":
            return
        with tempfile.TemporaryDirectory() as folder:
            staged = Path(folder, "install")
            run_cmake(Path(folder, "build"), staged)
            # setuptools installs the real __init__.py and the real metadata.
            next(staged.glob(f"lib/*/*/{NAME}/__init__.py")).unlink()
            unwanted = shutil.ignore_patterns("*.egg-info", "__pycache__")
            shutil.copytree(staged, self.install_dir, ignore=unwanted, dirs_exist_ok=True)


def run_cmake(build: Path, prefix: Path) -> None:
    if not (os.environ.get("CXX") or any(map(shutil.which, ["c++", "g++", "clang++"]))):
        sys.exit("Generating the ROS messages takes a C++ compiler: apt install g++ python3-dev")
    wheels = str(Path(find_spec("rosidl_adapter").origin).parents[4])
    environment = {**os.environ, "AMENT_PREFIX_PATH": wheels, "CMAKE_PREFIX_PATH": wheels}
    options = {
        "BUILT_BY_PIP": "ON",
        "BUILD_TESTING": "OFF",
        "CMAKE_BUILD_TYPE": "Release",
        "CMAKE_INSTALL_PREFIX": prefix,
        "Python3_EXECUTABLE": sys.executable,
        "PYTHON_INSTALL_DIR": "lib/python{}.{}/site-packages".format(*sys.version_info),
    }
    defines = [f"-D{name}={value}" for name, value in options.items()]
    for arguments in (
        ["-S", ".", "-B", build, "-G", "Ninja", *defines],
        ["--build", build, "--target", "install"],
    ):
        subprocess.run(["cmake", *arguments], env=environment, check=True)


def files_under(folder: str) -> list[Path]:
    paths = sorted(Path(folder).rglob("*"))
    return [path for path in paths if path.is_file() and "__pycache__" not in path.parts]


setup(
    distclass=RosDistribution,
    cmdclass={"install_data": InstallWithMessages},
    setup_requires=[] if ROS == "none" else ros_wheels("build") + BUILD_TOOLS,
    install_requires=ros_wheels("run") + LIBRARIES,
    package_data={NAME: [str(p.relative_to(NAME)) for p in files_under(NAME) if p.suffix != ".py"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        *(
            (f"share/{NAME}/{path.parent.as_posix()}", [path.as_posix()])
            for path in files_under("config") + files_under("launch")
        ),
    ],
)
