// Where a robot is, and what it does, at a moment of its plan.
/** @import { Plan, Pose } from "./types" */
import { placeOf } from "./words.js";

/** @typedef {Plan["tours"][number]} Tour */

/** The stop that the robot is at, or is driving to. @param {Tour} tour @param {number} time */
export function stopAt(tour, time) {
  const index = tour.waypoints.findIndex((stop) => stop.departure_time >= time);
  return index < 0 ? tour.waypoints.length - 1 : index;
}

/** @param {Tour} tour @param {number} time @returns {Pose | undefined} */
export function poseAt(tour, time) {
  const index = stopAt(tour, time);
  const [before, stop, path] = [
    tour.waypoints[index - 1],
    tour.waypoints[index],
    tour.paths[index],
  ];
  if (!(before && stop && path) || time >= stop.arrival_time) return stop;
  const steps = path.slice(1).map(([x, y], at) => {
    const [fromX = x, fromY = y] = path[at] ?? [];
    return { fromX, fromY, dx: x - fromX, dy: y - fromY, length: Math.hypot(x - fromX, y - fromY) };
  });
  const share = (time - before.departure_time) / (stop.arrival_time - before.departure_time);
  let left = share * steps.reduce((sum, step) => sum + step.length, 0);
  for (const { fromX, fromY, dx, dy, length } of steps) {
    if (left < length) {
      const part = left / length;
      return { x: fromX + dx * part, y: fromY + dy * part, yaw: Math.atan2(dy, dx) };
    }
    left -= length;
  }
  return stop;
}

/** @param {Tour} tour @param {number} time */
export function levelAt(tour, time) {
  const next = tour.levels.findIndex(([then]) => then > time);
  const [from, to] = [tour.levels[next - 1], tour.levels[next]];
  if (!(from && to)) return tour.levels.at(next < 0 ? -1 : 0)?.[1];
  return from[1] + ((to[1] - from[1]) * (time - from[0])) / (to[0] - from[0]);
}

/** @param {Tour} tour @param {number} time */
export function doingAt(tour, time) {
  const stop = tour.waypoints[stopAt(tour, time)];
  if (!stop) return "has nothing to do";
  if (time < stop.arrival_time) return `drives to ${placeOf(stop)}`;
  const kind = tour.spans.find(([, begin, end]) => begin <= time && time < end)?.[0];
  return `is ${kind && kind !== "driving" ? `${kind} ` : ""}at ${placeOf(stop)}`;
}
