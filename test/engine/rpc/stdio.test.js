import assert from "node:assert/strict";
import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { it } from "node:test";
import { serveStreams } from "#engine/rpc/stdio";
import { assertClose } from "#test/plan";
import { SLOW, TINY } from "#test/problems";
import { isAlive, layerwright, until, workersOf } from "#test/processes";
import { request } from "#test/rpc";

const line = (...parts) => `${JSON.stringify(request(...parts))}\n`;
const answersIn = (output) =>
  output
    .trim()
    .split("\n")
    .map((one) => JSON.parse(one))
    .filter((message) => "id" in message);

async function exchange(input, chunkSize, limit) {
  const bytes = Buffer.from(input);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, i) =>
    bytes.subarray(i * chunkSize, (i + 1) * chunkSize),
  );
  const output = new PassThrough();
  await serveStreams(Readable.from(chunks), output, limit);
  return answersIn(await text(output.end()));
}

for (const chunkSize of [1, 7, 1e6]) {
  it(`lines are framed in chunks of ${chunkSize}, and an oversized one is skipped`, async () => {
    const input = `\uFEFF${line("é", "a").replace("\n", "\r\n")}\n${"x".repeat(500)}\n{broken\n${line(2, "b").trim()}`;
    const answers = await exchange(input, chunkSize, 200);
    assert.deepEqual(answers.map(({ id, error }) => `${id} ${error.code}`).sort(), [
      "2 -32601",
      "null -32600",
      "null -32700",
      "é -32601",
    ]);
  });
}

it("a result past the limit becomes an error that says to ask for less", async () => {
  const [{ error }] = await exchange(line(1, "truss.optimize", TINY.params), 1e6, 5000);
  assert.match(error.message, /larger than the limit of 5,000 bytes\. Ask for fewer files/);
});

it("a piped request is answered, with nothing else on stdout", async () => {
  const { child, ended } = layerwright(["serve", "--stdio"]);
  child.stdin.end(line(1, "truss.optimize", { ...TINY.params, solver: "glpk" }));
  const { code, stdout } = await ended;
  assert.equal(code, 0);
  assertClose(answersIn(stdout)[0].result.volume, TINY.volume);
});

it("the job of a client that stops reading is cancelled", async () => {
  const { child, printed, ended } = layerwright(["serve", "--stdio"]);
  child.stdin.write(line(1, "truss.optimize", SLOW));
  await until(() => printed.stdout.includes("round"));
  const [worker] = workersOf(child.pid);
  child.stdout.destroy();
  await until(() => !isAlive(worker));
  assert.deepEqual([(await ended).code, printed.stderr], [0, ""]);
});
