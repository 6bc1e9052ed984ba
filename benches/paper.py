"""The simulation table and the three robustness tables of the FlexRL paper (arXiv:2407.06835).

Each cell has our mean, then the published mean of 500 simulations in brackets.
"""

import argparse
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean

from harness import Json, Score, Task, over_seeds, print_header, print_row

# A way to link a task, to its score and the fitted hazard.
Method = Callable[[Task], tuple[Score, float | None]]


@dataclass(frozen=True)
class Row:
    name: str
    simulate: str
    method: Method
    # True links, false links, missed pairs, F1, FDR and sensitivity.
    published: tuple[float, ...] = ()
    published_hazard: float | None = None


def stemlink(
    population: str = "independent", merge: bool = False, v5: Json | None = None
) -> Method:
    """`v5` replaces the settings of the changing field; an empty one makes it stable."""

    def method(task: Task) -> tuple[Score, float | None]:
        spec: Json = task.spec() | {"population": population}
        if v5 is not None:
            spec["fields"][-1] = {"column": "v5", **v5}
        if merge:
            spec["fields"][:2] = [{"name": "v1_v2", "merge": ["v1", "v2"]}]
        run, summary = task.link(spec, "--threads", "1")
        return run.score, summary["fields"][-1].get("hazard")

    return method


def exact_matches(task: Task) -> tuple[Score, None]:
    """The paper's simplistic approach: every pair that agrees on all fields."""
    columns = [field["column"] for field in task.spec()["fields"]]
    alike = defaultdict(list)
    for row in task.rows("b.csv"):
        alike[tuple(row[name] for name in columns)].append(row["id"])
    links = (
        {"id_a": row["id"], "id_b": id_b, "probability": "1"}
        for row in task.rows("a.csv")
        if all(values := tuple(row[name] for name in columns))
        for id_b in alike[values]
    )
    return task.score(links), None


def uniform_moves(mistakes: float = 0) -> Json:
    return {"changes": {"moves_to": "uniform"}, "mistakes": {"fixed": mistakes}}


def trio(
    name: str, simulate: str, changing: tuple[float, ...], stable: tuple[float, ...]
) -> list[Row]:
    """The paper's two ways to run its model, then our default population model."""
    return [
        Row(f"{name}with instability", simulate, stemlink(v5=uniform_moves()), changing),
        Row(f"{name}all stable", simulate, stemlink(v5={}), stable),
        Row(f"{name}`auto`", simulate, stemlink("auto", v5=uniform_moves())),
    ]


MERGED = "paper --cramers-v 0.9"
NON_UNIFORM = "paper --moves-to population"
TABLES = {
    "Simulation study": [
        *trio("", "paper", (290, 74, 209, 0.67, 0.20, 0.58), (272, 72, 227, 0.64, 0.21, 0.55)),
        Row("exact matches", "paper", exact_matches, (204, 110, 296, 0.50, 0.35, 0.41)),
    ],
    "Dependent fields": [
        *(
            row
            for v, changing, stable in [
                (0.2, (282, 78, 218, 0.66, 0.22, 0.56), (266, 82, 234, 0.63, 0.23, 0.53)),
                (0.4, (271, 90, 229, 0.63, 0.25, 0.54), (252, 116, 248, 0.58, 0.31, 0.50)),
                (0.6, (250, 107, 250, 0.58, 0.30, 0.50), (208, 173, 292, 0.47, 0.45, 0.42)),
                (0.8, (220, 130, 280, 0.52, 0.37, 0.44), (133, 256, 367, 0.30, 0.64, 0.27)),
            ]
            for row in trio(f"V = {v}, ", f"paper --cramers-v {v}", changing, stable)
        ),
        Row(
            "V = 0.9, merged, with instability",
            MERGED,
            stemlink(merge=True),
            (150, 48, 347, 0.43, 0.24, 0.30),
        ),
        Row(
            "V = 0.9, merged, all stable",
            MERGED,
            stemlink(merge=True, v5={}),
            (139, 47, 358, 0.41, 0.25, 0.28),
        ),
    ],
    "Non-uniform changes": [
        *trio("", NON_UNIFORM, (234, 58, 266, 0.59, 0.20, 0.47), (231, 62, 269, 0.58, 0.21, 0.46)),
        Row("`moves_to: population`", NON_UNIFORM, stemlink()),
    ],
    "A fixed mistake rate, where the true one is 0.02": [
        Row(
            f"fixed at {rate:.2f}",
            "paper --change-mistakes 0.02",
            stemlink(v5=uniform_moves(rate)),
            published,
            hazard,
        )
        for rate, hazard, published in [
            (0.00, 0.30, (279, 72, 220, 0.66, 0.20, 0.56)),
            (0.02, 0.24, (275, 67, 225, 0.65, 0.20, 0.55)),
            (0.04, 0.20, (269, 64, 231, 0.65, 0.19, 0.54)),
            (0.06, 0.16, (269, 64, 231, 0.65, 0.19, 0.54)),
            (0.08, 0.13, (265, 62, 235, 0.64, 0.19, 0.53)),
        ]
    ],
}
MEASURES = ("true", "false", "missed", "f1", "fdr", "sensitivity")


def cell(ours: float, published: float | None, digits: int) -> str:
    return f"{ours:.{digits}f}" + ("" if published is None else f" [{published:.{digits}f}]")


def cells(row: Row, seeds: int) -> list[str]:
    results = over_seeds(row.simulate, seeds, row.method)
    published = dict(zip(MEASURES, row.published, strict=False))
    figures = [
        cell(fmean(getattr(score, name) for score, _ in results), published.get(name), digits)
        for name, digits in zip(MEASURES, (0, 0, 0, 2, 2, 2), strict=True)
    ]
    hazards = [hazard for _, hazard in results if hazard is not None]
    return [row.name, *figures, cell(fmean(hazards), row.published_hazard, 2) if hazards else ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=50)
    seeds = parser.parse_args().seeds
    for title, rows in TABLES.items():
        print(f"\n### {title}\n")
        print_header(
            "", "true links", "false links", "missed", "F1", "FDR", "sensitivity", "hazard"
        )
        for row in rows:
            print_row(cells(row, seeds))


if __name__ == "__main__":
    main()
