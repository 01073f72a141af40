"""Install the library and the tpg command with pip. The nodes need a colcon build."""

from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup

ROOT = Path(__file__).parent
PACKAGE = ElementTree.parse(ROOT / "package.xml")

setup(
    name="tpg_ros",
    version=PACKAGE.findtext("version"),
    description=" ".join(PACKAGE.findtext("description").split()),
    long_description=(ROOT / "README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    maintainer=PACKAGE.findtext("maintainer"),
    license=PACKAGE.findtext("license"),
    python_requires=">=3.10",
    packages=find_packages(include=["tpg_ros", "tpg_ros.*"]),
    package_data={"tpg_ros": ["py.typed"], "tpg_ros.cli": ["demo/*"]},
    include_package_data=False,
    install_requires=[
        "matplotlib>=3.5",
        "numba>=0.56",
        "numpy>=1.21",
        "pillow>=9.0",
        "pyyaml>=5.4",
        "rich>=11.2",
        "scipy>=1.8",
    ],
    entry_points={"console_scripts": ["tpg = tpg_ros.cli.main:main"]},
)
