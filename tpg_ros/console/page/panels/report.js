// A plan in words: what it costs, what was skipped, and each stop with its reason.
/** @import { Cost, Plan } from "../core/types" */
import { h, token } from "../core/dom.js";
import { update } from "../core/state.js";
import {
  counted,
  duration,
  joined,
  metres,
  planTime,
  sentence,
  stopWords,
  taskWords,
} from "../core/words.js";
import { reveal } from "../map/map.js";

const AIMS = /** @type {const} */ ({
  distance: { name: "Distance", key: "length", show: metres },
  finish_time: { name: "Takes", key: "finish_time", show: duration },
  waiting: { name: "Mean wait", key: "waiting", show: duration },
});

/** @param {Plan} plan */
export function planReport(plan) {
  const skipped = plan.skipped.map(({ task_id, message }) => {
    const task = plan.tasks.get(task_id);
    const title = h("strong", {}, `Skipped: ${task ? taskWords(task) : task_id}`);
    return h("p", { class: "card warn" }, title, h("small", {}, sentence(message)));
  });
  const warnings = plan.warnings.map((text) => h("p", { class: "card warn" }, `Warning: ${text}.`));
  return [
    comparison(plan),
    ...skipped,
    ...warnings,
    ...plan.tours.map((tour) => stops(plan, tour)),
  ];
}

/** The last column is what the planner makes least. @param {Plan} plan */
function comparison(plan) {
  const { costs, objective } = plan;
  const columns = [objective === "distance" ? AIMS.finish_time : AIMS.distance, AIMS[objective]];
  /** @param {string} name @param {Cost} cost @param {string} note */
  const row = (name, cost, note) => {
    const cells = columns.map(({ key, show }) => {
      const change = Math.round(100 * (cost[key] / costs.plan[key] - 1));
      const isFair = change && Number.isFinite(change) && cost.skipped === costs.plan.skipped;
      const more = isFair ? `${change > 0 ? "+" : "−"}${Math.abs(change)}%` : "";
      return h("td", {}, show(cost[key]), h("small", {}, more));
    });
    const skips = cost.skipped && `skips ${counted(cost.skipped, "task")}`;
    return h(
      "tr",
      {},
      h("th", { scope: "row" }, name, h("small", {}, joined(note, skips))),
      ...cells,
    );
  };
  const headings = ["Order", ...columns.map(({ name }) => name)];
  const isOptimal = plan.tours.length === 1 && plan.tours[0]?.optimal;
  const table = h(
    "table",
    { "aria-label": "What the plan saves" },
    h("thead", {}, h("tr", {}, ...headings.map((text) => h("th", { scope: "col" }, text)))),
    h(
      "tbody",
      {},
      row("This plan", costs.plan, isOptimal ? "proven best" : ""),
      row("The best rule", costs.team, costs.team.rule.replaceAll("_", " ")),
      row("As given", costs.given, ""),
    ),
  );
  return h("div", { class: "card" }, table);
}

/** @param {Plan} plan @param {Plan["tours"][number]} tour */
function stops(plan, tour) {
  const rows = tour.waypoints.map((stop, number) => {
    const note = joined(tour.notes[number], stop.lateness && `${duration(stop.lateness)} late`);
    const onclick = () => {
      update({ time: stop.arrival_time });
      reveal(stop);
    };
    const cells = [
      h("span", { class: "muted" }, String(number)),
      h("span", {}, stopWords(stop), h("small", {}, sentence(note))),
      h("span", { class: "muted" }, planTime(plan, stop.arrival_time)),
    ];
    return h("li", {}, h("button", { class: "bare", onclick }, ...cells));
  });
  const total = rows.length ? metres(tour.length) : "nothing to do";
  const name = h("h2", { class: "grow" }, tour.robot ?? "The tour", h("small", {}, total));
  const head = h("div", { class: "row" }, token(tour.robot ?? "", tour.colour), name);
  return h("div", { class: "card" }, head, h("ol", { class: "stops" }, ...rows));
}
