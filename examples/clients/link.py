"""Links two files through the service, and loads the links into a data frame.

    python link.py A B SPEC [MAX_FDR] > links.csv

Needs requests and pandas. Reads STEMLINK_URL and STEMLINK_KEY.
"""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

import pandas as pd
import requests

URL = os.environ.get("STEMLINK_URL", "http://127.0.0.1:8080").rstrip("/")
KEY = os.environ.get("STEMLINK_KEY")
MAX_RETRIES = 30


class LinkageError(Exception):
    """The service refused a request, or the job gave no links."""


def api(method: str, path: str, **options: Any) -> requests.Response:
    if KEY:
        options.setdefault("headers", {})["Authorization"] = f"Bearer {KEY}"
    response = requests.request(method, f"{URL}/v1/{path}", **options)
    if response.headers.get("Content-Type") == "application/problem+json":
        raise LinkageError(response.json()["detail"])
    response.raise_for_status()
    return response


def submit(a: Path, b: Path, spec: Path) -> str:
    """Returns the job's id."""
    parts = {"a": a.read_bytes(), "b": b.read_bytes(), "spec": spec.read_bytes()}
    return str(api("POST", "jobs", files=parts).json()["id"])


def follow(job_id: str) -> dict[str, Any]:
    """Prints progress, and returns the job once it has ended. A dropped stream is resumed."""
    last_id, failures = "0", 0
    while failures < MAX_RETRIES:
        try:
            path, headers = f"jobs/{job_id}/events?links=false", {"Last-Event-ID": last_id}
            with api("GET", path, headers=headers, stream=True, timeout=60) as stream:
                event, failures = {}, 0
                for line in stream.iter_lines(chunk_size=None):
                    name, _, value = line.decode().partition(": ")
                    event[name] = value
                    if line or "data" not in event:
                        continue
                    data: dict[str, Any] = json.loads(event.pop("data"))
                    last_id = event["id"]
                    if event["event"] == "progress":
                        print(f"{data['phase']} {data['fraction']:.0%}", file=sys.stderr)
                    elif event["event"] == "done":
                        return data
        except requests.RequestException:
            failures += 1
        time.sleep(1)
    raise LinkageError(f"the service cannot be reached; job {job_id} goes on")


def links(job_id: str, max_fdr: float | None = None) -> pd.DataFrame:
    """The links above 0.5, or the most whose estimated FDR is at most `max_fdr`."""
    # JSON keeps an id such as 007 or NA as it was written.
    query = {"format": "ndjson", "max_fdr": max_fdr}
    rows = api("GET", f"jobs/{job_id}/links", params=query).content.splitlines()
    return pd.DataFrame([json.loads(row) for row in rows], columns=["id_a", "id_b", "probability"])


def link(a: Path, b: Path, spec: Path, max_fdr: float | None = None) -> pd.DataFrame:
    job = follow(submit(a, b, spec))
    if job["state"] != "succeeded":
        raise LinkageError(job["error"]["message"] if job["error"] else "the job was cancelled")
    for warning in job["warnings"]:
        print("warning:", warning["message"], file=sys.stderr)
    return links(job["id"], max_fdr)


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    a, b, spec = map(Path, sys.argv[1:4])
    try:
        frame = link(a, b, spec, float(sys.argv[4]) if sys.argv[4:] else None)
    except (LinkageError, OSError) as error:
        sys.exit(f"error: {error}")
    frame.to_csv(sys.stdout, index=False)
