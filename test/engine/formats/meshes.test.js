import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Scanner } from "#engine/formats/mesh/scanner";
import { readClosedMesh } from "#engine/formats/meshes";
import { boundsOfMesh, forEachNormal } from "#engine/geometry/mesh";
import {
  asciiStl,
  BRICK_FACES,
  binaryStl,
  brick,
  meshXml,
  modelXml,
  obj,
  plain3mf,
  rhinoFile,
  soupOf,
  threeMf,
  torus,
} from "#test/mesh-files";
import { assertClose } from "#test/plan";
import { seeded, seeds } from "#test/random";

const read = (name, content, options) => readClosedMesh({ name, bytes: Buffer.from(content) }, options);
const BRICK = brick([10, 20, 30.5], [-1.5, 0, 0]);
const [SOUP, VOLUME] = [soupOf(BRICK), 6100];
const [ASCII, BINARY, OBJ] = [asciiStl(SOUP), binaryStl(SOUP), obj(BRICK)];
const OBJECT = `<object id="1" name="brick">${meshXml(BRICK)}</object>`;
const RHINO = await rhinoFile(({ file, meshOf, named }) => file.objects().add(meshOf(BRICK), named({})));
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const quads = (word) => BRICK_FACES.map((face) => `f ${face.map(word).join(" ")}\n`).join("");
const VERTICES = obj({ ...BRICK, faces: [] });

describe("one brick, saved many ways, needs no repair", () => {
  for (const [name, content] of Object.entries({
    "ascii.stl": ASCII,
    "upper case with CRLF.STL": ASCII.toUpperCase().replaceAll("\n", "\r\n"),
    "bare CR.stl": ASCII.replaceAll("\n", "\r"),
    "one line.stl": ASCII.replaceAll("\n", " "),
    "byte-order mark.stl": `\uFEFF${ASCII}`,
    "UTF-16.stl": utf16(ASCII),
    "patches named to confuse.stl": ` ${asciiStl(SOUP.slice(0, 5), "vertex of pièce")}${asciiStl(SOUP.slice(5))}`,
    "exponents.stl": ASCII.replaceAll("30.5", "+3.050000e+001"),
    "binary that starts with solid.stl": binaryStl(SOUP, "solid part".padEnd(80)),
    "binary with a trailing byte.stl": Buffer.concat([BINARY, Buffer.from("\n")]),
    "binary with no count.stl": Buffer.from(BINARY).fill(0, 80, 84),
    "no extension": BINARY,
    "plain.OBJ": OBJ,
    "UTF-16.obj": utf16(OBJ),
    "obj by another name.txt": OBJ,
    "quads and negative indices.obj": VERTICES + quads((corner) => `${corner - 8}/1/-1`),
    "colours and comments.obj": `mtllib gone.mtl\n# é \\ x\n${VERTICES.replaceAll("\n", " 1 0 0\r\n")}usemtl\n${quads((corner) => corner + 1).replaceAll("\n", " # f\n")}l 1 2`,
    "continued lines.obj": VERTICES + quads((corner) => `${corner + 1}\\\r\n`).replaceAll("\\\r\n\n", "\n"),
    "groups as patches.obj": VERTICES + quads((corner) => corner + 1).replace(/^f/gm, (_, at) => `g side${at}\nf`),
    "plain.3MF": plain3mf(BRICK),
    "3mf by another name.stl": plain3mf(BRICK),
    "unusual XML.3mf": threeMf(
      modelXml(
        OBJECT.replace(
          /<vertex (x=".*?") (.*?)\/>/,
          '<!-- > <vertex x="9" y="9" z="9"/> --><vertex\n$2 $1></vertex>',
        ).replace('v1="0"', "v1='0'"),
      ),
    ),
    "UTF-16.3mf": threeMf(utf16(modelXml(OBJECT))),
    "plain.3dm": RHINO,
  })) {
    it(name, async () => {
      const { mesh, volume, warnings } = await read(name, content);
      assertClose(volume, VOLUME, 1e-12);
      assert.deepEqual(
        [boundsOfMesh(mesh), mesh.triangles.length, warnings],
        [{ min: [-1.5, 0, 0], max: [8.5, 20, 30.5] }, 36, []],
      );
    });
  }
});

it("numbers are read exactly as JavaScript reads them", () => {
  const { between, whole, pick } = seeded(1);
  const words = seeds(3000).map(() =>
    (between(-1, 1) * 10 ** whole(-30, 12))[pick(["toFixed", "toExponential", "toPrecision"])](whole(1, 18)),
  );
  const scanner = new Scanner({ name: "", bytes: Buffer.from(words.join(" ")) });
  for (const word of words) assert.equal(scanner.nextWord() && scanner.number(), Number(word));
});

