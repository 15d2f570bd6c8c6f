import type { OptimizeResult } from "../../../schemas/truss.js";
import { formatNumber } from "../../core/words.js";
import { boxSize } from "../../geometry/box.js";
import type { Report, Table } from "../../report/model.js";
import { lengthOf, radiusOf, trussBounds } from "../members.js";
import type { TrussDrawing, TrussScene } from "./scene.js";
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

export function trussReport(scene: TrussScene, drawing: TrussDrawing): Report {
  const { result } = scene;
  const size = boxSize(trussBounds(result)).map((length) => formatNumber(length));
  return {
    ...WORDING[result.method],
    subtitle: `${result.method} · ${size.join(" × ")} mm`,
    views: trussViews(scene, drawing),
    tables: [memberTable(scene)],
  };
}

function memberTable({ result, printing }: TrussScene): Table {
  const members: OptimizeResult["members"] = result.members;
  const cells: Record<string, (member: (typeof members)[number], index: number) => string> = {
    Member: (_, i) => String(i),
    "Length, mm": (member) => formatNumber(lengthOf(result, member)),
    "Ø, mm": (member) => formatNumber(2 * radiusOf(member)),
  };
  for (const c of members[0].forces.keys())
    cells[members[0].forces.length > 1 ? `Case ${c}, N` : "Force, N"] = ({ forces }) => formatNumber(forces[c]);
  if (printing) cells["Overhang, °"] = (_, i) => printing.members[i].overhang.toFixed(1);
  if (members.some(({ bucklingMargin }) => bucklingMargin))
    cells["Buckling margin"] = ({ bucklingMargin }) => (bucklingMargin ? formatNumber(bucklingMargin, 3) : "");
  const rows = members.map((member, i) => Object.values(cells).map((cell) => cell(member, i)));
  return { title: "Members", columns: Object.keys(cells), rows };
}
