import { minBy, smallest } from "../../core/lists.js";
import { type Affine, IDENTITY } from "../../geometry/affine.js";
import { heightsAlong, type Mesh } from "../../geometry/mesh.js";
import { forEachOverhang } from "../../geometry/overhang.js";
import { AXES, frameAround, scale, UP, type Vec3 } from "../../geometry/vector.js";
import { flatNormals } from "../search/directions.js";
import { ANGLE_SLACK, ON_PLATE } from "../sub-volume.js";

/** The largest flat faces that are tried as the base. Not tuned. */
const MOST_FACES = 40;
/** A base is at least this share of the largest that the part has. Not tuned. */
const LEAST_BASE = 0.1;

/** The turn that stands a part on the flat face with the least overhang over it, and then the largest. */
export function bestStance(mesh: Mesh, maxOverhang: number): Affine {
  const flats = flatNormals(mesh).slice(0, MOST_FACES);
  const ups = [UP, ...flats.map((normal) => scale(normal, -1))];
  const stances = ups.map((up) => {
    const heights = heightsAlong(mesh, up);
    const plate = smallest(heights) + ON_PLATE;
    const stance = { up, base: 0, overhang: 0 };
    forEachOverhang(mesh, up, maxOverhang + ANGLE_SLACK, (face, area) => {
      const isDown = [0, 1, 2].every((k) => heights[mesh.triangles[3 * face + k]] < plate);
      stance[isDown ? "base" : "overhang"] += area;
    });
    return stance;
  });
  const widest = Math.max(...stances.map(({ base }) => base));
  const steady = stances.filter(({ base }) => base >= LEAST_BASE * widest);
  const { up } = minBy(steady, (stance) => stance.overhang - 0.01 * stance.base * (stance.up === UP ? 1.01 : 1));
  const axes: Vec3[] = [...frameAround(up), up];
  return up === UP ? IDENTITY : ([...AXES.map((axis) => axes.map((each) => each[axis])), [0, 0, 0]] as Affine);
}