it("an OBJ's hollow polygons are filled without reaching outside", async () => {
  for (const [ring, area] of [
    [
      [
        [9, 3],
        [3, 3],
        [3, 9],
        [0, 9],
        [0, 0],
        [5, 0],
        [9, 0],
      ],
      45,
    ],
    [
      [
        [0, 0],
        [10, 8],
        [20, 0],
        [10, 12],
      ],
      40,
    ],
  ]) {
    const n = ring.length;
    const sides = seeds(n).map((i) => [i, (i + 1) % n, n + ((i + 1) % n), n + i]);
    const prism = {
      points: [0, 10].flatMap((z) => ring.map((point) => [...point, z])),
      faces: [seeds(n).reverse(), seeds(n).map((i) => n + i), ...sides],
    };
    const { mesh, volume, repairs } = await read("prism.obj", obj(prism));
    let flat = 0;
    forEachNormal(mesh, (_x, _y, z) => {
      flat += Math.abs(z) / 2;
    });
    assert.deepEqual([volume, flat, repairs], [10 * area, 2 * area, []]);
  }
});

it("units come from the file or the options, and a suspect size is pointed out", async () => {
  assertClose((await read("a.3mf", threeMf(modelXml(OBJECT, undefined, "inch")))).volume, VOLUME * 25.4 ** 3);
  const inCm = await rhinoFile(
    ({ file, meshOf, named }) => file.objects().add(meshOf(BRICK), named({})),
    "Centimeters",
  );
  assertClose((await read("a.3dm", inCm)).volume, VOLUME * 1e3);
  assert.match((await read("a.3dm", inCm, { unit: "mm" })).warnings[0], /says that its unit is cm, but was read in mm/);
  const small = obj(brick([0.04, 0.02, 0.01]));
  assert.match((await read("a.obj", small)).warnings[0], /"m" makes it 40 mm/);
  assert.match((await read("a.obj", obj(brick([2, 1, 1])))).warnings[0], /"inch" makes it 50.8 mm\.$/);
  const scaled = await read("a.obj", small, { unit: "m" });
  assertClose(scaled.volume, 8000);
  assert.deepEqual(scaled.warnings, []);
});

it("each up axis is turned to +Z, and never mirrored", async () => {
  for (const [i, up] of ["x", "y", "z", "-x", "-y", "-z"].entries()) {
    const { mesh, repairs } = await read("a.obj", obj(brick([10, 20, 30])), { up });
    const { min, max } = boundsOfMesh(mesh);
    assert.deepEqual([i < 3 ? max[2] : -min[2], repairs], [10 * ((i % 3) + 1), []]);
  }
});

it("one object is picked by name or number, in every format", async () => {
  const small = brick([10, 10, 10], [50, 0, 0]);
  const files = {
    "a.stl": asciiStl(SOUP, "big") + asciiStl(soupOf(small), "pièce 2"),
    "a.obj": `o big\n${OBJ}o pièce 2\n${obj(small, 9)}`,
    "a.3mf": threeMf(
      modelXml(
        `${OBJECT}<object id="2" name="pi&#232;ce 2">${meshXml(small)}</object>`,
        '<item objectid="1"/><item objectid="2"/>',
      ),
    ),
    "a.3dm": await rhinoFile(({ file, meshOf, named }) => {
      file.objects().add(meshOf(BRICK), named({}));
      file.objects().add(meshOf(small), named({ name: "pièce 2" }));
      file.objects().add(meshOf(brick([5, 5, 5], [90, 0, 0])), named({ visible: false }));
    }),
  };
  for (const [name, content] of Object.entries(files)) {
    for (const [object, volume] of [
      [undefined, 7100],
      [0, VOLUME],
      ["1", 1000],
      ["pièce 2".normalize("NFD"), 1000],
    ]) {
      assertClose((await read(name, content, { object })).volume, volume);
    }
    await assert.rejects(
      read(name, content, { object: "piece 2" }),
      /has no object "piece 2"\. It has 2 objects.*Did you mean "pièce 2"/,
    );
  }
});

it("3MF components nest, mirror, and come from other parts with the same ids", async () => {
  const part = (mesh) => modelXml(`<object id="1">${meshXml(mesh)}</object>`, "");
  const resources = `<object id="1"><components><component p:path="/3D/A%20b.model" objectid="1" transform="-1 0 0 0 1 0 0 0 1 -5 0 0"/><component p:path="/3D/c.model" objectid="1"/></components></object>
    <object id="2"><components><component objectid="1" transform="2 0 0 0 1 0 0 0 1 0 0 100"/></components></object>`;
  const parts = { "3D/a b.model": part(brick([10, 10, 10])), "3D/c.model": part(brick()) };
  const { mesh, volume, repairs } = await read(
    "a.3mf",
    threeMf(modelXml(resources, '<item objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 0"/>'), parts),
  );
  assert.deepEqual([volume, repairs, boundsOfMesh(mesh)], [14000, [], { min: [-20, -30, 100], max: [0, 20, 130] }]);
});

