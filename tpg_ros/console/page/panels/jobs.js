// The jobs of the Fleet tab: those that need a verdict, the queue, and what has ended.
/** @import { Job, JobEvent } from "../core/types" */
import { call } from "../core/api.js";
import { button, byId, h, showRows } from "../core/dom.js";
import { ask, oneAtATime, toast } from "../core/notices.js";
import { state, update, watch } from "../core/state.js";
import { clock, joined, sentence, taskWords } from "../core/words.js";

/** @type {Record<string, [string, string]>} */
const BADGES = {
  queued: ["Waiting", "quiet"],
  assigned: ["Planned", "quiet"],
  running: ["▶ Under way", ""],
  uncertain: ["? Uncertain", "warn"],
  completed: ["✓ Done", "good"],
  failed: ["× Failed", "bad"],
  cancelled: ["Cancelled", "quiet"],
};
const VERDICTS = { completed: "It was done", again: "Do it again", failed: "Give it up" };

const ROWS_AT_FIRST = 20;

const guard = oneAtATime();
const mostRows = { queue: ROWS_AT_FIRST, history: ROWS_AT_FIRST };

export function startJobs() {
  byId("new-job").onclick = () => {
    update({ tab: "tasks" });
    byId("tab-tasks").focus();
  };
  let stopped = "";
  watch(["jobs"], show);
  watch(["robots"], () => {
    const now = JSON.stringify(state.robots.filter(isStopped).map((robot) => robot.name));
    if (now !== stopped) show();
    stopped = now;
  });
}

/** @param {{ state: string }} robot */
const isStopped = (robot) => robot.state === "stopped";

function show() {
  const stopped = state.robots.filter(isStopped).map((robot) => robot.name);
  const needsVerdict = (/** @type {Job} */ job) =>
    job.state === "uncertain" || (job.state === "running" && stopped.includes(job.robot));
  const turn = (/** @type {Job} */ job) =>
    job.state === "running" ? 0 : job.expected || Number.MAX_VALUE;
  const queue = state.jobs.filter((job) => !(job.ended || needsVerdict(job)));
  queue.sort((one, other) => turn(one) - turn(other));
  const [count, shown] = [String(queue.length || ""), byId("queue-count")];
  if (shown.textContent !== count) shown.textContent = count;
  showRows(byId("uncertain"), state.jobs.filter(needsVerdict).map(looks), (job) => {
    const choices = Object.entries(VERDICTS).map(([verdict, label]) =>
      button(label, () => settle(job, verdict, label), { "data-key": `${verdict} ${job.id}` }),
    );
    return h("li", { class: "warn" }, row("div", job), h("div", { class: "choices" }, ...choices));
  });
  showFirst("queue", queue, (job) => {
    const named = { "aria-label": `Cancel: ${job.words}`, "data-key": `cancel ${job.id}` };
    return row(
      "li",
      job,
      button("×", () => cancel(job), named),
    );
  });
  const ended = state.jobs.filter((job) => job.ended).reverse();
  showFirst("history", ended, (job) => row("li", job));
}

/** Each new plan changes most rows, so a long list is drawn whole only when it is asked for.
 * @param {keyof mostRows} name @param {Job[]} jobs @param {(job: Looks) => Element} render */
function showFirst(name, jobs, render) {
  const more = byId(`${name}-more`);
  showRows(byId(name), jobs.slice(0, mostRows[name]).map(looks), render);
  more.hidden = jobs.length <= ROWS_AT_FIRST;
  const isWhole = mostRows[name] > ROWS_AT_FIRST;
  const label = isWhole ? "Show fewer" : "Show all";
  if (more.textContent !== label) more.textContent = label;
  more.onclick = () => {
    mostRows[name] = isWhole ? ROWS_AT_FIRST : Number.POSITIVE_INFINITY;
    show();
  };
}

/** Only what its row shows, so that a new plan redraws few rows. @param {Job} job */
function looks(job) {
  const isLate = job.latest && job.expected > job.latest + 60;
  return {
    id: job.task_id,
    state: job.state,
    robot: job.robot,
    words: taskWords(job),
    message: sentence(job.message),
    details: joined(
      job.robot,
      job.priority > 0 && "urgent",
      job.ended ? clock(job.ended) : job.expected && `expected ${clock(job.expected)}`,
      !job.ended && job.latest && `${isLate ? "⚠ was " : ""}due ${clock(job.latest)}`,
    ),
  };
}

/** @typedef {ReturnType<typeof looks>} Looks */

/** @param {"li" | "div"} tag @param {Looks} job @param {Node} [action] */
function row(tag, job, action) {
  const [label, tone] = BADGES[job.state] ?? [job.state, ""];
  const words = h(
    "button",
    { class: "bare", onclick: () => showHistory(job), "data-key": job.id },
    job.words,
    h("small", {}, job.details),
    h("small", {}, job.message),
  );
  return h(tag, { class: "row" }, words, h("span", { class: `badge ${tone}` }, label), action);
}

/** @param {Looks} job */
function cancel(job) {
  guard(async () => {
    if ((await ask("Cancel this job?", job.words, ["Keep it", "Cancel it"])) !== "Cancel it")
      return;
    toast((await call("cancel", { task_ids: [job.id] })).message || "The job is cancelled");
  });
}

/** @param {Looks} job @param {string} verdict @param {string} label */
function settle(job, verdict, label) {
  const advice = verdict === "again" ? ", and that it is back where it is fetched from" : "";
  const words = `${job.words}. First see that its item is no longer on the robot${advice}.`;
  guard(async () => {
    if ((await ask(`${label}?`, words, ["Not yet", "Confirm"])) !== "Confirm") return;
    await call("settle", { task_id: job.id, verdict });
    const waits = state.robots.some((robot) => robot.name === job.robot && isStopped(robot));
    toast(`The job is settled${waits ? `. ${job.robot} waits until you press its Resume` : ""}`);
  });
}

/** @param {Looks} job */
function showHistory(job) {
  guard(async () => {
    /** @type {{ events: JobEvent[] }} */
    const { events } = await call(`history?task_id=${encodeURIComponent(job.id)}`);
    const rows = events.map(({ time, state: then, robot, message }) =>
      h(
        "li",
        {},
        joined(clock(time, true), BADGES[then]?.[0] ?? then, robot),
        h("small", {}, sentence(message)),
      ),
    );
    const body = h(
      "div",
      {},
      h("small", {}, `Job ${job.id}`),
      h("ul", { class: "cards" }, ...rows),
    );
    await ask(job.words, body, ["Close"]);
  });
}
