"""Links A and B by SPEC with the client that openapi-python-client has made."""

import json
import os
import sys
from pathlib import Path

from stemlink_client import AuthenticatedClient
from stemlink_client.api.jobs import inspect_files, submit_job
from stemlink_client.api.progress import stream_events
from stemlink_client.api.results import get_summary, list_links
from stemlink_client.models import InspectFilesFilesBody, Spec, SubmitJobFilesBody
from stemlink_client.types import File

client = AuthenticatedClient(os.environ["STEMLINK_URL"], os.environ["STEMLINK_KEY"])
a, b, spec = (Path(path).read_bytes() for path in sys.argv[1:])
files = {"a": File(a, "a.csv"), "b": File(b, "b.csv")}
spec = Spec.from_dict(json.loads(spec))

inspection = inspect_files.sync(client=client, body=InspectFilesFilesBody(**files))
job = submit_job.sync(client=client, body=SubmitJobFilesBody(spec=spec, **files))
assert job.records.a == inspection.a.rows
stream_events.sync(job.id, client=client)
page = list_links.sync(job.id, client=client)
assert get_summary.sync(job.id, client=client).selection.links == page.total

print("id_a,id_b,probability")
for link in page.links:
    print(link.id_a, link.id_b, link.probability, sep=",")