it("a slicer's modifiers are left out, and its negative parts cut away", async () => {
  const pieces = [brick(), brick([50, 50, 50]), brick([2, 2, 99], [4, 4, -1])];
  const joined = {
    points: pieces.flatMap(({ points }) => points),
    faces: pieces.flatMap(({ faces }, i) => faces.map((face) => face.map((corner) => corner + 8 * i))),
  };
  const volumes = ["ModelPart", "ParameterModifier", "NegativeVolume"].map(
    (type, i) =>
      `<volume firstid="${12 * i}" lastid="${12 * i + 11}"><metadata key="volume_type" value="${type}"/></volume>`,
  );
  const prusa = threeMf(modelXml(`<object id="1">${meshXml(joined)}</object>`), {
    "Metadata/Slic3r_PE_model.config": `<config><object id="1">${volumes.join("")}</object></config>`,
  });
  const objects = pieces.map((mesh, i) => `<object id="${i + 2}">${meshXml(mesh)}</object>`).join("");
  const parts = ["normal_part", "modifier_part", "negative_part"].map(
    (type, i) => `<part id="${i + 2}" subtype="${type}"/>`,
  );
  const bambu = threeMf(
    modelXml(
      `${objects}<object id="1"><components>${[2, 3, 4].map((id) => `<component objectid="${id}"/>`).join("")}</components></object>`,
    ),
    {
      "Metadata/model_settings.config": `<config><object id="1">${parts.join("")}</object></config>`,
    },
  );
  for (const content of [prusa, bambu]) {
    const { volume, warnings } = await read("a.3mf", content);
    assertClose(volume, 6000 - 120);
    assert.deepEqual(warnings, ["In a.3mf, we left out 1 modifier or support volume."]);
  }
});

it("Rhino's blocks nest, an extrusion needs no cached mesh, and a closed Brep's is used whatever its gaps", async () => {
  const blocks = await rhinoFile(({ rhino, file, meshOf, named }) => {
    const define = (name, geometry) => {
      const table = file.instanceDefinitions();
      return table.get(
        table.add(
          name,
          "",
          "",
          "",
          [0, 0, 0],
          geometry,
          geometry.map(() => named({})),
        ),
      ).id;
    };
    const copy = (id, x) => new rhino.InstanceReference(id, rhino.Transform.translationXYZ(x, 0, 0));
    const inner = define("inner", [meshOf(brick())]);
    const outer = define("outer", [copy(inner, 0), copy(inner, 20)]);
    file.objects().add(copy(outer, 100), named({}));
  });
  const nested = await read("a.3dm", blocks);
  assert.deepEqual([nested.volume, boundsOfMesh(nested.mesh).max], [12000, [130, 20, 30]]);

  const pipe = await rhinoFile(({ rhino, file, named }) => {
    const extrusion = rhino.Extrusion.createWithPlane(
      new rhino.Circle(10).toNurbsCurve(),
      rhino.Plane.worldXY(),
      7,
      true,
    );
    const bore = new rhino.Circle(4).toNurbsCurve();
    bore.changeDimension(2);
    assert.ok(extrusion.addInnerProfile(bore));
    file.objects().add(extrusion, named({}));
  });
  assertClose((await read("a.3dm", pipe)).volume, Math.PI * 84 * 7, 1e-3);

  const brep = (isCached) =>
    rhinoFile(({ rhino, file, meshOf, named }) => {
      const box = rhino.Brep.createFromBoundingBox(new rhino.BoundingBox([0, 0, 0], [10, 20, 30]));
      for (const i of seeds(isCached ? 6 : 0))
        box
          .faces()
          .get(i)
          .setMesh(
            meshOf({ ...brick(), faces: brick().faces.slice(2 * (i || 1), 2 * (i || 1) + 2) }),
            rhino.MeshType.Render,
          );
      file.objects().add(box, named({}));
    });
  assert.equal((await read("a.3dm", await brep(true))).volume, 6000);
  await assert.rejects(read("a.3dm", await brep(false)), /no cached mesh.*shaded view and save without "Save small"/);
});

const doubling = (depth, leaf) =>
  threeMf(
    modelXml(
      leaf +
        seeds(depth)
          .map(
            (i) =>
              `<object id="${i + 2}"><components>${`<component objectid="${i + 1}"/>`.repeat(2)}</components></object>`,
          )
          .join(""),
      `<item objectid="${depth + 1}"/>`,
    ),
  );

