#!/usr/bin/env bash
# Install the last commit in each way that users do, outside the checkout. ./dev installs runs this.
# usage: installs.sh [pip] [colcon] [oldest]
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export TPG_DATA=${TPG_DATA:-$root/../shared/data}

without_ros() { env -u PYTHONPATH -u AMENT_PREFIX_PATH -u LD_LIBRARY_PATH "$@"; }

check_pip() {
  git clone -q "$root" clone
  without_ros python -m venv builder
  without_ros builder/bin/pip install -q build
  without_ros builder/bin/python -m build -o dist clone >/dev/null
  cp clone/examples/turtlebot_shift.yaml clone/tpg_ros/cli/demo/office.* .
  rm -rf clone
  for source in dist/*.whl dist/*.tar.gz "git+file://$root"; do
    rm -rf venv
    without_ros python -m venv venv
    without_ros venv/bin/pip install -q "$source"
    without_ros venv/bin/tpg demo --plot tour.png | grep "depot (distance)" >/dev/null
    without_ros venv/bin/tpg plan turtlebot_shift.yaml --map office.yaml --capacity 5 >/dev/null
    ls venv/lib/*/site-packages/tpg_ros/py.typed tour.png >/dev/null
    echo "ok: pip install $source"
  done
}

check_colcon() (
  git clone -q "$root" workspace/src/tpg_ros
  cd workspace
  colcon build --cmake-args "-DPython3_EXECUTABLE=$(command -v python)"
  set +u
  source install/local_setup.bash
  colcon test --return-code-on-test-failure || { colcon test-result --verbose; exit 1; }
  colcon test-result
  cp src/tpg_ros/examples/task_planner.py .
  rm -rf src build
  export ROS_DOMAIN_ID=$((20 + $$ % 50))
  install/tpg_ros/lib/tpg_ros/planner_node --ros-args -p cost_source:=map \
    -p site:=install/tpg_ros/share/tpg_ros/demo/site.yaml &
  trap "kill $!; wait" EXIT
  python task_planner.py | grep "planned 8 of 8"
  echo "ok: colcon build and colcon test, and a request with the source removed"
)

# What Humble brings, with no Numba. PYTHON310 names the interpreter.
check_oldest() {
  git clone -q "$root" oldest
  without_ros "${PYTHON310:-python3.10}" -m venv old_venv
  without_ros old_venv/bin/pip install -q 'numpy==1.21.*' 'scipy==1.8.*' 'matplotlib==3.5.*' \
    'pillow==9.0.*' 'rich==11.2.*' 'pytest==6.2.*' pyyaml hypothesis
  (cd oldest && without_ros ../old_venv/bin/pytest -q)
  echo "ok: Python 3.10 with NumPy 1.21 and no Numba"
}

(($#)) || set -- pip colcon oldest
for check in "$@"; do "check_$check"; done
