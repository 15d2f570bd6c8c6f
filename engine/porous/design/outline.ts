import { LIMITS } from "../../../schemas/limits.js";
import type { DesignParams } from "../../../schemas/porous.js";
import { badInput, type FieldPath } from "../../core/errors.js";
import { largest, sum } from "../../core/lists.js";
import { formatApart, formatLength, formatNumber, formatPoint } from "../../core/words.js";
import { LocalFrame } from "../../geometry/local-frame.js";
import {
  type Area,
  anticlockwise,
  between,
  closed,
  cornersOf,
  extentOf,
  gap,
  middleOf,
  moved,
  type Ring,
  rectangleAround,
  shifted,
  signedArea,
  simplifyLine,
  sizeOf,
  turn,
  type Vec2,
} from "../../geometry/plane.js";
import { intersect, nest, offset, piecesOf, without } from "../../geometry/polygons.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";

/** In mm. Points nearer than this are one, and an outline may be straightened by as much. Not tuned. */
const SAME = 2e-3;
/** In mm: what a size may gain from the rounding of map coordinates. */
const ROUNDING = 1e-5;
/** In line widths. The path passes every neck twice, and may overlap itself a little there. Not tuned. */
const NARROWEST_NECK = 1.9;

export interface Outline {
  /** One for each island, the largest first. Coordinates are from `origin`, which keeps them small. */
  domains: Area[];
  origin: Vec2;
  warnings: string[];
}

/** Checks a domain, and splits it into islands that each have room for one path. */
export function readOutline({ outer, holes, curves }: DesignParams["domain"], lineWidth: number): Outline {
  const given = curves ?? [outer as Ring];
  if (sum([...given, ...holes].map((ring) => ring.length)) > LIMITS.outlinePoints.value) {
    throw badInput(["domain"], `has more than the limit of ${formatNumber(LIMITS.outlinePoints.value)} points.`);
  }
  const size = largest(extentOf(rectangleAround([...given, ...holes])));
  if (size > LIMITS.outlineSize.value + ROUNDING) {
    const [across, limit] = formatApart(size, LIMITS.outlineSize.value, formatLength);
    throw badInput(["domain"], `is ${across} across, and the limit is ${limit}.`);
  }
  const frame = LocalFrame.aroundRectangle(rectangleAround(given));
  const inFrame = (ring: Ring): Ring => ring.map((point) => frame.toLocal([...point, 0]).slice(0, 2) as Vec2);
  const middle = middleOf(rectangleAround(given.map(inFrame))).map(Math.round) as Vec2;
  const origin = frame.toWorld([...middle, 0]).slice(0, 2) as Vec2;
  const place = (point: Vec2) => formatPoint(shifted(point, origin).map((value) => Number(value.toFixed(2))));
  const read = (ring: Ring, ...path: FieldPath) =>
    cleanRing(moved([inFrame(ring)], [-middle[0], -middle[1]])[0], ["domain", ...path], place);

  const rings = curves ? curves.map((ring, i) => read(ring, "curves", i)) : [read(given[0], "outer")];
  const [crossing] = rings.length > 1 ? SegmentGrid.ofRings(rings).crossings() : [];
  if (crossing)
    throw badInput(["domain", "curves"], `two of them meet at ${place(crossing)}. Unite them, or move one.`);
  const solid = nest(rings);
  const cutOuts = holes.map((ring, i) => read(ring, "holes", i));
  const edge = SegmentGrid.ofRings(solid);
  const warnings = cutOuts.flatMap((hole, i) =>
    edge.contains(hole[0]) || intersect(solid, [hole]).length > 0
      ? []
      : [`domain.holes[${i}], at ${place(hole[0])}, is outside the outline and cuts nothing.`],
  );
  const islands = piecesOf(without(solid, cutOuts)).sort((a, b) => sizeOf(b) - sizeOf(a));
  if (islands.length === 0)
    throw badInput(["domain", "holes"], "they leave nothing of the outline. Are the two swapped?");
  for (const island of islands) warnings.push(...checkWidth(island, lineWidth, place));
  return { domains: islands, origin, warnings };
}

