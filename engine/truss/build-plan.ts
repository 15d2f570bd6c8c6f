import { THINNEST_STRUT } from "../../schemas/build-plan.js";
import { SurfacedTruss } from "../../schemas/truss.js";
import { smallest } from "../core/lists.js";
import { countOf, formatLength } from "../core/words.js";
import type { BuildPlanMaker, Stage } from "../fabrication/build-plan.js";
import { UP } from "../geometry/vector.js";
import { endsOf, volumeOf } from "./members.js";

/** A stage for each zone layer, on its print surfaces. Without zones, the layers are flat. */
export const trussBuildPlan: BuildPlanMaker = async ({ read, process: { lineWidth, layerHeight } }) => {
  const truss = read(SurfacedTruss);
  const { zones, surfaces = [] } = truss;
  const plateHeight = zones?.z[0] ?? smallest(truss.nodes.map(([, , z]) => z));
  const thinnest = THINNEST_STRUT * lineWidth;
  const struts = truss.members.map((member) => {
    const [from, to] = endsOf(truss, member);
    // The plate takes the lower half of a member that lies on it, so the upper half makes up its area.
    const share = Math.max(from[2], to[2]) < plateHeight + layerHeight / 10 ? 0.5 : 1;
    return { from, to, radius: Math.max(thinnest, Math.sqrt(member.area / share / Math.PI)) };
  });
  const stages: Stage[] = zones
    ? surfaces.map((profile, k) => ({
        struts,
        field: { kind: "profile", x: zones.x, y: zones.y, ...profile },
        floor: zones.z[k],
        ceiling: k < surfaces.length - 1 ? zones.z[k + 1] : undefined,
      }))
    : [{ struts, field: { kind: "plane", normal: UP } }];
  const thickened = struts.filter(({ radius }) => radius === thinnest).length;
  const warning = `${countOf(thickened, "member")} had to be made ${formatLength(2 * thinnest)} thick to hold a bead, and each layer of one is a mere dot. Design the truss with a minDiameter of three line widths or more.`;
  return {
    name: "A truss",
    warnings: thickened > 0 ? [warning] : [],
    plateHeight,
    stages,
    planned: {
      volume: volumeOf(truss),
      over: "Members are made thick enough to hold a bead. Give a smaller lineWidth, or design the truss with a larger minDiameter.",
      under:
        "The plan counts every member in full, though members overlap at joints and the plate cuts into them. That takes nothing from a member's section.",
    },
  };
};
