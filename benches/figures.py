"""Measures the tables of docs/figures.md again.

Each stands between a comment that holds its command and the comment `<!-- end -->`.
"""

import argparse
import re
import shlex

from harness import BENCHES, call

PAGE = BENCHES.parent / "docs" / "figures.md"
TABLE = re.compile(r"(<!-- benches/run (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a part of the commands to run")
    only = parser.parse_args().only
    for start, command, end in TABLE.findall(PAGE.read_text()):
        if only in command:
            print(f"benches/run {command}", flush=True)
            table = call(BENCHES / "run", *shlex.split(command)).strip()
            before, _, rest = PAGE.read_text().partition(start)
            PAGE.write_text(f"{before}{start}\n{table}\n\n{end}{rest.partition(end)[2]}")


if __name__ == "__main__":
    main()
