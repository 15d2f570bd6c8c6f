import assert from "node:assert/strict";
import { turnBetween } from "#test/forward-kinematics";

/*
 * Readers of machine programs that share nothing with the post. Each gives the steps that a controller would take:
 * `{ from, to, fed, seconds, arc }` for a move, with each axis's value by name, and `{ dwell, arc }` for a wait.
 * `arc` is the wire's speed in m/min, or 0 while the arc is out. `isFeeding` marks a move that names the extruder, as a tiny
 * one's filament may round to nothing.
 */

const NUMBER = /^-?\d+(\.\d+)?$/;

function numberIn(text, line) {
  assert.match(text, NUMBER, line);
  return Number(text);
}

const lengthAlong = (names, from, to) => Math.hypot(...names.map((name) => to[name] - from[name]));

/** Moves count from the one that has given every axis a value. In a printer, only those after the last G90 do. */
export function readGcode(text, { dialect, table, filament }) {
  const rotary = table ? [table.tilt.name, table.spin.name] : [];
  const [linear, turning] = table?.countsInFeed ? [[..."XYZ", ...rotary], []] : [[..."XYZ"], rotary];
  const axes = [..."XYZ", ...rotary];
  let [steps, at, feed, extruder, wire] = [[], {}, undefined, 0, 0];
  let [isInverse, isRelative, isBurning] = [false, false, false];
  for (const line of text.split("\n")) {
    const words = line.replace(/;.*/, "").split(" ").filter(Boolean);
    // Homing, levelling and the motors' switch take letters without numbers.
    if (["G28", "G29", "M84"].includes(words[0])) continue;
    const values = Object.fromEntries(words.map((word) => [word[0], numberIn(word.slice(1), line)]));
    const has = (word) => words.includes(word);
    if (has("G90")) [steps, at] = [[], {}];
    if (has("G93") || has("G94")) isInverse = has("G93");
    if (has("M82") || has("M83")) isRelative = has("M83");
    if (has("M3") || has("M5")) isBurning = has("M3");
    if (has("M67") || has("M68")) wire = values.Q;
    const arc = isBurning ? wire : 0;
    if (has("G4")) steps.push({ dwell: dialect === "linuxcnc" ? values.P : values.P / 1000, arc });
    if (!has("G1")) continue;

    feed = isInverse ? values.F : (values.F ?? feed);
    assert.ok(feed > 0, line);
    const from = at;
    at = Object.fromEntries(axes.map((name) => [name, values[name] ?? from[name]]));
    const given = values[filament?.axis];
    const fed = given === undefined ? 0 : isRelative ? given : given - extruder;
    extruder += fed;
    if (axes.some((name) => from[name] === undefined)) continue;
    const length = lengthAlong(linear, from, at) || lengthAlong(turning, from, at) || Math.abs(fed);
    steps.push({
      from,
      to: at,
      fed,
      isFeeding: given !== undefined,
      seconds: (60 * (isInverse ? 1 : length)) / feed,
      arc,
    });
  }
  assert.ok(!isBurning, "the arc is left on");
  return { steps };
}

/** Runs the first of `files`, a map of names to texts. `posture` is the joints of its PTP, and `first` the LIN after it. */
export function readKrl(files, { filament, arc: welder }) {
  const program = { steps: [] };
  let [at, speed, turnSpeed] = [];
  let [extruder, share, isBurning] = [0, 0, false];
  const componentsIn = (text) =>
    Object.fromEntries(text.split(",").map((each) => [each.split(" ")[0], numberIn(each.split(" ")[1], text)]));
  const arc = () => (isBurning ? share * welder.maxFeed : 0);
  const lin = (text) => {
    const { [filament?.axis]: given, ...frame } = componentsIn(text);
    const [from, fed] = [at, (given ?? extruder) - extruder];
    [at, extruder] = [{ ...from, ...frame }, given ?? extruder];
    if (!from) program.first = at;
    else {
      const seconds = Math.max(lengthAlong([..."XYZ"], from, at) / speed, turnBetween(from, at) / turnSpeed);
      program.steps.push({ from, to: at, fed, isFeeding: given !== undefined, seconds, arc: arc() });
    }
  };
  const statements = [
    [/^LIN \{(.*)\}( C_DIS)?$/, lin],
    [/^PTP \{(.*)\}$/, (text) => (program.posture = componentsIn(text))],
    [/^\$VEL\.CP = (.*)$/, (text) => (speed = 1000 * numberIn(text))],
    [/^(?:TRIGGER WHEN DISTANCE=0 DELAY=0 DO )?\$ANOUT\[1\] = (.*)$/, (text) => (share = numberIn(text))],
    [/^\$OUT\[1\] = (TRUE|FALSE)$/, (text) => (isBurning = text === "TRUE")],
    [/^WAIT SEC (.*)$/, (text) => program.steps.push({ dwell: numberIn(text), arc: arc() })],
    [/^(\w+)\(\)$/, (name) => call(name)],
    [/^\$VEL\.ORI1 = (.*)$/, (text) => (turnSpeed = numberIn(text))],
    [/^(;|BAS\(|\$(BASE|ADVANCE|IPO_MODE|ORI_TYPE|APO\.CDIS|VEL\.ORI2) = )/, () => {}],
  ];
  function call(name) {
    assert.match(name, /^[A-Za-z]\w{0,23}$/);
    const lines = files[`${name}.src`].split("\r\n").filter((line) => !line.startsWith("&"));
    assert.deepEqual([lines[0], ...lines.slice(-2)], [`DEF ${name}()`, "END", ""]);
    for (const line of lines.slice(1, -2)) {
      const [pattern, act] = statements.find(([pattern]) => pattern.test(line)) ?? assert.fail(line);
      act(line.match(pattern)[1]);
    }
  }
  call(Object.keys(files)[0].replace(".src", ""));
  assert.ok(!isBurning, "the arc is left on");
  return program;
}
