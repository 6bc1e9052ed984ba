import assert from "node:assert/strict";
import { once } from "node:events";
import { join } from "node:path";
import { after, test } from "node:test";

import { Relay } from "./support/relay.js";
import { PATIENCE_MS, ROOT, Service, rewrite, run } from "./support/service.js";

const service = await Service.start("--workers", "0");
const relay = await Relay.start(service.url);
after(() => relay.close());
after(() => service.stop());
service.key = await service.command("keys", "create");
const task = await service.task("paper", "120");
// A careless reader of CSV makes numbers of these.
await rewrite(task.a, (text) => text.replace(/^a(?=\d)/gm, "00"));

const env = { PATH: process.env.PATH, STEMLINK_URL: relay.url, STEMLINK_KEY: service.key };
const options = { env, cwd: service.folder, timeout: 2 * PATIENCE_MS };
const newest = async () => (await service.json("jobs")).jobs[0].id;

function work(t) {
  const worker = service.worker();
  t.after(() => worker.kill() && worker.ended);
}

async function assertLinks(csv, rule) {
  const { links } = await service.json(`jobs/${await newest()}/links?${rule}`);
  const rows = csv
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(","));
  assert.ok(links.length > 5);
  assert.deepEqual(
    rows.map(([id_a, id_b, p]) => ({ id_a, id_b, probability: Number(p) })),
    links,
  );
}

for (const [program, file] of [
  ["bash", "link.sh"],
  ["python3", "link.py"],
]) {
  const link = (...args) =>
    run(program, [join(ROOT, "examples/clients", file), task.a, task.b, ...args], options);

  test(`${file} follows a job through a dropped stream, and gives its links`, async (t) => {
    const linking = link(task.spec, "0.05");
    await Promise.race([once(relay, "stream"), linking]);
    relay.cut();
    relay.mend();
    work(t);
    const { stdout, stderr } = await linking;
    assert.match(stderr, /^fitting \d+%$/m);
    await assertLinks(stdout, "max_fdr=0.05");
  });

  test(`${file} fails with the reason when a job is refused or cancelled`, async () => {
    await assert.rejects(link(task.a), { code: 1, stdout: "", stderr: /JSON/ });
    const linking = link(task.spec);
    const refused = assert.rejects(linking, { code: 1, stdout: "", stderr: /was cancelled/ });
    await Promise.race([once(relay, "stream"), linking]);
    await service.json(`jobs/${await newest()}/cancel`, { method: "POST" });
    await refused;
  });
}

test("a stock generator makes a client that links two files", async (t) => {
  work(t);
  const document = join(ROOT, "openapi/openapi.json");
  await run(
    "openapi-python-client",
    ["generate", "--path", document, "--meta", "none", "--fail-on-warning"],
    options,
  );
  const script = join(import.meta.dirname, "support/generated_client.py");
  const imports = { ...options, env: { ...env, PYTHONPATH: service.folder } };
  await assertLinks(
    (await run("python3", [script, task.a, task.b, task.spec], imports)).stdout,
    "",
  );
});
