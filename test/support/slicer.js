// A toy slicer that writes G-code in the manner of the real ones, for plates that the tests make up.

/** A part is `{ name, top, loops(z) }`: closed outlines, the first of which also gets a line of infill. */
export const block = (x, y, width, depth, top, { bottom = 0, flare = 0 } = {}) => ({
  top,
  loops(z) {
    const [w, d] = [width, depth].map((side) => Math.max(0.5, side / 2 + flare * z));
    return z > bottom
      ? [
          [
            [x - w, y - d],
            [x + w, y - d],
            [x + w, y + d],
            [x - w, y + d],
          ],
        ]
      : [];
  },
});

/** A wall in the shape of a U, open towards +Y. Its infill line crosses nothing, but the travel to it crosses the bay. */
export const bay = (x, y, size, top) => ({
  top,
  loops() {
    const [o, i] = [size / 2, size / 2 - 2];
    return [
      [
        [o, o],
        [i, o],
        [i, -i],
        [-i, -i],
        [-i, o],
        [-o, o],
        [-o, -o],
        [o, -o],
      ].map(([u, v]) => [x + u, y + v]),
    ];
  },
  infill: [
    [x - size / 2 + 1, y],
    [x - size / 2 + 1, y + 3],
  ],
});

/** Two legs that a beam joins. */
export const arch = (x, y, span, joint, top) => ({
  top,
  loops: (z) =>
    z > joint
      ? block(x, y, span + 6, 6, top).loops(z)
      : [-1, 1].flatMap((side) => block(x + (side * span) / 2, y, 6, 6, top).loops(z)),
});

/** Its wall is two arcs. */
export const pin = (x, y, radius, top) => ({ top, circle: { x, y, radius }, loops: () => [] });

/** For each dialect, the lines that start an object and those that end it. */
export const LABELS = {
  cura: (name) => [[`;MESH:${name}`], []],
  prusa: (name) => [[`; printing object ${name}`], [`; stop printing object ${name}`]],
  klipper: (name) => [[`EXCLUDE_OBJECT_START NAME=${name}`], [`EXCLUDE_OBJECT_END NAME=${name}`]],
  marlin: (_, id) => [[`M486 S${id}`], ["M486 S-1"]],
  bambu: (_, id) => [
    [`; start printing object, unique label id: ${id}`, `M624 ${btoa(String.fromCharCode(1 << (id % 8), id >> 3))}`],
    [`; stop printing object, unique label id: ${id}`, "M625"],
  ],
  ideamaker: (name, id) => [
    [`;PRINTING: ${name}`, `;PRINTING_ID: ${id}`],
    [";PRINTING: NON-OBJECT", ";PRINTING_ID: -1"],
  ],
  simplify: (name) => [[`; process ${name}`], []],
};

const DEFAULTS = {
  dialect: "cura",
  layerHeight: 0.5,
  speed: 40,
  retraction: 2,
  extraPrime: 0,
  hop: 0,
  /** Lines to put before a layer, by its number. */
  before: {},
};

