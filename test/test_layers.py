"""Imports point one way, and only tpg_ros.ros knows of ROS."""

import ast
import sys
from xml.etree import ElementTree

import pytest

from support.data import ROOT

BASE = {"compiled", "errors"}
MAY_IMPORT = {"compiled": set(), "errors": set(), "solver": BASE, "files": BASE}
MAY_IMPORT["scheduler"] = BASE | {"solver"}
MAY_IMPORT["maps"] = BASE | {"files"}
MAY_IMPORT["mission"] = MAY_IMPORT["maps"] | {"maps"}
MAY_IMPORT["trips"] = MAY_IMPORT["mission"] | {"mission"}
MAY_IMPORT["planning"] = MAY_IMPORT["trips"] | {"trips", "solver", "scheduler"}
MAY_IMPORT["execution"] = MAY_IMPORT["planning"] | {"planning"}
MAY_IMPORT["dispatch"] = MAY_IMPORT["checking"] = MAY_IMPORT["execution"] | {"execution"}
MAY_IMPORT["console"] = MAY_IMPORT["execution"] | {"checking"}
MAY_IMPORT["cli"] = MAY_IMPORT["dispatch"] | {"dispatch", "checking", "console"}
MAY_IMPORT["scenarios"] = MAY_IMPORT["dispatch"] | {"cli"}
MAY_IMPORT["ros"] = MAY_IMPORT["cli"] | {"scenarios", "msg", "srv", "action"}
LIBRARIES = {"matplotlib", "numpy", "PIL", "rich", "scipy", "tornado", "yaml"}


def imports(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def imports_of(layer):
    package = ROOT / "tpg_ros" / layer
    files = package.rglob("*.py") if package.is_dir() else [package.with_suffix(".py")]
    return [name for file in files for name in imports(file)]


def outside_packages(names):
    return {name[0] for name in names} - {"tpg_ros", *sys.stdlib_module_names}


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(layer):
    names = imports_of(layer)
    assert {name[1] for name in names if name[0] == "tpg_ros"} - {layer} <= MAY_IMPORT[layer]
    assert layer == "ros" or outside_packages(names) <= LIBRARIES


def test_every_layer_is_listed_here():
    layers = {path.stem for path in (ROOT / "tpg_ros").iterdir() if path.stem[0] != "_"} - {"py"}
    assert layers == set(MAY_IMPORT)


def test_every_folder_of_modules_is_a_package_and_so_is_installed():
    folders = {file.parent for file in (ROOT / "tpg_ros").rglob("*.py")}
    assert [folder for folder in folders if not (folder / "__init__.py").exists()] == []


def test_package_xml_names_everything_that_is_imported():
    package = ElementTree.parse(ROOT / "package.xml")
    declared = {tag.text for name in ("depend", "exec_depend") for tag in package.iter(name)}
    names = [name for layer in MAY_IMPORT for name in imports_of(layer)]
    names += [name for file in (ROOT / "launch").glob("*.py") for name in imports(file)]
    keys = {name: f"python3-{name.lower()}" for name in LIBRARIES} | {"tf2_ros": "tf2_ros_py"}
    assert {keys.get(name, name) for name in outside_packages(names)} <= declared


def test_rosdep_brings_the_simulator_only_when_asked():
    tags = ElementTree.parse(ROOT / "package.xml").getroot()
    assert [tag.get("condition") for tag in tags if tag.text == "nav2_bringup"] == [
        "$TPG_SIMULATION == 1"
    ]
