"""Compile the package's kernels, which are plain Python, into one extension module.

This runs at build time and is not installed. docs/kernels.md says what a kernel may contain.
"""
