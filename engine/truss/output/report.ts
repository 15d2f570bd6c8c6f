import { formatNumber } from "../../core/words.js";
import { boxSize } from "../../geometry/box.js";
import type { Mesh } from "../../geometry/mesh.js";
import type { Report, Table } from "../../report/model.js";
import { lengthOf, radiusOf, trussBounds } from "../members.js";
import type { TrussScene } from "./scene.js";
import { trussViews } from "./views.js";

const WORDING = {
  "truss.optimize": {
    title: "Least-material truss",
    checked: [
      "Every load case is in balance, and no member is overstressed.",
      "Every centre line keeps to the domain and to the limits given.",
      "No truss on this grid does better than the one that this started from.",
    ],
    notChecked: [
      "Buckling of the whole truss or of a joint, deflection and fatigue.",
      "Loads other than the given ones: the joints are pins.",
    ],
  },
  "truss.orient": {
    title: "Build directions",
    checked: [
      "Each zone layer's surfaces are continuous, and keep to the tilt and turning limits.",
      "Each overhang is the true angle in space.",
    ],
    notChecked: ["The strength of the given truss.", "Clearance between a particular tool and the part."],
  },
};

export function trussReport(scene: TrussScene, solid: Mesh): Report {
  const { result } = scene;
  const size = boxSize(trussBounds(result)).map((length) => formatNumber(length));
  return {
    ...WORDING[result.method],
    subtitle: `${result.method} · ${size.join(" × ")} mm`,
    views: trussViews(scene, solid),
    tables: [memberTable(scene)],
  };
}

function memberTable({ result, printing }: TrussScene): Table {
  const { forces } = result.members[0];
  const margins = result.members.map((member) => ("bucklingMargin" in member ? member.bucklingMargin : undefined));
  const hasMargins = margins.some(Boolean);
  const forceColumns = forces.map((_, c) => (forces.length > 1 ? `Case ${c}, N` : "Force, N"));
  return {
    title: "Members",
    columns: [
      "Member",
      "Length, mm",
      "Ø, mm",
      ...forceColumns,
      ...(printing ? ["Overhang, °"] : []),
      ...(hasMargins ? ["Buckling margin"] : []),
    ],
    rows: result.members.map((member, i) => [
      String(i),
      ...[lengthOf(result, member), 2 * radiusOf(member), ...member.forces].map((value) => formatNumber(value)),
      ...(member.overhang === undefined ? [] : [member.overhang.toFixed(1)]),
      ...(hasMargins ? [margins[i] ? formatNumber(margins[i], 3) : ""] : []),
    ]),
  };
}
