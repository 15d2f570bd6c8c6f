import type { LineSegments, Object3D } from "three";
import { countUpTo } from "../../core/lists.js";
import { formatDuration } from "../../core/words.js";
import { byId } from "./dom.js";
import type { PrintAnimation } from "./printing.js";

/** In ms, for the whole print at the fastest pace. */
const PLAYING_TIME = 20_000;

/**
 * The slider through the print order. It shows trails and a print up to a moment, or the layers up to one, and hides itself
 * in a view that has none.
 */
export class Player {
  private readonly slider = byId("moment") as HTMLInputElement;
  private objects: Object3D[] = [];
  /** While it plays, the animation frame that is awaited. */
  private frame?: number;

  constructor(private readonly redraw: () => void) {
    this.slider.addEventListener("input", () => {
      this.pause();
      this.update();
    });
    byId("play").addEventListener("click", () => {
      if (this.frame) this.pause();
      else this.play(this.slider.valueAsNumber % 1, performance.now());
    });
  }

  show(objects: Object3D[]): void {
    // An item that a print has turned may be in the next view too.
    for (const object of this.objects) object.quaternion.identity();
    this.objects = objects;
    this.update();
  }

  /** Goes on from the share of the print that was reached at the time `then`. */
  private play(reached: number, then: number): void {
    const now = performance.now();
    const share = reached + (Number((byId("pace") as HTMLSelectElement).value) * (now - then)) / PLAYING_TIME;
    this.slider.valueAsNumber = Math.min(1, share);
    byId("play").textContent = "Pause";
    if (share < 1) this.frame = requestAnimationFrame(() => this.play(share, now));
    else this.pause();
    this.update();
  }

  private pause(): void {
    if (this.frame) cancelAnimationFrame(this.frame);
    this.frame = undefined;
    byId("play").textContent = "Play";
  }

  private update(): void {
    const { objects } = this;
    const trails = objects.flatMap(({ children }) => children.filter((it) => it.userData.seconds) as LineSegments[]);
    const stacks = objects.filter(({ userData }) => userData.isStepped).map(({ children }) => children);
    const printing: PrintAnimation | undefined = objects.find(({ userData }) => userData.printing)?.userData.printing;
    byId("player").hidden = !printing && trails.length + stacks.length === 0;
    byId("pace").hidden = !printing;

    const times = trails.map((trail): Float32Array => trail.userData.seconds);
    const duration = printing?.duration ?? Math.max(0, ...times.map((seconds) => seconds[seconds.length - 1]));
    const moment = this.slider.valueAsNumber * duration;
    for (const [i, trail] of trails.entries()) {
      const { memory } = trail.userData;
      const first = memory && moment < duration ? countUpTo(times[i], moment - memory * duration) : 0;
      trail.geometry.setDrawRange(2 * first, 2 * (countUpTo(times[i], moment) - first));
    }
    const count = Math.max(0, ...stacks.map((layers) => layers.length));
    const shown = Math.ceil(this.slider.valueAsNumber * count);
    for (const layers of stacks) for (const [i, layer] of layers.entries()) layer.visible = i < shown;
    byId("clock").textContent =
      printing?.show(moment, objects) ?? (count > 0 ? `Layer ${shown} of ${count}` : formatDuration(moment));
    this.redraw();
  }
}
