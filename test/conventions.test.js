// The conventions of docs/architecture.md that Biome has no rule for, and a check that its import rules bite.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { it } from "node:test";
import { ROOT, scratch } from "#test/processes";

/** The text of each source file, by its path. */
const SOURCES = Object.fromEntries(
  ["engine", "schemas"]
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => path.endsWith(".ts"))
    .map((path) => [path, readFileSync(join(ROOT, path), "utf8")]),
);

const packedConstants = (sources) =>
  Object.entries(sources).flatMap(([path, text]) =>
    [...text.matchAll(/^(?:export )?const \[[^=]*|^ +const \[\s*[A-Z][A-Z_\d]+,[^=]*/gm)].map(
      ([found]) => `${path}: ${found.trim()}`,
    ),
  );

function typesDeclaredTwice(sources) {
  const places = new Map();
  const declaration = /^ *(?:export )?(?:declare |abstract )?(?:type (\w+)(?=<| =)|(?:interface|class|enum) (\w+))/gm;
  for (const [path, text] of Object.entries(sources))
    for (const [, alias, name = alias] of text.matchAll(declaration))
      places.set(name, [...(places.get(name) ?? []), path]);
  return [...places].filter(([, paths]) => paths.length > 1).map(([name, paths]) => `${name}: ${paths.join(", ")}`);
}

it("each constant has a line of its own", () => assert.deepEqual(packedConstants(SOURCES), []));

it("a type's name has one meaning", () => assert.deepEqual(typesDeclaredTwice(SOURCES), []));

it("those checks find planted faults, and pass what only looks like one", () => {
  const packed = ["const [A, B] = [1, 2];", "export const [\n  A,\n  B,\n] = list;", "  const [LOW, HIGH] = [1, 2];"];
  for (const text of packed) assert.equal(packedConstants({ a: text }).length, 1, text);
  assert.deepEqual(packedConstants({ a: "const PAIR = [1, 2];\n  const [x, y] = point;" }), []);

  for (const text of ["type Run = 1;", "export type Run<T> = T;", "interface Run {}", "export abstract class Run {}"])
    assert.deepEqual(typesDeclaredTwice({ a: "export class Run {}", b: text }), ["Run: a, b"], text);
  const schema = "export const Run = z.object({});\nexport type Run = z.infer<typeof Run>;";
  assert.deepEqual(typesDeclaredTwice({ a: schema, b: 'import {\n  type Run,\n} from "./a.js";' }), []);
});

/** A file of each layer, from the top. Those in one row are apart, and know nothing of each other. */
const LAYERS = [
  ["engine/cli/a"],
  ["engine/rpc/a"],
  ["engine/jobs/a"],
  ["engine/methods"],
  ["truss/a", "sequence/a", "decompose/a", "multipart/a", "porous/a", "toolpath/slice"].map((path) => `engine/${path}`),
  ["engine/migrations/a"],
  ["engine/fabrication/toolpath/a"],
  ["engine/formats/a", "engine/report/a"],
  ["engine/fabrication/timing/a"],
  ["engine/geometry/a"],
  ["engine/core/a"],
  ["schemas/a"],
];
const TABLE = "engine/methods";
const PLANNERS = LAYERS[4];

it("Biome refuses each import that points up or across, and one of a planner by anything but the table", () => {
  const folder = scratch();
  const config = JSON.parse(readFileSync(join(ROOT, "biome.json"), "utf8"));
  writeFileSync(join(folder, "biome.json"), JSON.stringify({ overrides: config.overrides }));
  const files = LAYERS.flat();
  const layerOf = (file) => LAYERS.findIndex((layer) => layer.includes(file));
  const expected = [];
  for (const from of files.filter((file) => file !== TABLE)) {
    const lines = files.map((to) =>
      `import "./${posix.relative(posix.dirname(from), to)}.js";`.replace("./../", "../"),
    );
    mkdirSync(dirname(join(folder, from)), { recursive: true });
    writeFileSync(join(folder, `${from}.ts`), lines.join("\n"));
    const refused = files.filter((to) => to !== from && (layerOf(to) <= layerOf(from) || PLANNERS.includes(to)));
    expected.push(...refused.map((to) => `${from} -> ${to}`));
  }
  const biome = join(ROOT, "node_modules/@biomejs/biome/bin/biome");
  const flags = ["lint", "--reporter=github", "--max-diagnostics=none"];
  const { stdout } = spawnSync(process.execPath, [biome, ...flags], { cwd: folder, encoding: "utf8" });
  const found = [...stdout.matchAll(/noRestrictedImports,file=[^,]*?((?:engine|schemas)\/[\w/]+)\.ts,line=(\d+)/g)];
  assert.deepEqual(found.map(([, from, line]) => `${from} -> ${files[line - 1]}`).sort(), expected.sort());
});
