"""True and estimated FDR where the paper's assumptions fail, as means over seeds."""

import argparse
from functools import partial
from statistics import fmean

from harness import Task, label, over_seeds, print_header, print_row

CASES = [
    "paper",
    *(f"paper --cramers-v {v}" for v in (0.2, 0.4, 0.6, 0.8, 0.9)),
    "paper --moves-to population",
    *(f"paper --overlap {share}" for share in (0, 0.05, 1)),
    "nested",
    "cohorts",
    "survey",
    "panel",
    "names",
    "census",
]


def figures(population: str, decoys: bool, task: Task) -> dict[str, float]:
    spec = task.spec() | {"population": population}
    default, summary = task.link(spec | {"decoys": decoys}, "--threads", "1")
    strict, _ = task.link(spec, "--max-fdr", "0.1", "--threads", "1")
    row = {
        "links": default.score.links,
        "F1": default.score.f1,
        "true FDR": default.score.fdr,
        "estimated FDR": default.score.estimated_fdr,
        "true FDR at `--max-fdr 0.1`": strict.score.fdr,
        "true links at `--max-fdr 0.1`": strict.score.true,
    }
    if decoys:
        row["decoy FDR"] = summary["fdr_curve"][0]["decoy_fdr"]
        row["share warned"] = any(w["code"] == "decoys_disagree" for w in summary["warnings"])
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "tasks", nargs="*", default=CASES, help="task folders, or arguments of `simulate`"
    )
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--decoys", action="store_true", help="add the estimate from decoys")
    parser.add_argument("--population", choices=["auto", "independent"], help="default: both")
    args = parser.parse_args()

    started = False
    for source in args.tasks:
        for population in [args.population] if args.population else ["auto", "independent"]:
            rows = over_seeds(source, args.seeds, partial(figures, population, args.decoys))
            if not started:
                print_header("task", "population", *rows[0])
                started = True
            means = {name: fmean(row[name] for row in rows) for name in rows[0]}
            cells = (f"{x:,.0f}" if "links" in name else f"{x:.3f}" for name, x in means.items())
            print_row([label(source), population, *cells])


if __name__ == "__main__":
    main()