function cleanRing(given: Ring, path: FieldPath, place: (point: Vec2) => string): Ring {
  const ring: Ring = [];
  for (const point of given) if (ring.length === 0 || gap(point, ring[ring.length - 1]) > SAME) ring.push(point);
  if (ring.length > 1 && gap(ring[0], ring[ring.length - 1]) <= SAME) ring.pop();
  const simple = simplifyLine(closed(ring), SAME).slice(0, -1);
  if (simple.length < 3)
    throw badInput(path, `encloses nothing: its points, from ${place(ring[0])} on, lie in one line.`);
  const [crossing] = SegmentGrid.ofRings([simple]).crossings();
  if (crossing) throw badInput(path, `crosses or touches itself at ${place(crossing)}.`);
  return anticlockwise(simple);
}

/** Refuses a neck that the path cannot pass, and warns of a dead end that it cannot fill. */
function checkWidth(island: Area, lineWidth: number, place: (point: Vec2) => string): string[] {
  const needed = `the ${formatLength(2 * lineWidth)} of two lines`;
  const remedy = "Widen it, or use a smaller lineWidth.";
  const radius = (NARROWEST_NECK * lineWidth) / 2;
  const core = offset(island, -radius, "round");
  if (core.length === 0) {
    throw badInput(["domain"], `the part at ${place(island[0][0])} is nowhere as wide as ${needed}. ${remedy}`);
  }
  const shapeOf = (area: Area) => `${area.length} ${area.filter((ring) => signedArea(ring) > 0).length}`;
  const thin = piecesOf(without(island, offset(core, 1.02 * radius, "round"))).sort((a, b) => sizeOf(b) - sizeOf(a));
  if (shapeOf(core) !== shapeOf(island)) {
    const neck = narrowest(island, 2.02 * radius);
    const [at, width] = neck ? [neck.at, `${formatLength(neck.width)} wide, `] : [(thin[0] ?? core)[0][0], ""];
    throw badInput(["domain"], `the neck at ${place(at)} is ${width}narrower than ${needed}. ${remedy}`);
  }
  const tips = thin.filter((piece) => sizeOf(piece) > 4 * lineWidth ** 2);
  if (tips.length === 0) return [];
  const at = place(middleOf(rectangleAround(tips[0])));
  return [`The part is narrower than ${needed} near ${at}. The path overlaps itself or stops short there.`];
}

/** The shortest cut from a corner to a facing side that would part the island, or open a hole. */
function narrowest(island: Area, reach: number): { at: Vec2; width: number } | undefined {
  const grid = SegmentGrid.ofRings(island);
  const { starts, ends } = grid;
  const necks = starts.flatMap((from, side) => {
    const [x, y] = [ends[side][0] - from[0], ends[side][1] - from[1]];
    const faces = (other: number) =>
      turn(starts[other], ends[other], from) >= 0 &&
      starts[other] !== from &&
      ends[other] !== from &&
      x * (ends[other][0] - starts[other][0]) + y * (ends[other][1] - starts[other][1]) <= 0;
    const near = grid.nearest(from, reach, faces);
    return near ? [{ at: between(from, near.point, 0.5), width: near.distance }] : [];
  });
  const cuts = ({ at, width }: (typeof necks)[number]) => {
    const rest = without(island, [cornersOf(rectangleAround([[at]], width / 2 + 0.01))]);
    const pieces = rest.filter((ring) => signedArea(ring) > reach ** 2).length;
    return pieces > 1 || rest.filter((ring) => signedArea(ring) < 0).length < island.length - 1;
  };
  necks.sort((a, b) => a.width - b.width);
  return necks.slice(0, 200).find(cuts);
}
