"""Install the library and the tpg command with pip. The nodes need a colcon build."""

import sys
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).parent
PACKAGE = ElementTree.parse(ROOT / "package.xml")

sys.path.insert(0, str(ROOT))
from kernel_build.extension import C_FLAGS, MODULE, write_c  # noqa: E402


class BuildKernels(build_ext):
    def build_extension(self, extension: Extension) -> None:
        extension.sources = [str(write_c(ROOT / "tpg_ros", Path(self.build_temp)))]
        super().build_extension(extension)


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
    package_data={
        "tpg_ros": ["py.typed"],
        "tpg_ros.cli": ["demo/*"],
        "tpg_ros.console": ["page/*.*", "page/*/*"],
    },
    include_package_data=False,
    # Optional, so that pip still installs where there is no compiler.
    ext_modules=[Extension(f"tpg_ros.{MODULE}", [], extra_compile_args=C_FLAGS, optional=True)],
    cmdclass={"build_ext": BuildKernels},
    install_requires=[
        "matplotlib>=3.5",
        "numpy>=1.21",
        "pillow>=9.0",
        "pyyaml>=5.4",
        "rich>=11.2",
        "scipy>=1.8",
        "tornado>=6.1",
    ],
    entry_points={"console_scripts": ["tpg = tpg_ros.cli.main:main"]},
)
