// Judges a toolpath by brute force, with none of the engine's code.
const minus = (a, b) => a.map((value, i) => value - b[i]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const mix = (a, b, share) => a.map((value, i) => value + share * (b[i] - value));
const unit = (a) => a.map((value) => value / Math.hypot(...a));
export const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
export const degreesBetween = (a, b) => (Math.acos(Math.max(-1, Math.min(1, dot(a, b)))) * 180) / Math.PI;

/** Poses at most `step` apart along a line, each in the middle of its `length`. */
export function posesAlong({ points, directions, heights }, step) {
  return points.slice(1).flatMap((to, i) => {
    const span = apart(points[i], to);
    const count = Math.max(1, Math.ceil(span / step), Math.ceil(degreesBetween(directions[i], directions[i + 1]) / 5));
    return Array.from({ length: count }, (_, k) => {
      const share = (k + 0.5) / count;
      return {
        tip: mix(points[i], to, share),
        direction: unit(mix(directions[i], directions[i + 1], share)),
        height: heights && heights[i] + share * (heights[i + 1] - heights[i]),
        length: span / count,
      };
    });
  });
}

export function isInCone({ tip, direction }, { halfAngle, length }, setBack, point) {
  const [x, y, z] = [point[0] - tip[0], point[1] - tip[1], point[2] - tip[2]];
  const up = x * direction[0] + y * direction[1] + z * direction[2];
  const out = Math.sqrt(Math.max(0, x * x + y * y + z * z - up * up));
  return up > setBack && up < length && out < (up - setBack) * Math.tan((halfAngle * Math.PI) / 180);
}

/**
 * The beads' volume and middles, the share of them with nothing near their underside, each stretch of which that is true, and
 * the poses that hit something.
 */
export function judge({ paths, departure, lineWidth, layerHeight, tool, plateHeight }) {
  const laid = [];
  const found = { volume: 0, middles: [], hits: [], inAir: [] };
  let [length, hanging] = [0, 0];
  const checkClear = (pose) => {
    const [x, y, z] = pose.direction;
    const rim = pose.tip[2] + tool.length * (z - Math.hypot(x, y) * Math.tan((tool.halfAngle * Math.PI) / 180));
    if (
      Math.min(rim, pose.tip[2]) < plateHeight ||
      laid.some((point) => isInCone(pose, tool, 1.3 * layerHeight, point))
    )
      found.hits.push(pose.tip);
  };
  let last = { points: [], directions: [] };
  const travel = (way, next) => {
    const join = (key) => [...last[key].slice(-1), ...way[key], ...(next?.[key].slice(0, 1) ?? [])];
    posesAlong({ points: join("points"), directions: join("directions") }, lineWidth).forEach(checkClear);
  };
  for (const path of paths) {
    travel(path.approach, path);
    let [stretch, hold] = [];
    for (const pose of posesAlong(path, lineWidth / 2)) {
      const { tip, direction, height } = pose;
      const below = (share) => tip.map((value, i) => value - share * height * direction[i]);
      const under = below(1);
      const holds = (point) => apart(point, under) < lineWidth && dot(minus(tip, point), direction) > height / 4;
      if (under[2] > plateHeight + lineWidth && !laid.findLast(holds)) {
        hanging += pose.length;
        if (!stretch) {
          stretch = { length: 0, from: hold };
          found.inAir.push(stretch);
        }
        stretch.length += pose.length;
      } else {
        if (stretch) stretch.to = tip;
        [stretch, hold] = [undefined, tip];
      }
      checkClear(pose);
      laid.push(tip);
      length += pose.length;
      found.volume += pose.length * height * path.width;
      found.middles.push(below(0.5));
    }
    last = path;
  }
  travel(departure);
  return { ...found, lineWidth, layerHeight, plateHeight, hangingShare: hanging / length };
}
