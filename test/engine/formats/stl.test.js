import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { readStl } from "#engine/formats/stl";
import { trianglesOf, weld } from "#engine/geometry/mesh";
import { cuboid, stlFile, trianglesInStl } from "#test/meshes";
import { box } from "#test/problems";
import { seeded, seeds } from "#test/random";

const { bytes: binary } = await stlFile((M) => cuboid(M, box([-1.5, 0, 0], [2, 3, 4.25])));
const read = (bytes) => readStl({ name: "part.stl", bytes: Buffer.from(bytes) });
const facets = trianglesInStl(binary).map(
  (corners) =>
    `facet normal 0 0 0\n outer loop\n${corners.map((c) => `  vertex ${c.join(" ")}\n`).join("")} endloop\nendfacet\n`,
);
const ascii = `solid part\n${facets.join("")}endsolid part\n`;

describe("one mesh, saved many ways", () => {
  const forms = {
    ASCII: ascii,
    "upper case with CRLF": ascii.toUpperCase().replaceAll("\n", "\r\n"),
    "a byte-order mark": `\uFEFF${ascii}`,
    "UTF-16": Buffer.from(`\uFEFF${ascii}`, "utf16le"),
    "two solids, named to confuse": ` solid vertex of pièce\n${facets.slice(0, 5).join("")}endsolid\nsolid b\n${facets.slice(5).join("")}endsolid`,
    exponents: ascii.replaceAll("4.25", "+4.250000e+000"),
    'binary that starts with "solid"': Buffer.concat([Buffer.from("solid part".padEnd(80)), binary.subarray(80)]),
    "binary with a header of zeros": Buffer.concat([Buffer.alloc(80), binary.subarray(80)]),
    "binary with a header in UTF-16": Buffer.concat([
      Buffer.from("solid part".padEnd(40), "utf16le"),
      binary.subarray(80),
    ]),
    "binary with a trailing byte": Buffer.concat([binary, Buffer.from("\n")]),
  };
  it("has its corners merged", () =>
    assert.deepEqual([read(binary).positions.length, read(binary).triangles.length], [24, 36]));
  for (const [name, bytes] of Object.entries(forms)) it(name, () => assert.deepEqual(read(bytes), read(binary)));
});

describe("a damaged file is refused with the cause", () => {
  const cases = [
    [/holds no triangles/, ""],
    [/holds no triangles/, "<html>Not found</html>"],
    [/cut short.*12 triangles.*room for 4/, binary.subarray(0, 300)],
    [/middle of a triangle/, ascii.slice(0, ascii.lastIndexOf("vertex"))],
    [/line 4: "-1,5" has a decimal comma/, ascii.replaceAll(".", ",")],
    [/not a usable number/, Buffer.from(binary).fill(0xff, 96, 100)],
  ];
  for (const [message, bytes] of cases)
    it(message.source, () => assert.throws(() => read(bytes), { kind: "badInput", message }));

  it("or read, wherever it is cut or corrupted", () => {
    const { whole, pick } = seeded(1);
    for (const _ of seeds(500)) {
      const bytes = Buffer.from(pick([binary, ascii]));
      bytes[whole(0, bytes.length - 1)] = whole(0, 255);
      try {
        assert.ok(read(bytes.subarray(0, pick([undefined, whole(0, bytes.length)]))).positions.every(Number.isFinite));
      } catch (error) {
        assert.equal(error.kind, "badInput", error.stack);
      }
    }
  });
});

it("welding agrees with a table of corners by their text", () => {
  const { pick } = seeded(3);
  const corners = Array.from({ length: 9 * 500 }, () => pick([0, -0, 1, -1, 0.1, 1e9]));
  const triangles = Array.from({ length: 500 }, (_, t) =>
    [0, 3, 6].map((k) => String(corners.slice(9 * t + k, 9 * t + k + 3))),
  );
  const expected = triangles.filter((triangle) => new Set(triangle).size === 3);
  const mesh = weld(corners);
  assert.deepEqual(
    [...trianglesOf(mesh)].map((triangle) => triangle.map(String)),
    expected,
  );
  assert.equal(mesh.positions.length / 3, new Set(expected.flat()).size);
});
