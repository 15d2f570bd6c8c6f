import type { Truss, Zones } from "../../../schemas/truss.js";
import { range, sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { distance } from "../../geometry/vector.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import { volumeOf } from "../members.js";
import { type LayerMember, prints } from "./layer.js";
import { searchTilts } from "./layer-search.js";
import { directionsOf, type TiltLimits } from "./tilts.js";
import { liesOnPlate, splitIntoPieces, type ZonePiece } from "./zones.js";

/** Nothing in Eq. 7 ties one zone layer to another, so they are solved one at a time, from the plate up. */
export function chooseDirections(
  truss: Truss,
  zones: Zones,
  limits: TiltLimits,
  solver: LpSolver,
  context: Context,
): Zones {
  const [columns, rows, layers] = [zones.x, zones.y, zones.z].map((bounds) => bounds.length - 1);
  const pieces = splitIntoPieces(truss, zones);
  const printed = new Set<ZonePiece>(pieces.filter((_, m) => liesOnPlate(truss, truss.members[m], zones)).flat());
  const failed = new Set<number>();

  const directions = range(layers).map((k) => {
    const members = truss.members.flatMap((member, m): LayerMember[] => {
      const own = pieces[m].filter((piece) => !printed.has(piece) && piece.zones.some((zone) => zone[2] === k));
      const volume = member.area * sum(own.map(({ ends }) => distance(...ends)));
      return own.length > 0 ? [{ pieces: own, volume, gain: failed.has(m) ? 0 : volumeOf(truss, [member]) }] : [];
    });
    const total = sum(members.map(({ volume }) => volume));
    const scaled = members.map((member) => ({ ...member, volume: member.volume / total, gain: member.gain / total }));
    const layer = { columns, rows, members: scaled, limits, solver };
    const message = `Build directions, zone layer ${k + 1} of ${layers}`;
    const tilts = searchTilts(layer, (fraction) => context.progress((k + fraction) / layers, message));

    for (const inLayer of scaled) {
      const [{ member, zones: touched }] = inLayer.pieces;
      // A member that lies in the layer's ceiling gets a second chance in the layer above.
      if (prints(layer, inLayer, tilts)) for (const piece of inLayer.pieces) printed.add(piece);
      else if (touched.every((zone) => zone[2] <= k)) failed.add(member);
    }
    return directionsOf(tilts);
  });
  return { ...zones, directions };
}
