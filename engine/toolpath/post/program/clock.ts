import { accelerationOf } from "../../../../schemas/machines.js";
import { DIALECT_TRAITS } from "../../../fabrication/machine/dialects.js";
import { LookAhead } from "../../../fabrication/timing/look-ahead.js";
import { retractionSeconds } from "../../../fabrication/timing/ramps.js";
import { AXES, distance } from "../../../geometry/vector.js";
import type { PostSetup } from "../setup.js";
import type { Dialect } from "./dialect.js";

/** In place of a point, for what takes time and moves nothing. */
const WAIT = 2 ** 32 - 1;

/** A writer with a clock that runs all that it is told to write, and notes in `times` when each point is reached. */
export function clocked(setup: PostSetup, writer: Dialect, times: Float64Array): [Dialect, LookAhead] {
  const { joints, tcp } = setup.kinematics;
  const { dwellIn, blendLength, stopsAtEnds } = DIALECT_TRAITS[setup.machine.dialect];
  const acceleration = accelerationOf(setup.machine);
  // A controller that takes the TCP's frame limits its shift and its turn, beside the joints.
  const shift = { maxSpeed: Infinity, maxAcceleration: acceleration };
  const axes = tcp ? [...joints, shift, shift, shift, tcp.turn] : joints;
  const clock: LookAhead = new LookAhead(axes, {
    onTimed(point) {
      if (point !== WAIT) times[point] = clock.seconds;
    },
    blendLength: blendLength && ((bend) => blendLength(setup.machine.blend, bend)),
  });
  const steps = new Float64Array(axes.length);
  let filament = 0;
  const dialect: Dialect = {
    ...writer,
    code(lines) {
      writer.code(lines);
      for (const seconds of lines.map(dwellIn)) if (seconds > 0) clock.wait(seconds, WAIT);
    },
    move(from, to, fed, stops) {
      writer.move(from, to, fed, stops);
      filament = fed ?? filament;
      for (let i = 0; i < joints.length; i++) steps[i] = to.joints[i] - from.joints[i];
      if (tcp) for (const axis of AXES) steps[joints.length + axis] = to.position[axis] - from.position[axis];
      if (tcp) steps[axes.length - 1] = tcp.turnBetween(from, to);
      // A degree counts as a millimetre, so that a turn on the spot has a length too.
      const linear = distance(from.position, to.position);
      const squaredTurn = tcp ? steps[axes.length - 1] ** 2 : (to.tilt - from.tilt) ** 2 + (to.spin - from.spin) ** 2;
      const length = Math.sqrt(linear ** 2 + squaredTurn);
      if (length > 0) clock.move(steps, length, length / to.seconds, (acceleration * length) / linear, to.pose.point);
      // An arc is switched while the machine stands.
      if (stops && (stopsAtEnds || (setup.machine.arc && !setup.dryRun))) clock.stop();
    },
    feed(fed, speed) {
      writer.feed(fed, speed);
      clock.wait(retractionSeconds(fed - filament, speed), WAIT);
      filament = fed;
    },
    dwell(seconds) {
      writer.dwell(seconds);
      clock.wait(seconds, WAIT);
    },
  };
  return [dialect, clock];
}
