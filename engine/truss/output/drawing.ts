import { formatNumber } from "../../core/words.js";
import { boxEdges } from "../../geometry/box.js";
import type { DrawingLayer, DrawingObject } from "../../geometry/drawing.js";
import type { Mesh } from "../../geometry/mesh.js";
import { norm } from "../../geometry/vector.js";
import { endsOf, radiusOf } from "../members.js";
import type { Assessment } from "../printing/assess.js";
import { surfaceMeshes } from "../printing/surfaces.js";
import type { GivenVolume } from "../problem/domain.js";
import { COLOURS, directionArrows, loadArrows, peakForce, ROLES, roleOf, type TrussScene } from "./scene.js";

/** The layers of the Rhino file. */
export function drawTruss(scene: TrussScene, solid: Mesh): DrawingLayer[] {
  const { result, printing, domain } = scene;
  const members = result.members.map((member, i) => ({
    role: roleOf(member.forces),
    shape: { line: endsOf(result, member) },
    name: `Member ${i}`,
    data: {
      area: member.area,
      diameter: 2 * radiusOf(member),
      force: peakForce(member),
      forces: JSON.stringify(member.forces),
      ...(member.overhang !== undefined && { overhang: member.overhang }),
    },
  }));
  const loads = loadArrows(result).map(({ loadCase, force, arrow }) => ({
    shape: { arrow },
    name: `Load of ${formatNumber(norm(force))} N`,
    data: { loadCase, force: JSON.stringify(force) },
  }));
  const supports = result.supports.map(({ node, fix }) => ({
    shape: { point: result.nodes[node] },
    name: `Support ${fix}`,
    data: { fix },
  }));
  const outline = domain ? drawOutline(domain.outline, "Domain") : [];
  const keepOuts = domain?.keepOuts.flatMap((outline, i) => drawOutline(outline, `Keep-out ${i}`)) ?? [];

  // Whatever would cover the member lines starts hidden.
  const layers: DrawingLayer[] = [
    ...ROLES.map((role) => ({ ...role, objects: members.filter((member) => member.role === role) })),
    { name: "Loads", colour: COLOURS.load, objects: loads },
    { name: "Supports", colour: COLOURS.support, objects: supports },
    ...(printing ? drawPrinting(scene, printing) : []),
    { name: "Solid", colour: COLOURS.solid, hidden: true, objects: [{ shape: { mesh: solid }, name: "Truss" }] },
    { name: "Domain", colour: COLOURS.domain, hidden: true, objects: outline },
    { name: "Keep-out", colour: COLOURS.keepOut, hidden: true, objects: keepOuts },
  ];
  return layers.filter(({ objects }) => [...objects].length > 0);
}

function drawPrinting({ result }: TrussScene, { zones, surfaces, midAirStarts }: Assessment): DrawingLayer[] {
  const sheets = surfaceMeshes(result, zones, surfaces).flatMap((meshes, zoneLayer) =>
    meshes.map((mesh, i) => ({ shape: { mesh }, name: `Zone layer ${zoneLayer}, surface ${i}`, data: { zoneLayer } })),
  );
  const directions = directionArrows(result, zones).map(({ zone, direction, arrow }) => ({
    shape: { arrow },
    name: `Zone ${zone.join(", ")}`,
    data: { direction: JSON.stringify(direction) },
  }));
  const starts = midAirStarts.map((point) => ({ shape: { point }, name: "Starts in mid-air" }));
  return [
    { name: "Print surfaces", colour: COLOURS.surface, objects: sheets },
    { name: "Build directions", colour: COLOURS.direction, objects: directions },
    { name: "Mid-air starts", colour: COLOURS.midAir, objects: starts },
  ];
}

function drawOutline(outline: GivenVolume, name: string): DrawingObject[] {
  return "mesh" in outline
    ? [{ shape: outline, name }]
    : boxEdges(outline.box).map((line) => ({ shape: { line }, name }));
}
