# Sourced by the other scripts: sets up the virtual environment when it is missing or stale, and
# puts it on PATH. The package is installed as editable, so only a change to the interfaces, the
# build or the dependencies makes it stale.
#
#   PYTHON          the interpreter for a new environment (python3)
#   DONE_CPTA_ROS   kilted, jazzy or none (see setup.py)
#   DONE_CPTA_VENV  where the environment is (.venv in the checkout)

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=${DONE_CPTA_VENV:-$root/.venv}
[[ $venv == /* ]] || venv=$PWD/$venv

fail() {
  echo "$*" >&2
  exit 1
}

# A sourced ROS 2, or another environment's wheels, must not mix with the wheels in this one.
if [[ -n ${ROS_DISTRO:-}${_ROS_WHEELS_BOOTSTRAP_COMPLETE:-} ]]; then
  unset AMENT_PREFIX_PATH CMAKE_PREFIX_PATH LD_LIBRARY_PATH PYTHONPATH RMW_IMPLEMENTATION \
    ROS_DISTRO _ROS_WHEELS_BOOTSTRAP_COMPLETE
fi

# The install leaves bytecode to the first import. Without it, every node compiles its libraries anew.
unset PYTHONDONTWRITEBYTECODE

create_environment() {
  local python=${PYTHON:-python3}
  "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null ||
    fail "$python is missing or older than 3.10. Install Python, or name another in PYTHON."
  "$python" -c 'import ensurepip, venv' 2>/dev/null ||
    fail "$python has no venv module. On Debian and Ubuntu: sudo apt install python3-venv"
  # Only a folder that is an environment already is emptied.
  if [[ -f $venv/pyvenv.cfg ]]; then
    "$python" -m venv --clear "$venv"
  else
    "$python" -m venv "$venv"
  fi
}

check_compiler() {
  [[ $(uname -sm) == "Linux x86_64" && ${DONE_CPTA_ROS:-} != none ]] || return 0
  local advice="On Debian and Ubuntu: sudo apt install g++ python3-dev"
  command -v "${CXX:-c++}" >/dev/null ||
    fail "Generating the ROS messages takes a C++ compiler. $advice"
  [[ -f $("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h ]] ||
    fail "Generating the ROS messages takes Python's headers. $advice"
}

refresh_environment() {
  local kind="$venv ${PYTHON:-python3} ${DONE_CPTA_ROS:-}" inputs
  inputs="$root $(cd "$root" && cat CMakeLists.txt package.xml setup.{cfg,py} resource/*.{cfg,in} {action,msg,srv}/* |
    cat - <(ls action msg srv) | cksum)"
  if [[ ! -x $venv/bin/python || $(cat "$venv/.kind" 2>/dev/null) != "$kind" ]]; then
    create_environment
    echo "$kind" >"$venv/.kind"
  fi
  [[ $(cat "$venv/.inputs" 2>/dev/null) != "$inputs" ]] || return 0
  check_compiler
  echo "Installing ROS 2 and done_cpta_ros into $venv. This takes a few minutes, once." >&2
  if ! "$venv/bin/python" -m pip install --no-compile --editable "${root}[test]" >"$venv/install.log" 2>&1; then
    tail -n 40 "$venv/install.log" >&2
    fail "The install failed. The whole log is $venv/install.log"
  fi
  echo "$inputs" >"$venv/.inputs"
}

(
  # Of two scripts that start together, one installs and the other waits.
  if command -v flock >/dev/null; then flock 9; fi
  refresh_environment
) 9<"$root/scripts"

export VIRTUAL_ENV=$venv PATH=$venv/bin:$PATH
