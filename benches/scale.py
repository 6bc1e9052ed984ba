"""How time and memory grow with the files, and what skewed files cost."""

import argparse

from harness import RUN_COLUMNS, label, print_header, print_row, run_cells, task

# A scenario, and the records in its two files.
CASES = [
    ("registry", 100_000, 100_000),
    ("registry", 1_000_000, 1_000_000),
    ("registry", 10_000_000, 10_000_000),
    ("registry", 1_000, 5_000_000),
    ("dominant", 200_000, 200_000),
    ("weak", 100_000, 100_000),
    ("wide", 100_000, 100_000),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shrink", type=int, default=1, help="divide every size by this")
    args = parser.parse_args()

    print_header("task", "records", *RUN_COLUMNS, "links", "candidates", "warnings")
    for scenario, *sizes in CASES:
        a, b = (max(1, size // args.shrink) for size in sizes)
        with task(f"{scenario} --records {a},{b}") as opened:
            run, summary = opened.link(opened.spec())
        counts = (f"{run.score.links:,}", f"{summary['candidates']:,}")
        warnings = ", ".join(sorted({f"`{warning['code']}`" for warning in summary["warnings"]}))
        print_row([label(scenario), f"{a:,} x {b:,}", *run_cells(run), *counts, warnings])


if __name__ == "__main__":
    main()
