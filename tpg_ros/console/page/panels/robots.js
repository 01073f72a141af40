// The robots of the Fleet tab, and what they ask a person to do.
/** @import { Robot } from "../core/types" */
import { call } from "../core/api.js";
import { button, byId, h, showRows, token } from "../core/dom.js";
import { oneAtATime, toast } from "../core/notices.js";
import { state, watch } from "../core/state.js";
import { counted, joined, sentence } from "../core/words.js";
import { robotColour } from "../map/movers.js";

const READING_MS = 700; // A tap sooner than this after the prompts have moved was meant for another.
/** @type {Record<string, string>} */
const STATES = {
  unheard: "⚠ not heard from yet",
  silent: "⚠ out of contact",
  stopped: "⚠ stopped",
  handling: "at a stop",
  busy: "busy with something else",
};

const [pausing, answering] = [oneAtATime(), oneAtATime()];
let promptsMovedAt = -READING_MS;
const hasJustMoved = () => performance.now() < promptsMovedAt + READING_MS;

export function startRobots() {
  byId("pause-all").onclick = () => steer("pause", []);
  byId("resume-all").onclick = () => steer("resume", []);
  watch(["robots", "site"], () => showRows(byId("robots"), state.robots.map(looks), robotRow));
  watch(["prompts"], () => {
    if (state.prompts.length || byId("prompts").firstChild) promptsMovedAt = performance.now();
    document.title = `${state.prompts.length ? `(${state.prompts.length}) ` : ""}Tour console`;
    showRows(byId("prompts"), state.prompts, ({ id, robot, place, text }) =>
      h(
        "div",
        { class: "prompt" },
        token(robot, robotColour(robot)),
        h(
          "p",
          { class: "grow" },
          h("small", {}, `${robot} is waiting${place && ` at ${place}`}`),
          h("strong", {}, text),
        ),
        button("Cannot", () => answer(id, false)),
        button("Done", () => answer(id, true), { class: "primary" }),
      ),
    );
  });
}

/** @param {"pause" | "resume"} verb @param {string[]} robots */
function steer(verb, robots) {
  if (hasJustMoved()) return;
  pausing(async () => {
    await call(verb, { robots });
    toast(`${verb === "pause" ? "Pausing" : "Resuming"} ${robots[0] ?? "all robots"}`);
  });
}

/** @param {string} id @param {boolean} done */
function answer(id, done) {
  if (hasJustMoved()) return;
  answering(() => call("answer", { id, done }));
}

/** Only what its row shows, so that the row stays while the robot drives. @param {Robot} robot */
function looks({ name, state: doing, message, paused, charge, task_ids }) {
  const isOff = ["unheard", "silent", "stopped"].includes(doing);
  return {
    name,
    isOff,
    isHeld: paused || doing === "stopped",
    percent: charge === null ? null : Math.round(100 * charge),
    message: sentence(message),
    words: joined(
      STATES[doing] ?? doing,
      paused && doing !== "paused" && "paused",
      task_ids.length && counted(task_ids.length, "job"),
    ),
  };
}

/** @param {ReturnType<typeof looks>} robot */
function robotRow({ name, isOff, isHeld, percent, message, words }) {
  const verb = isHeld ? "Resume" : "Pause";
  const gauge = { value: percent, max: 100, low: 20, optimum: 100, "aria-label": "Battery" };
  return h(
    "li",
    { class: isOff ? "row warn" : "row" },
    token(name, robotColour(name)),
    h(
      "div",
      { class: "grow" },
      h("strong", {}, name),
      h("small", {}, words),
      h("small", {}, message),
    ),
    percent !== null && h("div", { class: "battery" }, `${percent}%`, h("meter", gauge)),
    button(verb, () => steer(isHeld ? "resume" : "pause", [name]), {
      "aria-label": `${verb} ${name}`,
      "data-key": name,
    }),
  );
}