/** A zip whose directory gives the model another size than it has. */
function declaring(size) {
  const bytes = plain3mf(BRICK);
  bytes.writeUInt32LE(size, bytes.lastIndexOf("PK\x01\x02", undefined, "latin1") + 24);
  return bytes;
}

describe("a damaged or oversized file is refused with the cause", () => {
  for (const [name, content, message] of [
    ["a.stl", "", /is empty/],
    ["a.stl", "<html>Not found</html>", /holds no triangles/],
    ["a.stl", "version https://git-lfs.github.com/spec/v1\n", /Git LFS pointer/],
    ["a.step", "ISO-10303-21;", /format that is not read/],
    ["a.stl", BINARY.subarray(0, 300), /cut short.*12 triangles.*room for 4/],
    ["a.stl", ASCII.slice(0, ASCII.lastIndexOf("vertex")), /middle of a triangle/],
    ["a.stl", ASCII.replaceAll(".", ","), /line 4: "-1,5" has a decimal comma/],
    ["a.stl", Buffer.from(BINARY).fill(0xff, 96, 100), /not a usable number/],
    ["a.stl", binaryStl(SOUP.slice(0, 1)), /is flat/],
    ["a.obj", OBJ.replace(".", ","), /line 1: "-1,5" has a decimal comma/],
    ["a.obj", `${OBJ}f 1 2 9`, /face on vertex 9, but only 8 vertices/],
    ["a.obj", `${OBJ}f 1 2 -9`, /line 21: "-9" names no vertex/],
    ["a.obj", `${OBJ}surf 0 1 0 1 1 2 3 4`, /NURBS/],
    ["a.3mf", plain3mf(BRICK).subarray(0, 400), /cut short: it lacks the list of contents/],
    ["a.3mf", threeMf(modelXml(OBJECT.replace(".", ","))), /"-1,5" has a decimal comma/],
    ["a.3mf", threeMf(modelXml(OBJECT.replace('v1="0"', 'v1="8"'))), /triangle on vertex 8/],
    ["a.3mf", threeMf(modelXml(OBJECT, '<item objectid="5"/>')), /object 5, which it does not hold/],
    ["a.3mf", threeMf(modelXml(OBJECT).slice(0, -20)), /is damaged: in 3d\/main\.model/],
    [
      "a.3mf",
      threeMf(modelXml('<object id="1"><components><component objectid="1"/></components></object>')),
      /nest in a loop/,
    ],
    ["a.3mf", doubling(60, OBJECT), /more than the limit of 6,000,000 triangles/],
    ["a.3mf", doubling(60, '<object id="1"/>'), /more than 100,000 copies/],
    ["a.3mf", doubling(200, OBJECT), /more than 100 deep/],
    ["a.3mf", declaring(2 ** 31), /unpacks to more than the limit of 1,024 MiB/],
    ["a.3mf", declaring(100), /too many bytes/],
    ["a.3dm", RHINO.subarray(0, 900), /cut short: it lacks the mark/],
    ["a.3dm", "hello", /does not start as a 3DM file does/],
  ]) {
    it(message.source, () => assert.rejects(read(name, content), { kind: "badInput", message }));
  }
});

const TORUS = torus(12, 8);
for (const [name, content, count] of [
  ["binary.stl", binaryStl(soupOf(TORUS)), 150],
  ["ascii.stl", asciiStl(soupOf(TORUS)), 150],
  ["a.obj", obj(TORUS) + quads((corner) => corner + 1).replace("f", "f 20 30"), 150],
  ["packed.3mf", plain3mf(TORUS), 100],
  ["model.3mf", modelXml(`<object id="1">${meshXml(TORUS)}</object>`), 100],
  ["a.3dm", RHINO, 25],
]) {
  it(`${name}, cut and corrupted anywhere, is read or refused clearly`, async () => {
    const { whole, chance } = seeded(name.length);
    let refused = 0;
    for (const _ of seeds(count * Number(process.env.SEEDS ?? 1))) {
      const bytes = Buffer.from(content);
      for (const _ of seeds(whole(1, 4)))
        bytes[whole(0, bytes.length - 1)] = chance(0.5) ? whole(0, 255) : whole(44, 57);
      const damaged = chance(0.3) ? bytes.subarray(0, whole(0, bytes.length)) : bytes;
      const outcome = await read(name, name === "model.3mf" ? threeMf(damaged) : damaged).catch((error) => error);
      if (outcome instanceof Error)
        assert.ok(outcome.kind === "badInput" && outcome.message.includes(name), outcome.stack);
      else assert.ok(outcome.volume > 0 && outcome.mesh.positions.every(Number.isFinite));
      refused += Number(outcome instanceof Error);
    }
    assert.ok(refused > count / 5);
  });
}
