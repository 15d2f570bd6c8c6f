import type { Member } from "../../../schemas/truss.js";
import { formatNumber, formatPoint } from "../../core/words.js";
import { boxEdges } from "../../geometry/box.js";
import type { Colour } from "../../geometry/drawing.js";
import type { Mesh } from "../../geometry/mesh.js";
import { lineAngle, norm, UP } from "../../geometry/vector.js";
import type { Item, View } from "../../report/model.js";
import { endsOf, lengthOf, radiusOf } from "../members.js";
import type { Assessment } from "../printing/assess.js";
import { surfaceMeshes } from "../printing/surfaces.js";
import type { GivenVolume } from "../problem/domain.js";
import { COLOURS, directionArrows, loadArrows, ROLES, roleOf, type TrussScene } from "./scene.js";

type ShownMember = Member & { printable?: boolean };

/** The report's 3D views; the first answers what the method was asked. */
export function trussViews(scene: TrussScene, solid: Mesh): View[] {
  const { result, printing } = scene;
  const boundary = boundaryItems(scene);
  const byRole = (forcesOf: (member: Member) => number[]) =>
    ROLES.map((role) => struts(scene, role.name, role.colour, (member) => roleOf(forcesOf(member)) === role));

  const caseCount = result.members[0].forces.length;
  const forces: View[] = [{ name: "Forces", items: [...byRole((member) => member.forces), loads(scene), ...boundary] }];
  for (let c = 0; caseCount > 1 && c < caseCount; c++) {
    forces.push({
      name: `Case ${c}`,
      items: [...byRole((member) => [member.forces[c]]), loads(scene, c), ...boundary],
    });
  }
  const printed = printing ? printingViews(scene, printing) : [];
  const whole: View = {
    name: "Solid",
    items: [{ kind: "meshes", label: "Solid", colour: COLOURS.solid, meshes: [solid] }],
  };
  return result.method === "truss.orient" ? [...printed, ...forces, whole] : [...forces, ...printed, whole];
}

function printingViews(scene: TrussScene, { printing, zones, surfaces, midAirStarts }: Assessment): View[] {
  const limit = `${formatNumber(printing.maxOverhang)}°`;
  const prints = (member: ShownMember) => member.printable === true;
  const members: Item[] = [
    struts(scene, `Within ${limit}, or on the plate`, COLOURS.printable, prints),
    struts(scene, `Overhang past ${limit}`, COLOURS.overhanging, (member) => !prints(member)),
    {
      kind: "balls",
      label: "Starts in mid-air",
      colour: COLOURS.midAir,
      parts: midAirStarts.map((at) => ({ at, note: `Starts in mid-air\n${formatPoint(at)}` })),
    },
  ];
  const arrows = directionArrows(scene.result, zones);
  const directions: Item = {
    kind: "arrows",
    label: "Build directions",
    colour: COLOURS.direction,
    parts: arrows.map(({ zone, direction, arrow }) => ({
      ends: arrow,
      note: `Zone ${zone.join(", ")}\nTilt ${formatNumber(Number(lineAngle(direction, UP).toFixed(1)))}°`,
    })),
  };
  const meshes = surfaceMeshes(scene.result, zones, surfaces).flat();
  const sheets: Item = { kind: "sheets", label: "Print surfaces", colour: COLOURS.surface, meshes };
  return [
    { name: "Overhang", items: [...members, directions] },
    ...(printing.axes === 5
      ? [{ name: "Zones", items: [...members, directions, ...outlines(arrows, "Zones in use", COLOURS.domain)] }]
      : []),
    { name: "Print surfaces", items: [...members, sheets] },
  ];
}

function struts(
  { result }: TrussScene,
  label: string,
  colour: Colour,
  includes: (member: ShownMember) => boolean,
): Item {
  const parts = result.members.flatMap((member, i) => {
    if (!includes(member)) return [];
    const note = [
      `Member ${i}`,
      `Ø ${formatNumber(2 * radiusOf(member), 3)} mm, ${formatNumber(lengthOf(result, member))} mm long`,
      ...(member.forces.length > 0 ? [`${member.forces.map((force) => formatNumber(force)).join(" / ")} N`] : []),
      ...(member.overhang === undefined ? [] : [`Overhang ${member.overhang.toFixed(1)}°`]),
    ];
    return [{ ends: endsOf(result, member), radius: radiusOf(member), note: note.join("\n") }];
  });
  return { kind: "struts", label, colour, parts };
}

function loads({ result }: TrussScene, only?: number): Item {
  const parts = loadArrows(result)
    .filter(({ loadCase }) => only === undefined || loadCase === only)
    .map(({ loadCase, force, arrow }) => ({
      ends: arrow,
      note: `Load in case ${loadCase}\n${formatNumber(norm(force))} N: ${formatPoint(force)}`,
    }));
  return { kind: "arrows", label: "Loads", colour: COLOURS.load, parts };
}

function boundaryItems({ result, domain }: TrussScene): Item[] {
  const parts = result.supports.map(({ node, fix }) => ({
    at: result.nodes[node],
    note: `Support, held in ${fix}\n${formatPoint(result.nodes[node])}`,
  }));
  const supports: Item = { kind: "cones", label: "Supports", colour: COLOURS.support, parts };
  if (!domain) return [supports];
  return [
    supports,
    ...outlines([domain.outline], "Domain", COLOURS.domain),
    ...outlines(domain.keepOuts, "Keep-out", COLOURS.keepOut),
  ];
}

function outlines(all: GivenVolume[], label: string, colour: Colour): Item[] {
  const edges = all.flatMap((one) => ("box" in one ? boxEdges(one.box) : []));
  return [
    { kind: "lines", label, colour, parts: edges.map((ends) => ({ ends })) },
    { kind: "ghosts", label, colour, meshes: all.flatMap((one) => ("mesh" in one ? [one.mesh] : [])) },
  ];
}
