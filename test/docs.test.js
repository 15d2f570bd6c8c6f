import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { it } from "node:test";
import { referencePage } from "#engine/describe/reference";
import { elbow } from "#test/drawn-toolpaths";
import { plan, reorder } from "#test/plan";
import { ROOT, scratch, start } from "#test/processes";
import { block, slice } from "#test/slicer";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const exampleIn = (path, language) => read(path).split(`\`\`\`${language}\n`)[1].split("```")[0];

async function assertSucceeds({ ended }) {
  const { code, stderr } = await ended;
  assert.equal(code, 0, stderr);
}

it("the reference is what the schemas say; `npm run docs` rewrites it", () => {
  assert.equal(read("docs/reference.md"), referencePage());
});

it("every link between the pages leads to a file, and to a heading in it", () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
  for (const page of pages.filter((name) => name.endsWith(".md"))) {
    for (const [link, file, anchor] of read(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)) {
      if (file.startsWith("https:")) continue;
      const target = file ? join(dirname(page), file) : page;
      assert.ok(existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor)), `${page}: ${link}`);
    }
  }
});

it("the machine file in the docs is a machine", async () => {
  const machine = { name: "ours.json", bytes: Buffer.from(exampleIn("docs/machines.md", "jsonc")) };
  const { result } = await plan("toolpath.post", { toolpath: elbow({ layers: 8, bend: 0.4 }), machine });
  assert.equal(result.machine.table.height, 31.2);
});

it("the library's example runs, and its program ends by itself", async () => {
  const cwd = scratch();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/layerwright"));
  await assertSucceeds(
    start(process.execPath, ["--input-type=module", "--eval", exampleIn("docs/jobs.md", "js")], { cwd }),
  );
  assert.ok(existsSync(join(cwd, "out/cantilever/report.html")));
});

it("the hand-written truss prints whole", async () => {
  const { method, params } = JSON.parse(exampleIn("docs/truss.md", "json"));
  assert.equal((await plan(method, params)).result.printableShare, 1);
});

it("the porous design in the docs is stiffer than plain infill", async () => {
  const { method, params } = JSON.parse(exampleIn("docs/porous.md", "json"));
  const [own, ...others] = (await plan(method, params)).result.stiffness.map(({ compliance }) => compliance[0]);
  assert.ok(own < Math.min(...others));
});

it("the build plan in the docs is sound", async () => {
  const { result } = await plan("toolpath.slice", { plan: JSON.parse(exampleIn("docs/build-plans.md", "json")) });
  assert.deepEqual([result.faults, result.warnings], [[], []]);
  assert.ok(result.largestTilt > 10);
});

it("the head in the docs is a head", async () => {
  const sliced = slice([block(0, 0, 9, 9, 5), block(90, 0, 9, 9, 5)]);
  assert.ok((await reorder(sliced, { head: JSON.parse(exampleIn("docs/multipart.md", "json")) })).result.changed);
});
