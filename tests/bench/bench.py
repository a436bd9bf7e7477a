"""The benchmark. With no arguments it runs every part; it exits with 1 if a goal is missed."""
import sys

import costs
import package
import posteriors
import ratios
from harness import Report

PARTS = {part.__name__: part for part in (
    ratios.headline, ratios.formula, ratios.recycling, ratios.rb, ratios.gamma, ratios.posterior,
    ratios.threads, ratios.checkpoints, costs.start_up, costs.recycle, costs.memory, costs.growth,
    costs.long_data, costs.efficiency, posteriors.posteriors, package.npy, package.python)}


def main() -> int:
    names = sys.argv[1:] or list(PARTS)
    if not set(names) <= set(PARTS):
        raise SystemExit("the parts are " + ", ".join(PARTS))
    report = Report()
    for name in names:
        PARTS[name](report)
    return 1 if report.missed else 0


if __name__ == "__main__":
    sys.exit(main())
