"""Runs a command into a file, and prints its seconds and peak memory as JSON.

It is a process of its own because Linux counts a parent's memory in its child's peak.
"""

import json
import resource
import subprocess
import sys
import time


def main(output: str, *command: str) -> int:
    with open(output, "wb") as file:
        start = time.perf_counter()
        status = subprocess.run(command, stdout=file, check=False).returncode
        seconds = time.perf_counter() - start
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit
    print(json.dumps({"seconds": seconds, "megabytes": peak / 1e6}))
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
