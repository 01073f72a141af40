// What moves over the map: robots, and the place that is being edited.
/** @import { Point, Pose } from "../core/types" */
/** @import { Pen } from "./pen.js" */
/** @import { View } from "./view.js" */
import { initial } from "../core/dom.js";
import { canMove } from "../core/draft.js";
import { poseAt } from "../core/playback.js";
import { state, watch } from "../core/state.js";
import { towards } from "./pen.js";

const GLIDE_MS = 500; // Between two reports.
const HANDLE_PIXELS = 48;

/** @type {Map<string, { from: Point, to: Pose, since: number }>} */
const glides = new Map();

export function followRobots() {
  watch(["robots"], () => {
    for (const { name, location: to } of state.robots) {
      const old = glides.get(name)?.to;
      if (!to) glides.delete(name);
      else if (to.x !== old?.x || to.y !== old?.y || to.yaw !== old?.yaw) {
        glides.set(name, { from: shownAt(name) ?? to, to, since: performance.now() });
      }
    }
  });
}

export function isGliding() {
  return [...glides.values()].some(({ since }) => performance.now() < since + GLIDE_MS);
}

/** It trails the last report, and never runs ahead of it. @param {string} name */
function shownAt(name) {
  const glide = glides.get(name);
  if (!glide) return undefined;
  const { from, to, since } = glide;
  const part = Math.min(1, (performance.now() - since) / GLIDE_MS);
  return { x: from.x + (to.x - from.x) * part, y: from.y + (to.y - from.y) * part, yaw: to.yaw };
}

/** @param {string} name */
export function robotColour(name) {
  return state.site.robots.find((robot) => robot.name === name)?.colour ?? "#1f77b4";
}

/** The grip by which the selected place is turned. @param {View} view */
export function turnHandle(view) {
  const place = state.draft.places[state.selected];
  if (!(place && state.tab === "places" && canMove(place))) return undefined;
  return towards(view.toPixels(place), place.yaw ?? 0, HANDLE_PIXELS);
}

/** @param {Pen} pen @param {View} view */
export function drawMovers(pen, view) {
  if (state.tab === "plan" && state.plan) {
    for (const tour of state.plan.tours) {
      const pose = poseAt(tour, state.time);
      if (pose) drawRobot(pen, view, pose, tour.robot ?? "", tour.colour);
    }
  } else if (state.tab !== "places") {
    drawFleet(pen, view);
  }
  const { places } = state.draft;
  const source = state.tab === "tasks" && places.find((place) => place.name === state.source);
  const chosen = state.tab === "places" ? places[state.selected] : source;
  if (!chosen) return;
  const [at, handle] = [view.toPixels(chosen), turnHandle(view)];
  pen.disc(at, 14, "transparent", pen.colours.accent, 3);
  if (handle) {
    const yaw = chosen.yaw ?? 0;
    pen.lines(
      [[towards(at, yaw, 14), handle]],
      pen.colours.accent,
      2,
      chosen.yaw === null ? [2, 5] : [],
    );
    pen.disc(handle, 10, pen.colours.card, pen.colours.accent);
    pen.arrow(handle, yaw, 0, pen.colours.accent);
  }
}

/** A robot that may have moved since is grey, and says so. @param {Pen} pen @param {View} view */
function drawFleet(pen, view) {
  for (const { name, goal, charge, state: doing } of state.robots) {
    const pose = shownAt(name);
    if (!pose) continue;
    const isKnown = state.link === "live" && doing !== "silent";
    const tint = isKnown ? robotColour(name) : pen.colours.lane;
    if (goal && isKnown) {
      pen.lines([[view.toPixels(pose), view.toPixels(goal)]], tint, 2, [1, 6]);
      pen.disc(view.toPixels(goal), 9, "transparent", tint);
    }
    drawRobot(pen, view, pose, isKnown ? name : "?", tint);
    const battery = charge === null ? "" : ` ${Math.round(100 * charge)}%`;
    const at = view.toPixels(pose);
    pen.label(at, name + (isKnown ? battery : ", last seen"), -27, "700 13px");
  }
}

/** @param {Pen} pen @param {View} view @param {Pose} pose @param {string} name @param {string} tint */
function drawRobot(pen, view, pose, name, tint) {
  const at = view.toPixels(pose);
  if (pose.yaw !== null) pen.arrow(at, pose.yaw, 15, tint, 7);
  pen.disc(at, 11, pen.colours.card, tint, 4);
  pen.text(at, initial(name), pen.colours.ink);
}
