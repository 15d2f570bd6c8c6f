import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { applySetting } from "#engine/cli/job-file";
import { progressDisplay } from "#engine/cli/terminal";
import { cuboid, stlFile } from "#test/meshes";
import { assertClose } from "#test/plan";
import { ARM, SLOW, TINY } from "#test/problems";
import { isAlive, layerwright, scratch, until, workersOf } from "#test/processes";
import { outputsIn } from "#test/savers";

function folderWith(params, method = "truss.optimize") {
  const cwd = scratch();
  writeFileSync(join(cwd, "job.json"), JSON.stringify({ method, params }));
  return cwd;
}

const resultIn = (...path) => JSON.parse(readFileSync(join(...path, "result.json")));

it("a job writes its result and files, and says where", async () => {
  const cwd = folderWith(TINY.params);
  const { code, stdout, stderr } = await layerwright(["run", "job.json"], { cwd }).ended;
  assert.equal(code, 0);
  assert.deepEqual(outputsIn(join(cwd, "out/job")), ["report.html", "result.json", "truss.3dm", "truss.stl"]);
  assertClose(resultIn(cwd, "out/job").volume, TINY.volume);
  assert.match(stdout, /^Volume +200 mm³\n.*out\/job\/report\.html\n$/s);
  assert.match(stderr, /100% Done/);
});

it("files are relative to the job, and --set changes params", async () => {
  const cwd = scratch();
  mkdirSync(join(cwd, "jobs"));
  writeFileSync(
    join(cwd, "jobs/job.json"),
    JSON.stringify({ method: "truss.optimize", params: { ...ARM, domain: {} } }),
  );
  writeFileSync(join(cwd, "jobs/my arm.stl"), (await stlFile((M) => cuboid(M, ARM.domain.box))).bytes);
  const settings = ["domain.mesh.file=my arm.stl", "loadCases[0][0].force.2=-3000", "outputs=[]"].flatMap((one) => [
    "--set",
    one,
  ]);
  const { code, stdout } = await layerwright(["run", "jobs/job.json", "-q", "-o", "o", ...settings], { cwd }).ended;
  assert.deepEqual([code, stdout, outputsIn(join(cwd, "o"))], [0, "", ["result.json"]]);
  assertClose(resultIn(cwd, "o").volume, 12400);
});

describe("a failure gives its exit code and a message, with no stack trace and no output", () => {
  const cases = [
    [2, /jointcost: unknown key\. Did you mean "jointCost"/, ["job.json", "--set", "jointcost=1"]],
    [2, /outside the domain/, ["job.json", "--set", "loadCases.0.0.at=[99,0,0]"]],
    [1, /mechanism/, ["job.json", "--set", "supports.0.fix=x"]],
    [2, /cannot read .*other\.json: no such file/, ["other.json"]],
    [2, /is a folder/, ["."]],
    [2, /--set nonsense: expected path/, ["job.json", "--set", "nonsense"]],
    [2, /job\.json is a file\. Choose another output folder/, ["job.json", "-o", "job.json/out"]],
    [2, /unknown option '--fast'/, ["job.json", "--fast"]],
    [2, /\uFFFD\[2J: unknown key/, ["job.json", "--set", "\x1b[2J=1"]],
  ];
  for (const [expected, message, args] of cases) {
    it(message.source, async () => {
      const cwd = folderWith(TINY.params);
      const { code, stdout, stderr } = await layerwright(["run", ...args], { cwd }).ended;
      assert.deepEqual([code, stdout, readdirSync(cwd)], [expected, "", ["job.json"]]);
      assert.match(stderr, message);
      assert.doesNotMatch(stderr, /^\s+at /m);
    });
  }
});

it("a job is finished although nobody reads its progress", async () => {
  const cwd = folderWith(TINY.params);
  const { child, ended } = layerwright(["run", "job.json"], { cwd });
  child.stderr.destroy();
  assert.equal((await ended).code, 0);
  assertClose(resultIn(cwd, "out/job").volume, TINY.volume);
});

it("a job does not overwrite the plan that it reads", async () => {
  const cwd = folderWith({ plan: { file: "result.json" }, outputs: [] }, "truss.orient");
  const plan = {
    nodes: [
      [0, 0, 0],
      [1, 0, 1],
    ],
    members: [{ nodes: [0, 1], area: 1 }],
  };
  writeFileSync(join(cwd, "result.json"), JSON.stringify(plan));
  const { code, stderr } = await layerwright(["run", "job.json", "-o", "."], { cwd }).ended;
  assert.deepEqual([code, resultIn(cwd)], [2, plan]);
  assert.match(stderr, /would overwrite/);
});

it("Ctrl-C stops the job and its worker, and writes nothing", async () => {
  const cwd = folderWith(SLOW);
  const { child, printed, ended } = layerwright(["run", "job.json"], { cwd, detached: true });
  await until(() => printed.stderr.includes("round"));
  const [worker] = workersOf(child.pid);
  process.kill(-child.pid, "SIGINT");
  const { code, stderr } = await ended;
  assert.deepEqual([code, readdirSync(cwd), isAlive(worker)], [130, ["job.json"], false]);
  assert.match(stderr, /Cancelled; nothing was written/);
});

it("help lists the methods with examples, and a method's fields with units and defaults", async () => {
  assert.match((await layerwright(["--help"]).ended).stdout, /truss\.orient.*Examples:\n {2}layerwright example/s);
  assert.match((await layerwright(["help", "run"]).ended).stdout, /--set.*Exit codes/s);
  assert.match(
    (await layerwright(["help", "truss.orient"]).ended).stdout,
    /printing\.maxTurn {2}\(number, 0 to 180; °; default 30\)/,
  );
  assert.match((await layerwright(["help", "truss.orint"]).ended).stderr, /Did you mean "truss\.orient"/);
});

it("on a terminal, the bar is redrawn in place within the width, and then erased", () => {
  process.env.TERM = "xterm";
  const written = [];
  const display = progressDisplay({ isTTY: true, columns: 36, write: (text) => written.push(text) });
  display.show({ fraction: 0.5, message: "Layout, round 1" });
  display.finish();
  assert.deepEqual(written, [`\r\x1b[K${"█".repeat(12)}${"░".repeat(12)}  50% Layou`, "\r\x1b[K"]);
});

describe("--set", () => {
  const applied = (setting) => {
    const params = { a: { b: 1 }, list: [1] };
    applySetting(params, setting);
    return params;
  };
  it("makes what is missing", () => assert.deepEqual(applied("c.d[0].e=true").c, { d: [{ e: true }] }));
  it("keeps text that is not JSON", () => assert.equal(applied("a.b=x=y z").a.b, "x=y z"));
  it("unsets with null", () => assert.equal(applied("a.b=null").a.b, undefined));
  it("builds anew on a field that it has unset", () => {
    const params = applied("a=null");
    applySetting(params, "a.c=2");
    assert.deepEqual(params.a, { c: 2 });
  });
  it("says to leave out params", () => assert.throws(() => applied("params.a=1"), /leave that word out/));
  it("appends to a list", () => assert.deepEqual(applied("list.1=[2]").list, [1, [2]]));
  it("leaves no hole in a list", () => assert.throws(() => applied("list.5=2"), /list is a list of 1 item/));
  it("does not go into a number", () => assert.throws(() => applied("a.b.c=2"), /a\.b is a single value/));
  it("cannot reach a prototype", () => assert.equal(applied("__proto__.spoilt=1").spoilt, undefined));
});
