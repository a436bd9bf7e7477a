"""Builds the Python package with CMake. docs/python.md says how to install it."""
import os
import re
from pathlib import Path

from skbuild import setup

setup(
    version=re.findall(r"project\(salvage VERSION (\S+)", Path("CMakeLists.txt").read_text())[0],
    packages=["salvage", "salvage_program"],
    package_dir={"": "bindings/python"},
    package_data={"salvage": ["py.typed", "*.pyi"]},
    include_package_data=False,
    cmake_install_dir=os.path.join("bindings", "python", "salvage"),
    cmake_install_target="install/strip",
    cmake_args=["-DSALVAGE_PYTHON_MODULE=ON", "-DSALVAGE_MPI=OFF",
                "-DCMAKE_CXX_FLAGS_RELEASE=-O2 -DNDEBUG"],
)
