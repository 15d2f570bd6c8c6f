import {
  Box3,
  DirectionalLight,
  HemisphereLight,
  OrthographicCamera,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Vec3 } from "../../geometry/vector.js";

/** The camera, lights and orbiting, around a scene of the given extent centred on the origin. Z is up. */
export class Viewport {
  readonly scene = new Scene();
  readonly camera: OrthographicCamera;
  private readonly renderer: WebGLRenderer;
  private readonly controls: OrbitControls;
  /** Half the width and height of the scene, as seen when the camera was last placed. */
  private readonly halfExtent = new Vector3(1, 1, 1);
  private framed: Vector3;
  private isDrawDue = false;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly extent: Vector3,
    private readonly onDraw: (viewport: Viewport) => void,
  ) {
    this.framed = extent;
    this.renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.camera = new OrthographicCamera(-1, 1, 1, -1, 0, 8 * extent.length());
    this.camera.up.set(0, 0, 1);
    const headlight = new DirectionalLight(0xffffff, 1.9);
    headlight.position.set(-0.5, 0.8, 0);
    headlight.target.position.set(0, 0, -1);
    const sky = new HemisphereLight(0xffffff, 0x70747c, 1.5);
    sky.position.set(0, 0, 1);
    this.scene.add(this.camera.add(headlight, headlight.target), sky);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", () => this.draw());
    new ResizeObserver(() => this.resize()).observe(canvas);
  }

  get millimetresPerPixel(): number {
    return (2 * this.camera.top) / this.camera.zoom / this.canvas.clientHeight;
  }

  /** Fits a box round the origin into the picture, now and from now on. */
  frame(extent: Vector3): void {
    if (extent.equals(this.framed)) return;
    this.framed = extent;
    this.lookFrom(this.camera.position.clone().sub(this.controls.target).toArray());
  }

  /** Turns the camera and fits the scene into the picture. */
  lookFrom(direction: Vec3): void {
    const { camera, controls } = this;
    camera.position.set(...direction).setLength(4 * this.extent.length());
    camera.zoom = 1;
    controls.target.set(0, 0, 0);
    controls.update();
    camera.updateMatrixWorld();
    const seen = new Box3().setFromCenterAndSize(controls.target, this.framed).applyMatrix4(camera.matrixWorldInverse);
    this.halfExtent.setScalar(this.framed.length() / 20).max(seen.max);
    this.resize();
  }

  /** The note of the nearest part at a place on the canvas, in pixels. */
  noteAt(x: number, y: number): string | undefined {
    const ray = new Raycaster();
    const { clientWidth, clientHeight } = this.canvas;
    ray.setFromCamera(new Vector2((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight), this.camera);
    const objects = this.scene.children.filter((object) => object.visible);
    const annotated = objects.flatMap((object) => object.children).filter((child) => child.userData.notes);
    const [hit] = ray.intersectObjects(annotated, false);
    return hit?.object.userData.notes[hit.instanceId ?? 0];
  }

  /** Once, however many times one event asks for it. */
  draw(): void {
    if (this.isDrawDue) return;
    this.isDrawDue = true;
    queueMicrotask(() => {
      this.isDrawDue = false;
      this.renderer.render(this.scene, this.camera);
      this.onDraw(this);
    });
  }

  private resize(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const top = 1.18 * Math.max(this.halfExtent.y, (this.halfExtent.x * height) / width);
    const right = (top * width) / height;
    Object.assign(this.camera, { left: -right, right, top, bottom: -top }).updateProjectionMatrix();
    this.renderer.setPixelRatio(devicePixelRatio);
    this.renderer.setSize(width, height, false);
    this.draw();
  }
}
