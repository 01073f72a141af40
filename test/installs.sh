#!/usr/bin/env bash
# Install the last commit in each way that users do, and plan a tour outside the checkout.
# ./dev installs runs this. Its arguments choose among the ways that are named at the end.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export TPG_DATA=${TPG_DATA:-$root/../shared/data}
export PIP_DISABLE_PIP_VERSION_CHECK=1
kernel_tests=(test/kernel_build test/solver/search test/trips test/test_compiled.py)

fail() { echo "FAILED: $*" >&2; exit 1; }
ok() { echo "ok after ${SECONDS}s: $*"; }
quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log"; fail "$*"; }; }
clone() { git clone -q "$root" "$1"; }

# Print the path of Python 3.N: the one that PYTHON3N names, or else the system's or pyenv's.
find_python() {
  local named=PYTHON${1/./} candidate
  for candidate in "${!named:-}" "python$1" "$(pyenv prefix "$1" 2>/dev/null)/bin/python$1"; do
    "$candidate" -c 'import sys; print(sys.executable)' 2>/dev/null && return
  done
  fail "Python $1 is needed for this way. Name it in $named"
}

# Make a venv of the given Python with the given packages, and see nothing of ROS from here on.
enter_venv() {
  unset PYTHONPATH AMENT_PREFIX_PATH LD_LIBRARY_PATH
  "$1" -m venv venv
  PATH=$PWD/venv/bin:$PATH
  quietly pip install --no-compile "${@:2}"
}

expect_form() {
  [[ $("$1" --version) == "tpg "[0-9]*", "$2 ]] || fail "expected $2, not: $("$1" --version)"
}

# Sixteen tasks on a map take every kernel. What tpg warns of is left in the file `warnings`.
plan_a_tour() {
  local tasks
  tasks=$(printf ' AND BRING cup FROM kitchen TO lab AND MOVE TO store%.0s' {1..8})
  "$1" demo --command "${tasks# AND }" "${@:2}" 2>warnings | grep "depot (distance)" >/dev/null ||
    fail "no tour: $(<warnings)"
}

# The words would differ if the module were stale, or built without optimisation.
expect_compiled() {
  expect_form "$1" compiled
  plan_a_tour "$@"
  if grep "^tpg: warning" warnings; then fail "a compiled install warned"; fi
}

expect_page() {
  diff <(git -C "$root/tpg_ros/console/page" ls-tree -r --name-only HEAD | sort) \
    <(find "$1/tpg_ros/console/page" -type f -printf '%P\n' | sort) || fail "the page is not whole"
}

check_pip() {
  enter_venv python build
  clone source
  quietly python -m build -o dist source
  python -m zipfile -l dist/*.whl | grep 'tpg_ros/_kernels\..*\.so' >/dev/null ||
    fail "the wheel has no compiled module"
  if tar tf dist/*.tar.gz | grep -E '\.(c|pyx|so)$'; then fail "the sdist has generated files"; fi
  for source in ./source dist/*.whl dist/*.tar.gz "git+file://$root"; do
    quietly pip install --no-compile "$source"
    rm -rf source
    expect_compiled tpg
    ok "pip install $source"
    quietly pip uninstall -y tpg_ros
  done
  quietly pip install dist/*.whl
  expect_compiled tpg --plot tour.png
  ls venv/lib/*/site-packages/tpg_ros/py.typed tour.png >/dev/null
  expect_page venv/lib/*/site-packages
}

check_no_compiler() {
  clone source
  CC=no-such-compiler enter_venv python ./source
  rm -rf source
  expect_form tpg "uncompiled, because the kernels were not built*"
  plan_a_tour tpg
  [[ $(grep -c "uncompiled.*slower" warnings) == 1 ]] || fail "expected one warning: $(<warnings)"
  ok "pip install with no compiler, which warns once"
}

colcon_build() {
  quietly colcon build "$@" --cmake-args "-DPython3_EXECUTABLE=$(command -v python)"
  set +u
  source install/local_setup.bash
  set -u
}

check_colcon() {
  clone src/tpg_ros
  colcon_build
  # ./dev test runs them all. These few show that colcon can, and that they find the install.
  PYTEST_ADDOPTS="-k 'test_compiled.py or test_main.py'" colcon test >/dev/null
  colcon test-result --verbose
  cp src/tpg_ros/examples/task_planner.py .
  rm -rf src build
  expect_compiled install/tpg_ros/bin/tpg
  expect_page "$(dirname "$(find install -path '*/tpg_ros/console' -not -path '*/share/*')")/.."
  export ROS_DOMAIN_ID=$((20 + $$ % 50))
  install/tpg_ros/lib/tpg_ros/planner_node --ros-args -p cost_source:=map \
    -p site:=install/tpg_ros/share/tpg_ros/demo/site.yaml &
  trap "kill $!; wait" EXIT
  python task_planner.py | grep "planned 8 of 8"
  ok "colcon build and colcon test, and a request with the source removed"
}

check_symlink() {
  clone src/tpg_ros
  colcon_build --symlink-install
  expect_compiled install/tpg_ros/bin/tpg
  echo "# Edited." >>src/tpg_ros/tpg_ros/solver/search/ring.py
  expect_form install/tpg_ros/bin/tpg "uncompiled, because solver/search/ring.py has changed*"
  colcon_build --symlink-install
  expect_compiled install/tpg_ros/bin/tpg
  ok "colcon build --symlink-install, and again after an edit"
}

# Build with the Cython that is in the venv, and run the given tests on that install.
build_and_test() {
  clone source
  quietly pip install --no-build-isolation ./source
  expect_compiled tpg
  (cd source && pytest -q "$@")
  ok "$(python --version), $(pip freeze | grep -iE '^(cython|numpy)==' | xargs)"
}

check_humble() {
  enter_venv "$(find_python 3.10)" cython==0.29.28 setuptools==59.6.0 wheel 'numpy==1.21.*' \
    'scipy==1.8.*' 'matplotlib==3.5.*' 'pillow==9.0.*' 'rich==11.2.*' 'tornado==6.1' \
    'pytest==6.2.*' hypothesis
  build_and_test
}

check_jazzy() {
  enter_venv "$(find_python 3.12)" cython==3.0.8 setuptools==68.1.2 wheel 'numpy==1.26.*' \
    'scipy==1.11.*' pytest hypothesis
  build_and_test "${kernel_tests[@]}"
}

check_newest() {
  enter_venv "$(find_python 3.13)" cython setuptools 'numpy>=2' pytest hypothesis
  build_and_test "${kernel_tests[@]}"
}

(($#)) || set -- pip no_compiler colcon symlink humble jazzy newest
for way in "$@"; do
  declare -F "check_$way" >/dev/null || fail "there is no way named $way"
  mkdir "$scratch/$way"
  (cd "$scratch/$way"; "check_$way")
done