export function slice(parts, given = {}) {
  const options = { ...DEFAULTS, ...given };
  const { layerHeight, dialect, relativeE, firmware, retraction, extraPrime, hop } = options;
  const isCura = dialect === "cura";
  const count = Math.round(Math.max(...parts.map(({ top }) => top)) / layerHeight);
  const number = (value) => String(Number(value.toFixed(5)));
  const lines = [";FLAVOR:Marlin", ";TIME:1000", "M104 S200", "M109 S200", "G28", relativeE ? "M83" : "M82", "G92 E0"];
  lines.push("M107", "M204 S1000", "M205 X8 Y8", "G1 F600 Z1", ...(isCura ? [`;LAYER_COUNT:${count}`] : []));
  let [axis, at, z, isRetracted, tail] = [0, [0, 0], 0, false, []];
  const rapid = isCura ? "G0" : "G1";
  const push = (amount) => {
    axis += amount;
    return `E${number(relativeE ? amount : axis)}`;
  };
  const xy = ([x, y]) => `X${number(x)} Y${number(y)}`;

  const retract = () => {
    if (isRetracted || !retraction) return;
    isRetracted = true;
    const wipes = options.wipe && !firmware && tail.length > 0;
    if (wipes) lines.push(";WIPE_START", `G1 F4800 ${xy(tail)} ${push(-retraction / 2)}`, ";WIPE_END");
    lines.push(firmware ? "G10" : `G1 F2400 ${push(wipes ? -retraction / 2 : -retraction)}`);
    if (!isCura && !relativeE) {
      axis = 0;
      lines.push("G92 E0");
    }
  };
  const goTo = (point) => {
    retract();
    if (options.accelerates) lines.push("M204 S3000");
    if (hop) lines.push(`G1 F600 Z${number(z + hop)}`);
    lines.push(`${rapid} F9000 ${xy(point)}`);
    if (hop) lines.push(`G1 F600 Z${number(z)}`);
    if (isRetracted) lines.push(firmware ? "G11" : `G1 F1800 ${push(retraction + extraPrime)}`);
    [at, isRetracted] = [point, false];
  };
  const begin = (type, acceleration) => {
    lines.push(`;TYPE:${type}`, ...(options.accelerates ? [`M204 S${acceleration}`] : []), `G1 F${60 * options.speed}`);
  };
  const path = (type, acceleration, points) => {
    goTo(points[0]);
    begin(type, acceleration);
    for (const [i, point] of points.slice(1).entries()) {
      const isLast = i === points.length - 2;
      const end = isLast && options.coasts ? point.map((value, k) => value + 0.1 * (at[k] - value)) : point;
      lines.push(`G1 ${xy(end)} ${push(0.03 * Math.hypot(end[0] - at[0], end[1] - at[1]))}`);
      if (end !== point) lines.push(`G0 F1350 ${xy(point)}`);
      tail = point.map((value, k) => value + 0.2 * (at[k] - value));
      at = point;
    }
  };

  for (let layer = 0; layer < count; layer++) {
    z = (layer + 1) * layerHeight;
    if (isCura) lines.push(`${rapid} F600 Z${number(z)}`);
    lines.push(...(options.before[layer] ?? []));
    lines.push(...(isCura ? [`;LAYER:${layer}`] : [";LAYER_CHANGE", `;Z:${number(z)}`, `;HEIGHT:${layerHeight}`]));
    if (!isCura && options.wipe) retract();
    const rise = isCura ? [] : [`G1 F600 Z${number(z)}`];
    if (!options.risesInLabel) lines.push(...rise.splice(0));
    if (!isCura) lines.push(`M73 P${Math.floor((100 * layer) / count)} R${count - layer}`);
    lines.push(...(options.everyLayer ?? []));
    if (layer > 0 && layer < 4) lines.push(`M106 S${85 * layer}`);
    const order = options.alternates && layer % 2 ? parts.toReversed() : parts;
    for (const part of order.filter(({ top }) => z <= top + 1e-9)) {
      const [starts, ends] = LABELS[dialect]?.(`part${parts.indexOf(part)}`, parts.indexOf(part)) ?? [[], []];
      lines.push(...starts, ...rise.splice(0));
      for (const loop of part.loops(z)) path("WALL", 500, [...loop, loop[0]]);
      const [first] = part.loops(z);
      if (first) path("FILL", 2000, part.infill ?? [first[0], first[2]]);
      if (part.circle) {
        const { x, y, radius } = part.circle;
        goTo([x + radius, y]);
        begin("WALL", 500);
        for (const side of [-1, 1])
          lines.push(
            `G${2 + (layer % 2)} ${xy([x + side * radius, y])} I${number(side * radius)} J0 ${push(0.1 * radius)}`,
          );
        tail = [];
      }
      if (options.retractsInLabel) retract();
      lines.push(...ends);
    }
    if (isCura) lines.push(";MESH:NONMESH", `;TIME_ELAPSED:${number((1000 * (layer + 1)) / count)}`);
  }
  retract();
  lines.push(...(options.ending ?? ["G91", "G1 F600 Z1", "G90", "G1 F3000 X0 Y0"]), "M104 S0", "M84", "");
  return lines.join("\n");
}

export const gcodeFile = (text, name = "plate.gcode") => ({ name, bytes: Buffer.from(text) });

/** Two to six parts of any kind, anywhere: they may be far apart, nested, or run into each other. */
export function randomParts({ between, whole, pick }) {
  const spread = pick([25, 60, 120]);
  return Array.from({ length: whole(2, 5) }).flatMap(() => {
    const [x, y, top] = [between(-spread, spread), between(-spread, spread), between(3, 14)];
    return pick([
      () => block(x, y, between(3, 20), between(3, 20), top, { flare: pick([0, 0, -0.5, 0.7]) }),
      () => pin(x, y, between(2, 9), top),
      () => arch(x, y, between(10, 50), 0.7 * top, top),
      () => [bay(x, y, between(24, 40), top), pin(x, y, 3, between(3, 14))],
    ])();
  });
}

export function randomStyle({ between, chance, pick, whole }) {
  const pause = ["G91", "G1 F600 Z2", "G90", "M600", "G91", "G1 F600 Z-2", "G90"];
  return {
    dialect: pick(["cura", "prusa", "klipper", "bare"]),
    layerHeight: pick([0.3, 0.5, 1]),
    relativeE: chance(0.5),
    firmware: chance(0.2),
    retraction: pick([0.8, 5]),
    extraPrime: pick([0, 0, 0.1]),
    hop: pick([0, 0.4]),
    wipe: chance(0.4),
    coasts: chance(0.3),
    accelerates: chance(0.5),
    alternates: chance(0.5),
    speed: Math.round(between(20, 60)),
    before: chance(0.3) ? { [whole(2, 8)]: pick([pause, ["M104 S210"]]) } : {},
  };
}

/** A lopsided nozzle, and up to three tiers that need not hold the nozzle or each other. */
export function randomTiers({ between, whole, chance }) {
  const tier = (above, reach) => ({
    above,
    min: [-between(0.5, reach), -between(0.5, reach)],
    max: [between(0.5, reach), between(0.5, reach)],
  });
  const rail = () => ({ above: between(3, 10), min: [-400, between(-30, -15)], max: [400, between(-10, 10)] });
  return [tier(0, 5), ...Array.from({ length: whole(0, 3) }, () => (chance(0.3) ? rail() : tier(between(1, 9), 45)))];
}
