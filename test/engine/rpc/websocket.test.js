import assert from "node:assert/strict";
import { once } from "node:events";
import { after, afterEach, before, beforeEach, describe, it } from "node:test";
import { LIMITS } from "#schemas/limits";
import { OptimizeResult } from "#schemas/truss";
import { cuboid, stlFile, trianglesInStl } from "#test/meshes";
import { assertClose } from "#test/plan";
import { ARM, SLOW, TINY } from "#test/problems";
import { isAlive, until, workersOf } from "#test/processes";
import { connect, request, startEngine } from "#test/rpc";

const QUICK = { ...TINY.params, outputs: [] };

describe("an engine over WebSocket", () => {
  let engine;
  let client;
  before(async () => {
    engine = await startEngine();
  });
  beforeEach(async () => {
    client = await connect(engine);
  });
  afterEach(async () => {
    client.socket.terminate();
    const next = await connect(engine);
    assertClose((await next.call("truss.optimize", QUICK)).result.volume, TINY.volume);
    next.socket.terminate();
  });
  after(() => engine.child.kill());

  async function startSlowJob(id) {
    client.send(request(id, "truss.optimize", SLOW));
    await until(() => client.progressOf(id).some(({ message }) => message.includes("round")));
    return workersOf(engine.pid);
  }

  it("sends progress, then a result with its files", async () => {
    client.send(request("a", "truss.optimize", TINY.params));
    const { result } = await client.answerTo("a");
    OptimizeResult.parse(result);
    assert.deepEqual(Object.keys(result.files).sort(), ["report.html", "truss.3dm", "truss.stl"]);
    assert.ok(trianglesInStl(Buffer.from(result.files[result.solid.file], "base64")).length > 100);
    const fractions = client.progressOf("a").map(({ fraction }) => fraction);
    assert.deepEqual(
      fractions,
      fractions.toSorted((a, b) => a - b),
    );
    assert.deepEqual([fractions[0], fractions.at(-1)], [0, 1]);
  });

  it("makes only the files that are asked for", async () => {
    const { result } = await client.call("truss.optimize", { ...TINY.params, outputs: ["stl"] });
    assert.deepEqual([Object.keys(result.files), result.model, result.report], [["truss.stl"], undefined, undefined]);
  });

  it("takes files as content and results as plans, and reads no path", async () => {
    const { name, bytes } = await stlFile((M) => cuboid(M, ARM.domain.box));
    const withMesh = (mesh) => client.call("truss.optimize", { ...ARM, domain: { mesh }, outputs: ["stl"] });
    const { result } = await withMesh({ name, base64: Buffer.from(bytes).toString("base64") });
    assertClose((await client.call("truss.orient", { plan: result, outputs: [] })).result.volume, 4133.3333);
    const { error } = await withMesh({ file: "package.json" });
    assert.deepEqual([error.code, error.data.path], [-32602, "domain.mesh"]);
    assert.match(error.message, /reads no paths/);
  });

  it("describes itself, with no path among the forms of a file", async () => {
    const { result } = await client.call("rpc.discover");
    assert.deepEqual([result.openrpc, result.info.version], ["1.3.2", engine.version]);
    const params = result.methods.find(({ name }) => name === "truss.optimize").params;
    assert.equal(params.find(({ name }) => name === "solver").schema.default, "highs");
    const forms = params.find(({ name }) => name === "domain").schema.properties.mesh.anyOf;
    assert.deepEqual(
      forms.map(({ required }) => required),
      [["name", "base64"]],
    );
  });

  it("gives each kind of failure its code", async () => {
    const errorOf = async (method, params) => (await client.call(method, params)).error;
    const mistyped = await errorOf("truss.optimize", { ...QUICK, material: { tension: "a", compression: 1 } });
    assert.deepEqual([mistyped.code, mistyped.data], [-32602, { kind: "badInput", path: "material.tension" }]);
    assert.equal((await errorOf("truss.optimize", [1])).code, -32602);
    assert.equal((await errorOf("truss.optimize", { ...QUICK, supports: [{ at: [0, 0, 0] }] })).code, -32001);
    const unknown = await errorOf("truss.optimise", {});
    assert.equal(unknown.code, -32601);
    assert.match(unknown.message, /Did you mean "truss\.optimize"/);
  });

  it("answers broken messages, and goes on", async () => {
    const broken = [
      '{"jsonrpc": "2.0", ',
      "null",
      "[]",
      "7",
      '{"id": 1}',
      '{"jsonrpc": "2.0", "id": {}, "method": "x"}',
    ];
    for (const text of broken) client.send(text);
    await until(() => client.received.length === broken.length);
    assert.deepEqual(
      client.received.map(({ error }) => error.code).sort(),
      [-32600, -32600, -32600, -32600, -32600, -32700],
    );
    assert.ok((await client.call("rpc.discover")).result);
  });

  it("answers a batch with a batch, and a notification with nothing", async () => {
    client.send(request(undefined, "truss.optimize", QUICK));
    client.send(request(undefined, "$/cancel", { id: "nobody" }));
    client.send([request(1, "truss.optimize", QUICK), null, request(undefined, "unknown")]);
    const [first, second, ...rest] = await until(() => client.received.find(Array.isArray));
    assert.deepEqual([first.id, second.error.code, rest], [1, -32600, []]);
    assert.deepEqual(
      client.received.filter((message) => "id" in message),
      [],
    );
  });

  it("says why it drops a client that sends too much", async () => {
    const header = Buffer.from([0x81, 0xff, 0, 0, 0, 0, 0, 0, 0, 0]);
    header.writeUInt32BE(LIMITS.messageBytes.value + 1, 6);
    client.socket._socket.write(header);
    assert.equal((await once(client.socket, "close"))[0], 1009);
    assert.match(client.received[0].error.message, /larger than the limit of 256 MiB/);
  });

  it("refuses a wrong token, no token, and a web page", async () => {
    await assert.rejects(connect({ ...engine, token: "wrong" }), /401/);
    await assert.rejects(connect(engine, {}), /401/);
    await assert.rejects(connect(engine, { Authorization: `Bearer ${engine.token}`, Origin: "null" }), /403/);
  });

  it("serves others during a long job, and cancels only that job", async () => {
    await startSlowJob(1);
    const other = await connect(engine);
    other.send(request(undefined, "$/cancel", { id: 1 }));
    assertClose((await other.call("truss.optimize", QUICK)).result.volume, TINY.volume);
    other.socket.terminate();
    assert.ok(!client.received.some(({ id }) => id === 1));
    client.send(request(undefined, "$/cancel", { id: 1 }));
    assert.equal((await client.answerTo(1)).error.code, -32800);
  });

  it("refuses the id of a running job", async () => {
    await startSlowJob(1);
    client.send(request(1, "truss.optimize", QUICK));
    assert.equal((await client.answerTo(1)).error.code, -32600);
  });

  it("stops the job of a client that vanishes", async () => {
    const workers = await startSlowJob(1);
    client.socket.terminate();
    await until(() => !workers.every(isAlive));
  });

  it("reports a killed worker", async () => {
    for (const pid of await startSlowJob(1)) process.kill(pid, "SIGKILL");
    const { error } = await client.answerTo(1);
    assert.equal(error.code, -32603);
    assert.match(error.message, /stopped \(SIGKILL\).*try again/);
  });
});
