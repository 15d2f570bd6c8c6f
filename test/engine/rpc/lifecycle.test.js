import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { it } from "node:test";
import { setTimeout } from "node:timers/promises";
import { SLOW } from "#test/problems";
import { isAlive, scratch, until, workersOf } from "#test/processes";
import { connect, recordIn, request, serveIn, startEngine } from "#test/rpc";

async function assertServesThenStop(engine) {
  assert.ok((await (await connect(engine)).call("rpc.discover")).result);
  engine.child.kill();
  assert.equal((await engine.ended).code, 0);
}

it("engine.json is private, names the engine, and goes when it stops", async () => {
  const engine = await startEngine(join(scratch(), "not", "yet"));
  assert.equal(statSync(join(engine.home, "engine.json")).mode & 0o777, 0o600);
  assert.deepEqual(Object.keys(recordIn(engine.home)), ["url", "token", "pid", "version"]);
  assert.equal(engine.pid, engine.child.pid);
  assert.match(engine.url, /^ws:\/\/127\.0\.0\.1:/);
  await assertServesThenStop(engine);
  assert.deepEqual(readdirSync(engine.home), []);
});

it("of engines started together over a stale file, exactly one stays", async () => {
  const dead = await startEngine();
  dead.child.kill("SIGKILL");
  await dead.ended;
  const engines = [1, 2, 3, 4].map(() => serveIn(dead.home));
  const running = () => engines.filter(({ child }) => child.exitCode === null);
  await until(() => engines.every(({ printed }) => printed.stderr) && running().length === 1);
  assert.equal(
    engines.filter(({ printed, child }) => /already running/.test(printed.stderr) && child.exitCode === 0).length,
    3,
  );
  assert.equal(recordIn(dead.home).pid, running()[0].child.pid);
  await assertServesThenStop({ ...running()[0], ...recordIn(dead.home) });
});

it("a damaged engine.json and an abandoned lock are replaced", async () => {
  const home = scratch();
  writeFileSync(join(home, "engine.json"), '{"url": "ws://127.0');
  mkdirSync(join(home, "engine.json.lock"));
  utimesSync(join(home, "engine.json.lock"), 0, 0);
  await assertServesThenStop(await startEngine(home));
});

it("a stale file whose port and process id are another program's is replaced", async () => {
  const stranger = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
  await once(stranger, "listening");
  const [home, { port }] = [scratch(), stranger.address()];
  writeFileSync(
    join(home, "engine.json"),
    JSON.stringify({ url: `ws://127.0.0.1:${port}`, token: "t", pid: process.pid, version: "0" }),
  );
  await assertServesThenStop(await startEngine(home));

  const { code, stderr } = await serveIn(home, "--port", String(port)).ended;
  assert.equal(code, 2);
  assert.match(stderr, /cannot listen on port \d+: address already in use/);
  stranger.close();
});

it("an engine exits when idle, and not while it has a client", async () => {
  const engine = await startEngine(scratch(), "--idle-exit", "2");
  const client = await connect(engine);
  await setTimeout(2500);
  assert.ok((await client.call("rpc.discover")).result);
  client.socket.close();
  assert.equal((await engine.ended).code, 0);
  assert.ok(!existsSync(join(engine.home, "engine.json")));
});

it("a busy worker does not outlive a killed engine", async () => {
  const engine = await startEngine();
  const client = await connect(engine);
  client.send(request(1, "truss.optimize", SLOW));
  await until(() => client.progressOf(1).some(({ message }) => message.includes("round")));
  const workers = workersOf(engine.pid);
  assert.equal(workers.length, 1);
  engine.child.kill("SIGKILL");
  await until(() => !workers.some(isAlive));
});
