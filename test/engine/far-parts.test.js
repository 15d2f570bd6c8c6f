// Each method plans a part at the origin and again far from it, and the two plans and their files are compared.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { unzipSync } from "fflate";
import loadRhino from "rhino3dm";
import { readClosedMesh } from "#engine/formats/meshes";
import { toMesh, withManifold } from "#engine/geometry/manifold";
import { boundsOfMesh } from "#engine/geometry/mesh";
import { distance } from "#engine/geometry/vector";
import { asciiStl, binaryStl, brick, obj, plain3mf, rhinoFile, soupOf } from "#test/mesh-files";
import { assertClose, plan } from "#test/plan";

const PLACES = {
  "600 m out": [600_000.123, 600_000.456, 0],
  "10 km out, on the negative side": [-10_000_000.7, -9_876_543.21, -250.5],
  "in map coordinates": [512_345_678.912, 5_123_456_789.123, 431_000.3],
};
const HOME = [0, 0, 0];
const MAP = PLACES["in map coordinates"];
/** In mm. Float32 is coarser than this at each of the places. */
const SAME = 0.01;

const plus = (point, by) => point.map((value, axis) => value + by[axis]);
const boxAt = (min, max, by) => ({ min: plus(min, by), max: plus(max, by) });
const fileOf = (name, content) => ({ name, bytes: Buffer.from(content) });
const inThrees = (list) => Array.from({ length: list.length / 3 }, (_, i) => [...list.slice(3 * i, 3 * i + 3)]);

async function objAt(by, make) {
  const { positions, triangles } = await withManifold(({ Manifold }, own) => toMesh(own(make(Manifold))));
  const points = inThrees(positions).map((point) => plus(point, by));
  return fileOf("part.obj", obj({ points, faces: inThrees(triangles) }));
}
const tee = (M) =>
  M.cube([10, 10, 20])
    .translate([10, 0, 0])
    .add(M.cube([30, 10, 8]).translate([0, 0, 20]));
const step = (M) => M.cube([20, 10, 5]).add(M.cube([10, 10, 12.5]));

const trussAt = (by, more) => ({
  domain: { box: boxAt(HOME, [60, 30, 40], by) },
  grid: { divisions: [3, 1, 2] },
  supports: [{ region: boxAt(HOME, [20, 30, 0], by) }],
  loadCases: [[{ at: plus([60, 15, 40], by), force: [0, 20, -100] }]],
  material: { tension: 25, compression: 25 },
  ...more,
});

const EVERY_FILE = { outputs: undefined };
const sliced = (before, params) => ["toolpath.slice", { plan: { ...before.result, files: before.files }, ...params }];
const posted = (machine) => (_, before) => ["toolpath.post", { toolpath: before.result, machine, allowFaults: true }];

