// Scrub through a plan, or play it.
import { byId, fill, h } from "../core/dom.js";
import { doingAt, levelAt } from "../core/playback.js";
import { state, update, watch } from "../core/state.js";
import { joined, planTime } from "../core/words.js";
import { Chart } from "./chart.js";

const PLAY_MS = 20_000; // For the whole plan.

const [holder, scrub] = [byId("chart"), byId("scrub")];
/** @type {Chart | null} */
let chart = null;
let frame = 0;

export function startTimeline() {
  watch(["plan", "tab"], () => {
    byId("timeline").hidden = !(state.plan && state.tab === "plan");
    pause();
    draw();
  });
  watch(["time"], point);
  addEventListener("resize", draw);
  scrub.oninput = () => goTo(scrub.valueAsNumber);
  for (const type of /** @type {const} */ (["pointerdown", "pointermove"])) {
    holder.addEventListener(type, ({ buttons, clientX, target }) => {
      const x = clientX - holder.getBoundingClientRect().left;
      if (chart && buttons && target !== holder) goTo(chart.timeAt(x));
    });
  }
  byId("play").onclick = () => (frame ? pause() : play());
}

function draw() {
  const plan = state.tab === "plan" && state.plan;
  chart = plan ? new Chart(plan, holder.clientWidth) : null;
  fill(holder, chart?.element);
  if (plan && chart && holder.clientWidth < chart.right + 8) {
    chart = new Chart(plan, holder.clientWidth); // A scroll bar has come.
    fill(holder, chart.element);
  }
  point();
}

function point() {
  const { plan, time } = state;
  if (!plan) return;
  chart?.point(time);
  Object.assign(scrub, { max: plan.end, value: time });
  scrub.setAttribute("aria-valuetext", planTime(plan, time, true));
  byId("scrub-time").textContent = planTime(plan, time, true);
  const lines = plan.tours.map((tour) => {
    const level = levelAt(tour, time);
    const left = level !== undefined && `${level.toFixed(1)} ${tour.unit} left`;
    return h("li", {}, joined(`${tour.robot ?? "The robot"} ${doingAt(tour, time)}`, left));
  });
  fill(byId("moment"), ...lines);
}

/** @param {number} time */
function goTo(time) {
  pause();
  update({ time });
}

function play() {
  const end = state.plan?.end ?? 0;
  const began = performance.now() - (state.time < end ? state.time / end : 0) * PLAY_MS;
  const step = () => {
    update({ time: end * Math.min(1, (performance.now() - began) / PLAY_MS) });
    if (state.time < end) frame = requestAnimationFrame(step);
    else pause();
  };
  byId("play").textContent = "Pause";
  step();
}

function pause() {
  cancelAnimationFrame(frame);
  frame = 0;
  byId("play").textContent = "Play";
}
