import assert from "node:assert/strict";
import { it } from "node:test";
import { WorkerPool } from "#engine/jobs/pool";
import { prepareJob } from "#engine/jobs/prepare";
import { assertClose } from "#test/plan";
import { SLOW, TINY } from "#test/problems";
import { workersOf } from "#test/processes";

const pool = new WorkerPool(1);
const [quick, slow] = await Promise.all(
  [TINY.params, SLOW].map((params) => prepareJob("truss.optimize", { ...params, outputs: [] })),
);
const runQuick = async (options = {}) => assertClose((await pool.run(quick, options)).result.volume, TINY.volume);

it("one worker serves job after job", async () => {
  await runQuick();
  const first = workersOf(process.pid);
  await Promise.all([runQuick(), runQuick(), runQuick()]);
  assert.deepEqual([first.length, workersOf(process.pid)], [1, first]);
});

it("a waiting job says so, can be cancelled, and holds up nobody", async () => {
  const [running, waiting] = [new AbortController(), new AbortController()];
  const messages = [];
  const first = pool.run(slow, { signal: running.signal });
  const second = pool.run(slow, { signal: waiting.signal, onProgress: ({ message }) => messages.push(message) });
  const third = runQuick();
  waiting.abort();
  await assert.rejects(second, { kind: "cancelled" });
  running.abort();
  await assert.rejects(first, { kind: "cancelled" });
  await third;
  assert.deepEqual(messages, ["Waiting for other jobs"]);
});

it("a worker that was killed while idle costs no job", async () => {
  await runQuick();
  process.kill(workersOf(process.pid)[0], "SIGKILL");
  await runQuick();
});

it("an exception in the progress handler ends its job, and only that", async () => {
  await assert.rejects(pool.run(slow, { onProgress: () => assert.fail("mine") }), /mine/);
  await runQuick();
});