/** Chains of jobs. Each gets the place, and the outcome of the job before. */
const CHAINS = {
  "a truss in a box, oriented and sliced": [
    (by) => ["truss.optimize", trussAt(by, { minDiameter: 3 })],
    (_, { result }) => ["truss.orient", { plan: result }],
    (_, before) => sliced(before, { layerHeight: 1 }),
  ],
  "a truss in a mesh with a keep-out, its joints moved": [
    async (by) => {
      const mesh = await objAt(by, (M) => M.cube([60, 30, 40]));
      const keepOut = [{ box: boxAt([30, -5, -5], [70, 35, 15], by) }];
      return ["truss.optimize", trussAt(by, { domain: { mesh, keepOut }, moveNodes: true })];
    },
  ],
  "a truss for five axes": [(by) => ["truss.optimize", trussAt(by, { moveNodes: true, printing: { axes: 5 } })]],
  "a decomposition, sliced and posted": [
    async (by) => ["volume.decompose", { mesh: await objAt(by, tee), layerHeight: 1 }],
    (_, before) => sliced(before),
    posted("linuxcnc-bc"),
  ],
  "a decomposition by a given plane, with supports": [
    async (by) => {
      const planes = [{ point: plus([20, 0, 24], by), normal: [1, 0, 0] }];
      return [
        "volume.decompose",
        { mesh: await objAt(by, tee), layerHeight: 1, planes, tool: { length: 5 }, supports: true },
      ];
    },
  ],
  "a simulation, sliced": [
    async (by) => {
      const measure = { region: boxAt([0, 0, 12.5], [10, 10, 12.5], by) };
      return ["sequence.simulate", { mesh: await objAt(by, step), voxelSize: 2.5, measure }];
    },
    (_, before) => sliced(before, { layerHeight: 1 }),
  ],
  "a sequence": [async (by) => ["sequence.optimize", { mesh: await objAt(by, step), voxelSize: 2.5, iterations: 3 }]],
  "a mesh, sliced and posted": [
    async (by) => ["toolpath.slice", { plan: await objAt(by, step), layerHeight: 1 }],
    posted("3-axis"),
  ],
  "a porous design, sliced": [
    (by) => {
      const outer = [
        [0, 0],
        [30, 0],
        [30, 20],
        [0, 20],
      ].map((point) => plus(point, by));
      const supports = [{ region: boxAt([0, 0], [0, 20], by) }];
      const loadCases = [[{ at: plus([30, 10], by), force: [0, -100] }]];
      return ["porous.design", { domain: { outer }, supports, loadCases, fillRatio: 0.4, height: 1 }];
    },
    (_, before) => sliced(before),
  ],
};

async function run(chain, by) {
  const outcomes = [];
  for (const job of chain) {
    const [method, params] = await job(by, outcomes.at(-1));
    outcomes.push(await plan(method, { ...params, ...EVERY_FILE }));
  }
  return outcomes;
}

/** The paths of numbers that are coordinates, with their axis. */
const COORDINATE =
  /(?:\.(?:point|origin|min|max)|(?:optimize|orient)\.nodes\.\d+|\.(?:points|path|outer|midAirStarts)\.\d+)\.([012])$|zones\.([xyz])\.\d+$/;

/** A coordinate is moved, and any other number is the same or moved. Words may name places, and are passed over. */
function assertMoved(far, near, by, path) {
  if (typeof near === "number") {
    const [, index, letter] = COORDINATE.exec(path) ?? [];
    const axis = letter ? "xyz".indexOf(letter) : index;
    const error = Math.min(
      ...(axis === undefined ? [0, ...by] : [by[axis]]).map((move) => Math.abs(far - move - near)),
    );
    assert.ok(
      error <= (Math.abs(near) > 1000 ? 1e-4 * Math.abs(near) : SAME),
      `${path} is ${far}, and ${near} at the origin`,
    );
  } else if (typeof near === "object" && near !== null) {
    assert.equal(Object.keys(far).length, Object.keys(near).length, `${path} has another length`);
    for (const key of Object.keys(near)) assertMoved(far[key], near[key], by, `${path}.${key}`);
  } else if (typeof near !== "string") assert.equal(far, near, path);
}

const boundsOfBeads = ({ paths }) => boundsOfMesh({ positions: paths.flatMap(({ points }) => points.flat()) });
const floatsIn = (base64) => new Float32Array(new Uint8Array(Buffer.from(base64, "base64")).buffer);

