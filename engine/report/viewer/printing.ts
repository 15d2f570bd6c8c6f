import { Color, type Object3D, Quaternion, Vector3 } from "three";
import { countUpTo } from "../../core/lists.js";
import { formatDuration } from "../../core/words.js";
import type { Playback, Tracks } from "../model.js";
import { BeadMesh } from "./beads.js";
import { floatsOf } from "./decode.js";

/** The axis of the tool's cone, from its apex. */
const TOOL_AXIS = new Vector3(0, -1, 0);

/** A print as it goes: the beads so far, the tool at the tip, and the table's turn. */
export class PrintAnimation {
  readonly beads: BeadMesh;
  private readonly tracks: Record<keyof Tracks, Float32Array>;
  /** The waypoint that each bead ends at. */
  private readonly ends: number[];
  /** The bead that is drawn only as far as the tip. */
  private growing = -1;

  constructor(
    private readonly playback: Playback<string>,
    colour: string,
    private readonly centre: Vector3,
  ) {
    const decoded = Object.entries(playback.tracks).map(([name, text]) => [name, floatsOf(text)]);
    this.tracks = Object.fromEntries(decoded);
    const { widths, layers } = this.tracks;
    this.ends = [...widths.keys()].filter((i) => i > 0 && widths[i] > 0);
    this.beads = new BeadMesh(this.ends.length);
    const shades = [new Color(colour), new Color(colour).multiplyScalar(0.7)];
    let turn = 0;
    for (const [bead, end] of this.ends.entries()) {
      if (bead > 0 && layers[end] !== layers[this.ends[bead - 1]]) turn++;
      this.lay(bead, 1);
      this.beads.paint(bead, shades[turn % 2]);
    }
  }

  get duration(): number {
    return this.tracks.moments[this.tracks.moments.length - 1];
  }

  /** Poses the objects of a view for a moment, and says where the print stands. */
  show(moment: number, objects: Object3D[]): string {
    const { moments, layers, turns } = this.tracks;
    const from = Math.max(0, countUpTo(moments, moment) - 1);
    const to = Math.min(from + 1, moments.length - 1);
    const share = moments[to] > moments[from] ? Math.max(0, moment - moments[from]) / (moments[to] - moments[from]) : 1;

    if (this.growing >= 0) this.lay(this.growing, 1);
    const count = countUpTo(this.ends, to);
    this.beads.showFirst(count);
    this.growing = this.ends[count - 1] === to ? count - 1 : -1;
    if (this.growing >= 0) this.lay(this.growing, share);

    const direction = this.directionAt(from).lerp(this.directionAt(to), share).normalize();
    const turnAt = (i: number) => (turns.length > 0 ? new Quaternion().fromArray(turns, 4 * i) : new Quaternion());
    for (const object of objects) {
      object.quaternion.copy(turnAt(from).slerp(turnAt(to), share));
      for (const tool of object.children.filter(({ userData }) => userData.isTool)) {
        tool.position.copy(this.tipAt(from).lerp(this.tipAt(to), share));
        tool.quaternion.setFromUnitVectors(TOOL_AXIS, direction);
      }
    }
    const { isTimed, layerCount } = this.playback;
    const tilt = Math.round((180 / Math.PI) * direction.angleTo(new Vector3(0, 0, 1)));
    const facts = [`Layer ${layers[to] + 1} of ${layerCount}`, `tilt ${tilt}°`];
    return [...facts, ...(isTimed ? [formatDuration(moment)] : [])].join(" · ");
  }

  private tipAt(i: number): Vector3 {
    return new Vector3().fromArray(this.tracks.tips, 3 * i).sub(this.centre);
  }

  private directionAt(i: number): Vector3 {
    return new Vector3().fromArray(this.tracks.directions, 3 * i);
  }

  /** A bead hangs under the tip. It overshoots a little at each end, which closes the corners. */
  private lay(bead: number, share: number): void {
    const end = this.ends[bead];
    const [width, height] = [this.tracks.widths[end], this.tracks.heights[end]];
    const [start, stop] = [end - 1, end].map((i) => this.tipAt(i).addScaledVector(this.directionAt(i), -height / 2));
    const along = stop.clone().sub(start).normalize();
    const side = along.clone().cross(this.directionAt(end)).normalize();
    const up = side.clone().cross(along);
    stop.lerp(start, 1 - share).addScaledVector(along, width / 4);
    this.beads.place(bead, [start.addScaledVector(along, -width / 4), stop], side, up, width, height);
  }
}
