import { badInput, internalError } from "../../../core/errors.js";
import { decimal, filled, Lines, plainText, rate } from "../../../formats/program-text.js";
import { distance } from "../../../geometry/vector.js";
import { ANGLE_DECIMALS } from "../kinematics/kinematics.js";
import { toAbc } from "../kinematics/rotation.js";
import type { MachineMove } from "../motion/moves.js";
import type { PostSetup } from "../setup.js";
import type { Dialect, ProgramFile } from "./dialect.js";

/** KRL's keywords and the standard modules, which a program cannot be named after. */
const RESERVED =
  /^(anin|anout|axis|bas|bool|brake|case|cell|char|circ|const|continue|decl|def|default|defdat|deffct|delay|do|else|end|enum|exit|ext|false|for|frame|global|goto|halt|home|if|import|int|interrupt|is|lin|loop|not|pos|prio|ptp|public|pulse|real|repeat|resume|return|sec|signal|spline|sps|struc|switch|then|to|trigger|true|until|wait|when|while|end(dat|fct|for|if|loop|switch|while))$/i;
/** A file's number has four digits. */
const MOST_FILES = 9999;
/** More bytes than a move takes, with its speed and the file's end. */
const MOVE_BYTES = 300;
/** A file this full ends at the next travel. Loading the next may halt the robot, which should not happen in a bead. Not tuned. */
const FULL_ENOUGH = 0.5;
/** In mm. The tip's speed cannot pace a shorter move. */
const ON_THE_SPOT = 0.005;
/** The share by which a move may be quicker or slower than planned. */
const ROUNDING = 0.005;
/** In degrees. A smaller turn on the spot is not worth a speed of its own. Not tuned. */
const SLIGHTEST_TURN = 0.01;
const SLOW_PTP = "BAS(#VEL_PTP, 10)";

/** A main program that calls files of LIN moves, which are in the plate's frame. */
export function krl({ name, machine, kinematics }: PostSetup): Dialect {
  const { robot, filament } = machine;
  const { tcp } = kinematics;
  if (!robot || !tcp) throw internalError("KRL needs a robot whose controller takes the TCP's frame.");
  if (RESERVED.test(name)) throw badInput(["name"], `${name} is a word of KRL. Choose another.`);
  const moveFiles: ProgramFile[] = [];
  let file = name;
  const open = (name: string) => {
    const lines = new Lines("\r\n");
    for (const line of ["&ACCESS RVP", "&REL 1", `DEF ${name}()`]) lines.add(line);
    return lines;
  };
  const close = (name: string, lines: Lines): ProgramFile => {
    lines.add("END");
    return { name: `${name}.src`, bytes: lines.bytes() };
  };
  const main = open(name);
  main.add("BAS(#INITMOV, 0)");
  let [lines, lastSpeed, lastTurnSpeed] = [main, "", ""];

  const startFile = () => {
    if (lines !== main) moveFiles.push(close(file, lines));
    if (moveFiles.length >= MOST_FILES)
      throw badInput(["machine", "robot", "fileBytes"], "gives too many files. Raise it.");
    file = `${name}_${String(moveFiles.length + 1).padStart(4, "0")}`;
    for (const line of filled(robot.callCode, { file })) main.add(line);
    [lines, lastSpeed, lastTurnSpeed] = [open(file), "", ""];
  };
  const makeRoom = (bytes: number) => {
    if (lines !== main && lines.size + bytes + MOVE_BYTES > robot.fileBytes) startFile();
  };
  const code = (given: string[]) => {
    // With room for the next move too, since a TRIGGER belongs to it.
    makeRoom(Buffer.byteLength(given.join("\r\n")) + MOVE_BYTES);
    for (const line of given) lines.add(line);
  };
  const components = (names: string[], values: number[]) =>
    names.map((name, i) => `${name} ${decimal(values[i], ANGLE_DECIMALS)}`);
  const jointNames = kinematics.joints.map(({ name }) => name);
  const frameNames = [..."XYZABC", ...jointNames.slice(robot.joints.length)];
  const frameOf = (move: MachineMove) =>
    components(frameNames, [
      ...move.position,
      ...toAbc(tcp.orientationAt(move)),
      ...move.joints.slice(robot.joints.length),
    ]);
  const extruder = (fed?: number) => (filament && fed !== undefined ? components([filament.axis], [fed]) : []);
  const setSpeed = (speed: number) => {
    const line = `$VEL.CP = ${rate(speed / 1000)}`;
    if (line !== lastSpeed) lines.add(line);
    lastSpeed = line;
  };
  const setTurnSpeed = (speed: number) => {
    const value = rate(speed);
    if (value !== lastTurnSpeed) for (const part of [1, 2]) lines.add(`$VEL.ORI${part} = ${value}`);
    lastTurnSpeed = value;
  };

  return {
    code,
    comment: (text) => code([`; ${plainText(text)}`]),
    setModes: () => code(["$ADVANCE = 5", "$IPO_MODE = #BASE", "$ORI_TYPE = #VAR"]),
    enter(start) {
      // Joint angles need no status and turn, and each LIN keeps the posture that they give.
      const posture = components(jointNames, start.joints);
      // The same figure caps the external axes in a LIN, so it goes back to 100%.
      code([SLOW_PTP, `PTP {${posture.join(",")}}`, "BAS(#VEL_PTP, 100)"]);
      code([`$APO.CDIS = ${decimal(machine.blend, 3)}`]);
      setTurnSpeed(robot.turnSpeed);
      setSpeed(machine.travelSpeed);
      lines.add(`LIN {${frameOf(start).join(",")}}`);
      startFile();
    },
    move(from, to, fed, stops) {
      makeRoom(to.kind === "bead" ? 0 : (1 - FULL_ENOUGH) * robot.fileBytes);
      // Rounding should not restate the speed at every move. A table's corrected error does change a move's length.
      const [length, meant] = [distance(from.position, to.position), to.length];
      if (length > 0) setSpeed((Math.abs(length - meant) < ROUNDING * meant ? meant : length) / to.seconds);
      // The controller paces swivel and twist each by itself, and the larger is at least 1/√2 of the whole turn.
      const turn = length > ON_THE_SPOT ? 0 : tcp.turnBetween(from, to) * Math.SQRT1_2;
      setTurnSpeed(turn > SLIGHTEST_TURN ? turn / to.seconds : robot.turnSpeed);
      lines.add(`LIN {${[...frameOf(to), ...extruder(fed)].join(",")}}${stops ? "" : " C_DIS"}`);
    },
    feed: (fed) => code([`LIN {${extruder(fed)}}`]),
    dwell: (seconds) => code([`WAIT SEC ${decimal(seconds, 3)}`]),
    leave() {
      moveFiles.push(close(file, lines));
      lines = main;
      // A PTP in the user's end code would otherwise go at full speed.
      main.add(SLOW_PTP);
    },
    files: () => [close(name, main), ...moveFiles],
  };
}
