import { it } from "node:test";
import { flatten } from "#engine/fabrication/fields/flatten";
import { GridField } from "#engine/fabrication/fields/grid-field";
import { fieldOf } from "#test/grid-field";
import { assertClose } from "#test/plan";
import { seeded } from "#test/random";

const grid = { origin: [-7, 30, 2], voxelSize: 2.5, dims: [6, 5, 7] };
const cells = Array.from({ length: 210 }, (_, at) => [at % 6, Math.floor(at / 6) % 5, Math.floor(at / 30)]);
const centreOf = (cell) => cell.map((index, axis) => grid.origin[axis] + (index + 0.5) * grid.voxelSize);

for (const seed of [1, 2, 3]) {
  it(`a grid's field is the blend that a sum over all its voxels gives (seed ${seed})`, () => {
    const { between } = seeded(seed);
    const time = cells.map(([, , k]) => (k > 1 && between(0, 1) < 0.2 ? null : between(1, 2)));
    const [field, reference] = [GridField.of(grid, time), fieldOf({ grid, time })];
    for (let i = 0; i < 200; i++) {
      const point = centreOf(grid.dims.map((count) => between(-0.5, count - 0.5)));
      assertClose(field.at(point).value, reference(point), 1e-9);
    }
  });
}

it("a linear field stays exact, however far from the voxels", () => {
  const linear = ([x, y, z]) => 100 + 0.3 * x - 0.2 * y + z;
  const field = GridField.of(grid, cells.map(centreOf).map(linear));
  for (const point of [centreOf([2.3, 0, 6.4]), centreOf([-30, 2, 50])]) {
    const { value, gradient } = field.at(point);
    assertClose(value, linear(point), 1e-9);
    for (const [axis, part] of [0.3, -0.2, 1].entries()) assertClose(gradient[axis], part, 1e-9);
  }
});

it("a third of a cylinder unrolls with its lengths true", () => {
  const angles = Array.from({ length: 21 * 8 }, (_, i) => ((i % 21) - 10) / 10);
  const normals = angles.map((angle) => [Math.sin(angle), 0, Math.cos(angle)]);
  const points = normals.map(([x, , z], i) => [10 * x, Math.floor(i / 21), 10 * z]);
  const edges = points.flatMap((_, i) => [...(i % 21 > 0 ? [[i - 1, i]] : []), ...(i >= 21 ? [[i - 21, i]] : [])]);
  const places = flatten(points, normals, edges).map(({ place }) => place);
  assertClose(Math.hypot(...places[0].map((at, axis) => at - places.at(-1)[axis])), Math.hypot(20, 7), 5e-3);
});
