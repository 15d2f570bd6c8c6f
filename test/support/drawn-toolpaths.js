import { range } from "#engine/core/lists";
import { columnsOf } from "#engine/fabrication/toolpath/path-list";
import { slicePlan } from "#engine/toolpath/output/files";

export const inColumns = ({ paths, departure, ...facts }) => ({ ...facts, columns: columnsOf(paths, departure) });

/** The makers of the slicer's files for a toolpath in its JSON form. */
export function filesOf(toolpath, name) {
  const { columns, ...facts } = inColumns(toolpath);
  return slicePlan({ ...facts, pathCount: toolpath.paths.length }, columns, name).files;
}

/**
 * What the slicer would give for a tube that leaves the plate upright and bends towards +X, a ring to a layer. It is drawn by
 * formula, so that tests of the outputs know every point. `ripple` makes each point a corner.
 */
export function elbow({ layers = 30, points = 40, bend = Math.PI / 2, ripple = 0, faults = [] } = {}) {
  const [radius, arm] = [10, 30];
  const paths = range(layers).map((layer) => {
    const angle = (bend * (layer + 1)) / layers;
    const direction = [Math.sin(angle), 0, Math.cos(angle)];
    const ring = range(points + 1).map((i) => {
      const [turn, reach] = [(2 * Math.PI * i) / points, radius + ripple * (i % 2)];
      return [arm - reach * Math.cos(turn), reach * Math.sin(turn)];
    });
    const tips = ring.map(([out, y]) => [arm - out * Math.cos(angle), y, out * Math.sin(angle)]);
    const over = tips[0].map((value, axis) => value + 4 * direction[axis]);
    return {
      layer,
      points: tips,
      directions: tips.map(() => direction),
      heights: ring.map(([out]) => (out * bend) / layers),
      width: 2,
      approach: { points: [over], directions: [direction] },
    };
  });
  return {
    formatVersion: 1,
    method: "toolpath.slice",
    warnings: [],
    summary: "An elbow.",
    length: 2 * Math.PI * radius * layers,
    travel: 8 * layers,
    volume: 4 * Math.PI * radius * arm * bend,
    omittedVolume: 0,
    unsupportedShare: 0,
    largestTilt: (180 * bend) / Math.PI,
    lineWidth: 2,
    layerHeight: (arm * bend) / layers,
    maxOverhang: 45,
    tool: { halfAngle: 30, length: 20 },
    plateHeight: 0,
    layerCount: layers,
    isSound: faults.length === 0,
    faults,
    paths,
    departure: paths.at(-1).approach,
  };
}

/** A table that tilts about Y, so that the tool stays upright along an `elbow`. */
export function tiltingTable({ paths, departure }) {
  const directions = [...paths.flatMap((path) => [path.approach, path]), departure].flatMap((each) => each.directions);
  return {
    tableAt(index) {
      const [sin, , cos] = directions[index];
      return [
        [cos, 0, sin],
        [0, 1, 0],
        [-sin, 0, cos],
        [0, 0, 0],
      ];
    },
    secondsAt: (index) => index / 10,
  };
}