/** For each kind of file, what must be the same in it. */
const CONTENTS = {
  async stl(bytes) {
    const { mesh, volume, repairs } = await readClosedMesh({ name: "part.stl", bytes });
    return { volume, repairs, box: boundsOfMesh(mesh) };
  },
  async "3dm"(bytes) {
    const table = (await loadRhino()).File3dm.fromByteArray(bytes).objects();
    return Array.from({ length: table.count }, (_, i) => {
      const geometry = table.get(i).geometry();
      if (!geometry.faces) {
        const { min, max } = geometry.getBoundingBox();
        return [geometry.isValid, geometry.isClosed, min, max];
      }
      const positions = geometry.vertices().toPoint3dArray().flat();
      return [geometry.isValid, geometry.isClosed, boundsOfMesh({ positions })];
    });
  },
  html(bytes) {
    const { items } = JSON.parse(/<script id="data"[^>]*>(.*?)<\/script>/s.exec(Buffer.from(bytes))[1]);
    return items.flatMap(({ playback, trail, origin = HOME }) => {
      const packed = playback?.tracks.tips ?? trail?.ends;
      return packed ? inThrees(floatsIn(packed)).map((point) => plus(point, origin)) : [];
    });
  },
  // As a viewer reads it: in float32, and from the corner of its box.
  svg(bytes) {
    const text = String(bytes);
    const corner = /viewBox="(\S+) (\S+)/.exec(text).slice(1).map(Math.fround);
    return [...text.matchAll(/[ML](-?[\d.]+) (-?[\d.]+)/g)].map(([, ...point]) =>
      point.map((value, axis) => Math.fround(value) - corner[axis]),
    );
  },
  gcode: (bytes) => [...String(Buffer.from(bytes)).matchAll(/ [XYZ](-?[\d.]+)/g)].map(([, value]) => Number(value)),
};

describe("a part far from the origin gets the plan that it gets at the origin, moved", () => {
  for (const [k, [name, chain]] of Object.entries(CHAINS).entries()) {
    let atHome;
    // The chains take turns at the two nearer places.
    for (const [where, place] of Object.entries(PLACES).toSpliced(k % 2, 1)) {
      it(`${name}, ${where}`, async () => {
        atHome ??= await run(chain, HOME);
        for (const [i, far] of (await run(chain, place)).entries()) {
          const near = atHome[i];
          // An outline has no height to be moved by.
          const by = atHome[0].result.islands ? place.with(2, 0) : place;
          const { method } = near.result;
          // A strut's section is round, so which of its points are kept is a tie that the last digit of a joint decides.
          if (method === "toolpath.slice" && atHome[i - 1]?.result.members) {
            for (const key of ["length", "volume", "layerCount"]) assertClose(far.result[key], near.result[key], 1e-3);
            const [moved, expected] = [far, near].map(({ result }) => boundsOfBeads(result));
            for (const end of ["min", "max"])
              assert.ok(distance(moved[end], plus(expected[end], by)) < near.result.lineWidth / 20, end);
            continue;
          }
          // A post's placement takes the part to the machine, and its text has places in comments.
          const ignored = method === "toolpath.post" ? { placement: 0, programs: 0 } : {};
          assertMoved(
            { ...far.result, ...ignored },
            { ...near.result, ...ignored },
            method === "toolpath.post" ? HOME : by,
            method,
          );
          for (const [file, bytes] of Object.entries(near.files)) {
            const read = CONTENTS[file.split(".").at(-1)];
            if (read) assertMoved(await read(far.files[file]), await read(bytes), by, `${method} ${file}`);
          }
        }
      });
    }
  }

  it("a plate, whose 3MF file a slicer reads in float32", async () => {
    const arrange = async (by) => {
      const parts = [{ mesh: await objAt(by, step), copies: 2 }];
      const { result, files } = await plan("multipart.arrange", {
        parts,
        bed: { size: [220, 220] },
        head: "ender-3",
        ...EVERY_FILE,
      });
      const model = String(Buffer.from(unzipSync(files["plate.3mf"])["3D/3dmodel.model"]));
      const points = [...model.matchAll(/x="(\S+)" y="(\S+)" z="(\S+)"/g)].map(([, ...point]) =>
        point.map(Math.fround),
      );
      const placed = [...model.matchAll(/transform="(.*?)"/g)].flatMap(([, text]) => {
        const [u, v, w, move] = inThrees(text.split(" ").map(Number));
        return points.map(([x, y, z]) => move.map((start, k) => start + x * u[k] + y * v[k] + z * w[k]));
      });
      return [
        result.placements.map(({ position, turn }) => [position, turn]),
        placed,
        await CONTENTS["3dm"](files["plate.3dm"]),
      ];
    };
    assertMoved(await arrange(MAP), await arrange(HOME), HOME, "plate");
  });

  it("a refusal names places as the user wrote them", async () => {
    const by = [5e8, 5e9, 0];
    await assert.rejects(
      plan("truss.optimize", trussAt(by, { loadCases: [[{ at: plus([61, 15, 40], by), force: [0, 0, -1] }]] })),
      /\[500000061, 5000000015, 40\] is 1 mm outside the domain, which spans \[500000000, 5000000000, 0\]/,
    );
  });
});

