import type { Colour } from "../geometry/drawing.js";
import type { Mesh } from "../geometry/mesh.js";
import type { Vec2 } from "../geometry/plane.js";
import type { Vec3 } from "../geometry/vector.js";

/** What a planner hands over to get a report, beside its figures and warnings. All text is shown as text. */
export interface Report {
  title: string;
  subtitle: string;
  /** The guarantee that was verified, and what a reader might wrongly take it to cover. */
  checked: string[];
  notChecked: string[];
  views: View[];
  charts?: Chart[];
  tables: Table[];
}

/** Values against a count, such as layers or steps. */
export interface Chart {
  /** What the values are, with their unit. */
  title: string;
  /** What is counted. */
  across: string;
  /** Then values that are not positive are left out. */
  isLogarithmic?: boolean;
  series: Series[];
}

export interface Series {
  label: string;
  colour: Colour;
  mark: "line" | "dots" | "bars";
  points: Vec2[];
}

export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
}

/** A tab of the 3D view. An item that several views share is stored once; one with nothing in it is left out. */
export interface View {
  name: string;
  items: Item[];
  /** The camera is fitted to this view's items. Otherwise it is fitted to all, and stays put between views. */
  isFramed?: boolean;
}

/** Geometry under one legend entry. A part's `note` shows when the pointer is on it. */
export type Item<MeshForm = Mesh, ListForm = number[]> = {
  /** Items of one view that share a label share its entry. */
  label: string;
  colour: Colour;
  /** How far the view's "Explode" slider moves it. */
  apart?: Vec3;
} & (
  | { kind: "struts"; parts: { ends: [Vec3, Vec3]; radius: number; note: string }[] }
  | { kind: "arrows"; parts: { ends: [Vec3, Vec3]; note: string }[] }
  /** Marks are small balls that show through whatever hides them. */
  | { kind: "cones" | "balls" | "marks"; parts: { at: Vec3; note: string }[] }
  | { kind: "captions"; parts: { at: Vec3; text: string }[] }
  | { kind: "lines"; parts: { ends: [Vec3, Vec3] }[] }
  /** Drawn up to the moment on the view's slider. Shading by height makes a mass of lines read as a solid. */
  | {
      kind: "trail";
      trail: Trail<ListForm>;
      shaded?: boolean;
      /** While the slider is short of its end, lines older than this share of the whole are hidden. */
      memory?: number;
    }
  /** A print that the slider plays. The view's other items turn with its table, and a tool follows its tip. */
  | { kind: "beads"; playback: Playback<ListForm> }
  /** A cone, from its apex to the middle of its base. */
  | { kind: "tool"; parts: { ends: [Vec3, Vec3]; radius: number }[] }
  /** Opaque; half see-through; see-through with outlines; and faint, for what only gives context. */
  | {
      kind: "meshes" | "glass" | "sheets" | "ghosts";
      meshes: MeshForm[];
      /** The view's slider shows them one after another, as layers, and every other one is darker. A layer may be empty. */
      isStepped?: boolean;
      /** Shaded without facets. */
      isSmooth?: boolean;
      /** Colours them by a value for each vertex of each, from 0 to `most`. */
      scale?: { values: number[][]; most: number; unit: string };
    }
);

/** Lines in the order that they are made. */
export interface Trail<Form = number[]> {
  /** x, y, z of each line's start and end. */
  ends: Form;
  /** When each is made; never falling. */
  seconds: Form;
}

export interface Playback<TrackForm = number[]> {
  /** Whether the moments are seconds. */
  isTimed: boolean;
  layerCount: number;
  tracks: Tracks<TrackForm>;
}

/** Values for each waypoint of a print. */
export interface Tracks<Form = number[]> {
  /** Never falling. */
  moments: Form;
  /** x, y, z in the part's frame. A direction points from the tip into the tool. */
  tips: Form;
  directions: Form;
  layers: Form;
  /** Of the bead that ends there; 0 for a travel. */
  widths: Form;
  heights: Form;
  /** The table's turn, as a quaternion x, y, z, w. Empty if it is fixed. */
  turns: Form;
}

/** A mesh in the page, as base64: float32 positions measured from `origin`, and uint32 triangles. */
export interface PackedMesh {
  origin: Vec3;
  positions: string;
  triangles: string;
}

/** Its lists are base64 of float32. Ends and tips are measured from `origin`, so that float32 holds them far out too. */
export type PackedItem = Item<PackedMesh, string> & { origin?: Vec3 };

/** What the page hands to the viewer. */
export interface ViewerData {
  items: PackedItem[];
  views: { name: string; items: number[]; isFramed?: boolean }[];
}
