// Ask for a plan, show its progress, and cancel it.
/** @import { Plan, PlanReply, Progress, Task } from "../core/types" */
import { lines } from "../core/api.js";
import { byId, fill, h } from "../core/dom.js";
import { edits } from "../core/draft.js";
import { causeOf } from "../core/notices.js";
import { state, update, watch } from "../core/state.js";
import { joined, metres, sentence } from "../core/words.js";
import { planReport } from "./report.js";
import { commandOf } from "./tasks.js";

/** @type {Record<string, string>} */
const STAGES = { estimating: "Measuring the ways", solving: "Searching", comparing: "Comparing" };

/** @type {AbortController | null} */
let running = null;
let plannedFor = "";

const asked = () => ({ command: commandOf(state.tasks), edits: edits() });
const inputs = () =>
  JSON.stringify([
    state.tasks,
    state.draft.places.map(({ x, y }) => [x, y]),
    state.draft.home?.name,
  ]);

export function startPlanning() {
  byId("start-plan").onclick = plan;
  byId("cancel-plan").onclick = () => running?.abort();
  tell("Add some tasks, and press Plan.");
  watch(["tasks", "draft"], () => {
    if (!state.plan || inputs() === plannedFor) return;
    update({ plan: null });
    tell("The tasks or the places have changed. Press Plan again.");
  });
}

/** @param {string} words @param {string} [look] */
function tell(words, look = "muted") {
  fill(byId("result"), h("p", { class: look, role: "status" }, words));
}

async function plan() {
  update({ tab: "plan" });
  if (running) return;
  running = new AbortController();
  const [{ signal }, { tasks }] = [running, state];
  const [began, time_limit] = [performance.now(), Number(byId("effort").value)];
  plannedFor = inputs();
  update({ plan: null });
  fill(byId("result"));
  showProgress({ stage: "", done: 0, total: 0, best_length: null }, 0);
  byId("planning").hidden = false;
  byId("tab-plan").focus({ preventScroll: true });
  try {
    for await (const line of lines("plan/watch", { ...asked(), time_limit }, signal)) {
      if (line.error) throw new Error(line.error);
      if (line.progress)
        showProgress(line.progress, (performance.now() - began) / 1000 / time_limit);
      else update({ plan: planOf(line, tasks), time: 0 });
    }
    if (!state.plan) throw new Error("the connection broke");
    fill(byId("result"), ...planReport(state.plan));
  } catch (error) {
    if (signal.aborted) tell("Planning was cancelled.");
    else tell(`No plan: ${sentence(causeOf(error))}`, "card bad");
  } finally {
    running = null;
    byId("planning").hidden = true;
  }
}

/** @param {Progress} progress @param {number} timeUsed As a share. */
function showProgress({ stage, done, total, best_length: best }, timeUsed) {
  byId("progress-text").textContent = joined(
    STAGES[stage] ?? "Starting",
    best && `best so far ${metres(best)}`,
  );
  byId("progress").setAttribute("value", String(Math.min(1, total ? done / total : timeUsed)));
}

/** @param {PlanReply} reply @param {Task[]} tasks @returns {Plan} */
function planOf({ plan, tours: drawn, ...rest }, tasks) {
  const tours = drawn.map((more, index) => ({ ...(plan.tours?.[index] ?? plan), ...more }));
  return {
    ...rest,
    tours,
    tasks: new Map(tasks.map((task, index) => [rest.windows[index]?.id ?? "", task])),
    skipped: plan.skipped,
    warnings: plan.warnings ?? [],
    end: Math.max(1, ...tours.map((tour) => tour.waypoints.at(-1)?.arrival_time ?? 0)),
  };
}
