import { BufferAttribute, BufferGeometry, type Color, Mesh, MeshLambertMaterial, Vector3 } from "three";
import { range } from "../../core/lists.js";

/** Of a prism. Not tuned. */
const SIDES = 6;
/** A little more than a half, so that neighbours touch. */
const RADIUS = 0.56;
const RING = range(SIDES).map((i) => [Math.cos((2 * Math.PI * i) / SIDES), Math.sin((2 * Math.PI * i) / SIDES)]);
const CORNERS = range(SIDES).flatMap((i) => {
  const next = (i + 1) % SIDES;
  return [i, SIDES + i, next, next, SIDES + i, SIDES + next];
});
const FLOATS = 2 * SIDES * 3;

/** Straight beads as prisms in one mesh. Instances would take less memory, but draw far slower without a graphics card. */
export class BeadMesh {
  readonly mesh: Mesh;
  private readonly positions: BufferAttribute;
  private readonly normals: BufferAttribute;
  private readonly colours: BufferAttribute;
  private isDrawn = false;

  constructor(count: number) {
    const attribute = () => new BufferAttribute(new Float32Array(count * FLOATS), 3);
    [this.positions, this.normals, this.colours] = [attribute(), attribute(), attribute()];
    const corners = new Uint32Array(count * CORNERS.length).map(
      (_, i) => 2 * SIDES * Math.floor(i / CORNERS.length) + CORNERS[i % CORNERS.length],
    );
    const geometry = new BufferGeometry()
      .setAttribute("position", this.positions)
      .setAttribute("normal", this.normals)
      .setAttribute("color", this.colours)
      .setIndex(new BufferAttribute(corners, 1));
    this.mesh = new Mesh(geometry, new MeshLambertMaterial({ vertexColors: true }));
    this.positions.onUpload(() => {
      this.isDrawn = true;
    });
  }

  /** `side` and `up` are unit vectors across the bead. They must be the same each time that it is placed. */
  place(bead: number, ends: Vector3[], side: Vector3, up: Vector3, width: number, height: number): void {
    const scratch = new Vector3();
    for (let i = 0; i < 2 * SIDES; i++) {
      const [across, over] = RING[i % SIDES];
      scratch.copy(ends[Math.floor(i / SIDES)]).addScaledVector(side, RADIUS * width * across);
      scratch.addScaledVector(up, RADIUS * height * over).toArray(this.positions.array, bead * FLOATS + 3 * i);
      scratch.copy(side).multiplyScalar(across).addScaledVector(up, over);
      scratch.toArray(this.normals.array, bead * FLOATS + 3 * i);
    }
    if (!this.isDrawn) return;
    this.positions.addUpdateRange(bead * FLOATS, FLOATS);
    this.positions.needsUpdate = true;
  }

  paint(bead: number, colour: Color): void {
    for (let i = 0; i < FLOATS; i += 3) colour.toArray(this.colours.array, bead * FLOATS + i);
  }

  showFirst(count: number): void {
    this.mesh.geometry.setDrawRange(0, count * CORNERS.length);
  }
}
