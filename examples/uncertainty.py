"""Carries the uncertainty of a linkage into an estimate, by Rubin's rules.

    stemlink simulate paper --out task
    (cd task && stemlink link a.csv b.csv --spec spec.json --draws draws.csv > links.csv)
    python3 examples/uncertainty.py task

The estimate is the share of people whose `v5`, a postcode, differs between the files. The links
alone give far too low a share, because a pair that agrees is likelier to be selected. Each draw is
a whole linkage that the data allow, so the draws hold as many movers as they should.
"""

import csv
import sys
from collections import defaultdict
from math import sqrt
from pathlib import Path
from statistics import fmean, variance

Row = dict[str, str]


def read(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def moved(links: list[Row], a: Row, b: Row) -> tuple[float, float]:
    """The analysis, as if these links were certain: an estimate and its variance."""
    places = [(a[link["id_a"]], b[link["id_b"]]) for link in links]
    moves = [before != after for before, after in places if before and after]
    share = fmean(moves)
    return share, share * (1 - share) / len(moves)


def pooled(results: list[tuple[float, float]]) -> tuple[float, float]:
    """Rubin's rules: the variance within the draws, plus the variance between them."""
    estimates, variances = zip(*results, strict=True)
    return fmean(estimates), fmean(variances) + (1 + 1 / len(results)) * variance(estimates)


def main(folder: Path) -> None:
    a, b = ({row["id"]: row["v5"] for row in read(folder / name)} for name in ("a.csv", "b.csv"))
    draws = defaultdict(list)
    for link in read(folder / "draws.csv"):
        draws[link["draw"]].append(link)
    results = {
        "links": moved(read(folder / "links.csv"), a, b),
        "draws": pooled([moved(links, a, b) for links in draws.values()]),
        "truth": moved(read(folder / "truth.csv"), a, b),
    }
    for name, (share, spread) in results.items():
        margin = 1.96 * sqrt(spread)
        print(
            f"{name}: {share:.3f} moved, 95% interval {share - margin:.3f} to {share + margin:.3f}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
