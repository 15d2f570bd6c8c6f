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
  private trails: LineSegments[] = [];
  private stacks: Object3D[][] = [];
  private objects: Object3D[] = [];
  private printing?: PrintAnimation;
  private frame = 0;
  private isPlaying = false;

  constructor(private readonly redraw: () => void) {
    this.slider.addEventListener("input", () => {
      this.setPlaying(false);
      this.update();
    });
    byId("play").addEventListener("click", () => {
      this.setPlaying(!this.isPlaying);
      let [share, then] = [this.slider.valueAsNumber % 1, performance.now()];
      const advance = () => {
        if (!this.isPlaying) return;
        const now = performance.now();
        share += (Number((byId("pace") as HTMLSelectElement).value) * (now - then)) / PLAYING_TIME;
        then = now;
        this.slider.valueAsNumber = Math.min(1, share);
        this.setPlaying(this.slider.valueAsNumber < 1);
        this.update();
        this.frame = requestAnimationFrame(advance);
      };
      cancelAnimationFrame(this.frame);
      advance();
    });
  }

  show(objects: Object3D[]): void {
    this.trails = objects
      .flatMap(({ children }) => children)
      .filter((child) => child.userData.seconds) as LineSegments[];
    this.stacks = objects.filter(({ userData }) => userData.isStepped).map(({ children }) => children);
    // An item that a print has turned may be in the next view too.
    for (const object of this.objects) object.quaternion.identity();
    this.objects = objects;
    this.printing = objects.find(({ userData }) => userData.printing)?.userData.printing;
    byId("player").hidden = !this.printing && this.trails.length + this.stacks.length === 0;
    byId("pace").hidden = !this.printing;
    this.update();
  }

  private setPlaying(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    byId("play").textContent = isPlaying ? "Pause" : "Play";
  }

  private update(): void {
    const times = this.trails.map((trail): Float32Array => trail.userData.seconds);
    const duration = this.printing?.duration ?? Math.max(0, ...times.map((seconds) => seconds[seconds.length - 1]));
    const moment = this.slider.valueAsNumber * duration;
    for (const [i, trail] of this.trails.entries()) {
      const { memory } = trail.userData;
      const first = memory && moment < duration ? countUpTo(times[i], moment - memory * duration) : 0;
      trail.geometry.setDrawRange(2 * first, 2 * (countUpTo(times[i], moment) - first));
    }
    const count = Math.max(0, ...this.stacks.map((layers) => layers.length));
    const shown = Math.ceil(this.slider.valueAsNumber * count);
    for (const layers of this.stacks) for (const [i, layer] of layers.entries()) layer.visible = i < shown;
    byId("clock").textContent =
      this.printing?.show(moment, this.objects) ?? (count > 0 ? `Layer ${shown} of ${count}` : formatDuration(moment));
    this.redraw();
  }
}