describe("a mesh in map coordinates", () => {
  const size = [10.5, 20.25, 30];
  const far = brick(size, MAP);
  const rhinoMesh = (rhino, { points, faces }, millimetres = 1) => {
    const mesh = new rhino.Mesh();
    for (const point of points) mesh.vertices().addPoint3d(...point.map((value) => value / millimetres));
    for (const face of faces) mesh.faces().addTriFace(...face);
    return mesh;
  };
  const exact = {
    "part.obj": () => obj(far),
    "part.stl": () => asciiStl(soupOf(far)),
    "part.3mf": () => plain3mf(far),
    "metres.3dm": () => rhinoFile(({ rhino, file }) => file.objects().add(rhinoMesh(rhino, far, 1000), null), "Meters"),
    "block.3dm": () =>
      rhinoFile(({ rhino, file, meshOf, named }) => {
        const blocks = file.instanceDefinitions();
        const { id } = blocks.get(blocks.add("block", "", "", "", HOME, [meshOf(brick(size))], [named({})]));
        file.objects().add(new rhino.InstanceReference(id, rhino.Transform.translationXYZ(...MAP)), null);
      }),
  };
  for (const [name, make] of Object.entries(exact)) {
    it(`keeps its shape and its place in ${name}`, async () => {
      const { mesh, volume, warnings } = await readClosedMesh(fileOf(name, await make()));
      assert.deepEqual(warnings, []);
      assertClose(volume, size[0] * size[1] * size[2]);
      assertMoved(boundsOfMesh(mesh), boxAt(HOME, size, HOME), MAP, name);
    });
  }

  const rounded = (mesh, round) => ({ ...mesh, points: mesh.points.map((point) => point.map(round)) });
  const lossy = {
    "binary.stl": () => binaryStl(soupOf(far)),
    "large.stl": () => binaryStl(soupOf(brick([1000, 1000, 1000], MAP))),
    "seven-digits.stl": () => asciiStl(soupOf(rounded(far, (value) => value.toExponential(6)))),
    "floats.obj": () => obj(rounded(far, Math.fround)),
    "floats.3dm": () => rhinoFile(({ file, meshOf }) => file.objects().add(meshOf(far), null)),
  };
  for (const [name, make] of Object.entries(lossy)) {
    it(`is refused where ${name} has lost its shape`, async () => {
      const refusal = { kind: "badInput", message: /lost its shape: it is so far from the origin .* Move it near/ };
      await assert.rejects(readClosedMesh(fileOf(name, await make())), refusal);
    });
  }

  it("is read with a warning where its file has only blurred it, and without one where nothing was rounded", async () => {
    const { warnings } = await readClosedMesh(fileOf("a.stl", binaryStl(soupOf(brick(size, [1e7, 0, 0])))));
    assert.match(warnings.join(), /numbers in it are 1 mm apart/);
    const round = await readClosedMesh(fileOf("a.obj", obj(brick([64, 64, 64], [5e8, 5e8, 0]))));
    assert.deepEqual(round.warnings, []);
  });
});
