"""The command `salvage`. It stands outside the package, so that it need not wait for NumPy."""
import os
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), os.pardir, "salvage", "bin", "salvage")
    os.execv(program, ["salvage", *sys.argv[1:]])
