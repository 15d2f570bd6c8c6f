import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertEveryJobRan, EVERY_JOB, writeEveryJob } from "#test/every-method";
import { binaryStl, brick, rhinoFile, soupOf } from "#test/mesh-files";
import { BIN, scratch, start } from "#test/processes";

const skip = process.platform !== "linux" && "only Linux caps address space";

const underCap = (kibibytes, args, cwd) =>
  start("sh", ["-c", `ulimit -v ${kibibytes} && exec "$@"`, "sh", process.execPath, BIN, ...args], { cwd }).ended;

test("every method gives its result and its files under a cap on address space", { skip }, async () => {
  const folder = scratch();
  await writeEveryJob(folder);
  const caps = [3_900_000, 2_000_000, 16_000_000];
  for (const [i, { name }] of EVERY_JOB.entries()) {
    const { code, stderr } = await underCap(caps[i % caps.length], ["run", `${name}.json`], folder);
    assert.equal(code, 0, `${name}: ${stderr}`);
  }
  assertEveryJobRan(folder);
});

test("inspect, which has no worker, reads a Rhino file under a cap and keeps its exit codes", { skip }, async () => {
  const folder = scratch();
  writeFileSync(
    join(folder, "brick.3dm"),
    await rhinoFile(({ file, meshOf }) => file.objects().add(meshOf(brick()), null)),
  );
  const read = await underCap(2_000_000, ["inspect", "brick.3dm", "--json"], folder);
  assert.equal(read.code, 0, read.stderr);
  assert.equal(JSON.parse(read.stdout).volume, 6000);
  const missing = await underCap(2_000_000, ["inspect", "none.stl"], folder);
  assert.equal(missing.code, 2);
  assert.match(missing.stderr, /none\.stl/);
});

test("a job that cannot fit under the cap names the cap", { skip }, async () => {
  const folder = scratch();
  writeFileSync(join(folder, "block.stl"), binaryStl(soupOf(brick([110, 110, 110]))));
  const job = { method: "sequence.simulate", params: { mesh: { file: "block.stl" }, voxelSize: 1 } };
  writeFileSync(join(folder, "job.json"), JSON.stringify(job));
  const { code, stderr } = await underCap(1_400_000, ["run", "job.json"], folder);
  assert.match(stderr, /ran out of memory under the cap on address space of 1,367 MiB \(ulimit -v 1400000\)/);
  assert.equal(code, 1);
});
