"""Translate the kernels of a package into one C file."""

import argparse
from pathlib import Path

from kernel_build.extension import compile_c, write_c
from kernel_build.sources import KernelError


def main() -> None:
    parser = argparse.ArgumentParser("python -m kernel_build", description=__doc__)
    parser.add_argument("package", type=Path, help="the package's folder")
    parser.add_argument("build_folder", type=Path, help="where _kernels.pyx and _kernels.c go")
    parser.add_argument("--checked", action="store_true", help="check every index and overflow")
    parser.add_argument("--compile", action="store_true", help="also put the module in the package")
    arguments = parser.parse_args()
    try:
        c_file = write_c(arguments.package, arguments.build_folder, checked=arguments.checked)
    except KernelError as error:
        raise SystemExit(f"error: {error}") from None
    if arguments.compile:
        compile_c(c_file, arguments.package)


if __name__ == "__main__":
    main()
