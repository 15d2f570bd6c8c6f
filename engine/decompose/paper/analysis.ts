import { joinMeshes } from "../../geometry/mesh.js";
import { type Area, overlap, rectangleAround, simplifyArea, sizeOf, type Vec2 } from "../../geometry/plane.js";
import { intersect, offset, piecesOf, unite, without } from "../../geometry/polygons.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { radians, type Vec3 } from "../../geometry/vector.js";
import type { SlicePlanes } from "../slices.js";
import { ANGLE_SLACK, type CutRules, type SubVolume } from "../sub-volume.js";

/** Unsupported material that hangs together from layer to layer. Points are in the frame of the slices. */
export interface Overhang {
  /** Where the edge of the support meets the layer's outline: the paper's intersection points. */
  crossings: Vec3[];
  /** All of that edge within the layers. Its extremes are the paper's points of greatest concavity. */
  frontier: Vec3[];
  /** The outlines of the unsupported areas. */
  outline: Vec3[];
  /** The support under its first layer, if it goes all the way round it (the paper's figure 5c); otherwise empty. */
  core: Area;
  volume: number;
}

/** The layer-by-layer analysis of Lettori et al. 2023, section 3.1. The largest overhang comes first. */
export function findOverhangs(piece: SubVolume, slices: SlicePlanes, rules: CutRules): Overhang[] {
  const reach = slices.step * Math.tan(radians(rules.maxOverhang + ANGLE_SLACK));
  const thin = (area: Area) => simplifyArea(area, reach / 50);
  const layers = slices.slice(piece.mesh).map(thin);
  const standing = slices.slice(joinMeshes(rules.earlier)).map(thin);
  const overhangs: Overhang[] = [];
  let [supported, below]: [Area, { area: Area; owner: Overhang }[]] = [layers[0] ?? [], []];
  for (let i = 1; i < layers.length; i++) {
    const carried = thin(offset(unite([...supported, ...standing[i - 1]]), reach, "round"));
    const areas = piecesOf(without(layers[i], carried)).filter((area) => sizeOf(area) > reach ** 2 / 4);
    const [edge, rim] = [carried, layers[i]].map((rings) => SegmentGrid.ofRings(rings));
    const lift = (points: Vec2[]) => points.map(([x, y]): Vec3 => [x, y, slices.levels[i]]);
    const last = below;
    below = areas.map((area) => {
      const box = rectangleAround(area, reach);
      const under = last.find(
        (other) => overlap(box, rectangleAround(other.area)) && intersect(offset(area, reach), other.area).length > 0,
      );
      const frontier = area.flat().filter((point) => edge.nearest(point, reach / 20));
      const crossings = frontier.filter((point) => rim.nearest(point, reach / 20));
      const core = crossings.length === 0 && frontier.length > 0 ? intersect(supported, [area[0]]) : [];
      const owner = under?.owner ?? { crossings: [], frontier: [], outline: [], core, volume: 0 };
      if (!under) overhangs.push(owner);
      owner.crossings.push(...lift(crossings));
      owner.frontier.push(...lift(frontier));
      owner.outline.push(...lift(area[0]));
      owner.volume += sizeOf(area) * slices.step;
      return { area, owner };
    });
    supported = intersect(layers[i], carried);
  }
  return overhangs.sort((a, b) => b.volume - a.volume);
}
