import type { Member, OptimizeResult, OrientResult, Truss, Zones } from "../../../schemas/truss.js";
import { largest } from "../../core/lists.js";
import { formatNumber, formatPoint } from "../../core/words.js";
import { type Box, boxCentre, boxDiagonal, boxEdges } from "../../geometry/box.js";
import type { Colour, DrawingLayer, DrawingObject } from "../../geometry/drawing.js";
import type { Mesh } from "../../geometry/mesh.js";
import { along, lineAngle, norm, UP, type Vec3 } from "../../geometry/vector.js";
import { endsOf, lengthOf, radiusOf, trussBounds } from "../members.js";
import type { Assessment } from "../printing/assess.js";
import { surfaceMeshes } from "../printing/surfaces.js";
import { directionIn, splitIntoPieces } from "../printing/zones.js";
import type { Domain, GivenVolume } from "../problem/domain.js";

/** What the Rhino file and the report both show. */
export interface TrussScene {
  result: OptimizeResult | OrientResult;
  printing?: Assessment;
  domain?: Domain;
}

export const layerOf = <Drawn>(name: string, colour: Colour, objects: Drawn[] = []) => ({ name, colour, objects });

/** The scene's geometry. The Rhino file keeps each object's `name` and `data`, and the report its `note`. */
export function drawScene({ result, printing, domain }: TrussScene, solid: Mesh) {
  const supports = result.supports.map(({ node, fix }) => ({
    shape: { point: result.nodes[node] },
    name: `Support ${fix}`,
    data: { fix },
    note: `Support, held in ${fix}\n${formatPoint(result.nodes[node])}`,
  }));
  const starts = printing?.midAirStarts.map((point) => ({
    shape: { point },
    name: "Starts in mid-air",
    note: `Starts in mid-air\n${formatPoint(point)}`,
  }));
  const keepOuts = domain?.keepOuts.flatMap((outline, i) => drawOutline(outline, `Keep-out ${i}`));
  return {
    members: result.members.map((member, i) => drawMember(result, member, i)),
    loads: layerOf("Loads", "#e08a00", drawLoads(result)),
    supports: layerOf("Supports", "#2e8b62", supports),
    surfaces: layerOf("Print surfaces", "#5b8fe0", printing && drawSurfaces(result, printing)),
    directions: layerOf("Build directions", "#6b56d6", printing && drawDirections(result, printing.zones)),
    starts: layerOf("Mid-air starts", "#d11ba4", starts),
    solid: layerOf("Solid", "#a9b1bc", [{ shape: { mesh: solid }, name: "Truss" }]),
    domain: layerOf("Domain", "#8b95a5", domain && drawOutline(domain.outline, "Domain")),
    keepOuts: layerOf("Keep-out", "#b0509c", keepOuts),
  };
}

export type TrussDrawing = ReturnType<typeof drawScene>;

/** In the drawing's order. Whatever would cover the member lines starts hidden. */
export function rhinoLayers({ members, solid, domain, keepOuts, ...shown }: TrussDrawing): DrawingLayer[] {
  const hidden = [solid, domain, keepOuts].map((layer) => ({ ...layer, hidden: true }));
  return [...byRole(members), ...Object.values(shown), ...hidden].filter(({ objects }) => objects.length > 0);
}

/** Members in layers, by the signs of their forces in one load case, or else in all. */
export function byRole(members: TrussDrawing["members"], only?: number) {
  const having = (isPulled: boolean, isPushed: boolean) =>
    members.filter(({ member }) => {
      const forces = only === undefined ? member.forces : [member.forces[only]];
      return forces.some((force) => force > 0) === isPulled && forces.some((force) => force < 0) === isPushed;
    });
  return [
    layerOf("Tension", "#d6453d", having(true, false)),
    layerOf("Compression", "#2f6fd0", having(false, true)),
    layerOf("Tension and compression", "#8d5bc4", having(true, true)),
    layerOf("No force", "#9aa3af", having(false, false)),
  ];
}

function drawMember(truss: Truss, member: Member & { overhang?: number; printable?: boolean }, index: number) {
  const { area, forces, overhang } = member;
  const name = `Member ${index}`;
  const diameter = 2 * radiusOf(member);
  const peak = forces.reduce((most, force) => (Math.abs(force) > Math.abs(most) ? force : most), 0);
  const data = {
    area,
    diameter,
    force: peak,
    forces: JSON.stringify(forces),
    ...(overhang !== undefined && { overhang }),
  };
  const lines = [
    name,
    `Ø ${formatNumber(diameter, 3)} mm, ${formatNumber(lengthOf(truss, member))} mm long`,
    ...(forces.length > 0 ? [`${forces.map((force) => formatNumber(force)).join(" / ")} N`] : []),
    ...(overhang === undefined ? [] : [`Overhang ${overhang.toFixed(1)}°`]),
  ];
  return { shape: { line: endsOf(truss, member) }, name, data, note: lines.join("\n"), member };
}

/** Each arrow starts at its loaded node. */
function drawLoads(truss: Truss) {
  const loads = truss.loadCases.flatMap((own, loadCase) =>
    own.map((load) => ({ ...load, loadCase, size: norm(load.force) })),
  );
  const longest = 0.16 * boxDiagonal(trussBounds(truss));
  const strongest = largest(loads.map(({ size }) => size));
  return loads.flatMap(({ node, force, loadCase, size }) => {
    if (size === 0) return [];
    const length = longest * Math.max(0.3, size / strongest);
    const arrow: [Vec3, Vec3] = [truss.nodes[node], along(truss.nodes[node], force, length / size)];
    const data = { loadCase, force: JSON.stringify(force) };
    const note = `Load in case ${loadCase}\n${formatNumber(size)} N: ${formatPoint(force)}`;
    return { shape: { arrow }, name: `Load of ${formatNumber(size)} N`, data, note };
  });
}

/** An arrow through the middle of each zone that holds some of the truss. */
function drawDirections(truss: Truss, zones: Zones) {
  const pieces = splitIntoPieces(truss, zones).flat();
  const occupied = new Map(pieces.map(({ zones: [zone] }) => [`Zone ${zone.join(", ")}`, zone]));
  const length = 0.05 * boxDiagonal(trussBounds(truss));
  const { x, y, z } = zones;
  return [...occupied].map(([name, [i, j, k]]) => {
    const box: Box = { min: [x[i], y[j], z[k]], max: [x[i + 1], y[j + 1], z[k + 1]] };
    const [middle, direction] = [boxCentre(box), directionIn(zones, [i, j, k])];
    const arrow: [Vec3, Vec3] = [along(middle, direction, -length / 2), along(middle, direction, length / 2)];
    const note = `${name}\nTilt ${formatNumber(Number(lineAngle(direction, UP).toFixed(1)))}°`;
    return { shape: { arrow }, name, data: { direction: JSON.stringify(direction) }, note, box };
  });
}

function drawSurfaces(result: TrussScene["result"], { zones, surfaces }: Assessment): DrawingObject[] {
  return surfaceMeshes(result, zones, surfaces).flatMap((meshes, zoneLayer) =>
    meshes.map((mesh, i) => ({ shape: { mesh }, name: `Zone layer ${zoneLayer}, surface ${i}`, data: { zoneLayer } })),
  );
}

export function drawOutline(outline: GivenVolume, name: string): DrawingObject[] {
  if ("mesh" in outline) return [{ shape: { mesh: outline.mesh }, name }];
  return boxEdges(outline.box).map((line) => ({ shape: { line }, name }));
}
