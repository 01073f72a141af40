// The Tasks tab: the list that is planned, or sent to the robots.
/** @import { Task } from "../core/types" */
import { call } from "../core/api.js";
import { button, byId, h, showRows } from "../core/dom.js";
import { editCount, edits } from "../core/draft.js";
import { oneAtATime, toast } from "../core/notices.js";
import { state, update, watch } from "../core/state.js";
import { counted, joined, taskWords } from "../core/words.js";
import { startBuilder } from "./builder.js";
import { startCommandBox } from "./command.js";

const STORE = "tpg_ros tasks 1";
const ID_LETTERS = "0123456789abcdefghjkmnpqrstvwxyz";

const guard = oneAtATime();

export function startTasks() {
  update({ tasks: JSON.parse(sessionStorage.getItem(STORE) ?? "[]") });
  const addCommand = async (/** @type {string} */ command) => {
    add((await call("tasks", { command, edits: edits() })).tasks);
  };
  startBuilder(addCommand);
  startCommandBox(addCommand);
  takeFiles();
  byId("sample").onclick = () => add(state.site.tasks);
  byId("clear-tasks").onclick = () => guard(async () => update({ tasks: [] }));
  const sending = oneAtATime();
  byId("send").onclick = () => sending(send);
  watch(["tasks", "site"], show);
  watch(["tasks", "link"], () => {
    byId("send").disabled = !state.tasks.length || state.link !== "live";
  });
}

/** @param {Task[]} tasks */
export function commandOf(tasks) {
  return tasks.map((task) => task.clause).join(" AND ");
}

/** @param {Task[]} tasks */
function add(tasks) {
  const twin = tasks.find(({ id }) => id && state.tasks.some((other) => other.id === id));
  if (twin) throw new Error(`the list has a task with the id '${twin.id}' already`);
  update({ tasks: [...state.tasks, ...tasks] });
}

function takeFiles() {
  const upload = (/** @type {File | undefined} */ file) =>
    guard(async () => {
      if (!file) return;
      update({ tab: "tasks" });
      const reply = await call(`tasks/file?name=${encodeURIComponent(file.name)}`, file);
      add(reply.tasks);
      const news = `Added ${counted(reply.tasks.length, "task")} from ${file.name}`;
      toast([news, ...reply.warnings].join(". "), reply.warnings.length ? "warn" : "good");
    });
  const input = byId("file");
  input.onchange = async () => {
    await upload(input.files?.[0]);
    input.value = "";
  };
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") upload(event.dataTransfer.files[0]);
    });
  }
}

/** Each task gets its id before it is sent. So sending again, even after a reload, adds no job. */
async function send() {
  if (editCount()) throw new Error("save or undo the edits under Places first");
  const tasks = state.tasks.map((task) => {
    const letters = [...crypto.getRandomValues(new Uint8Array(9))];
    const id = letters.map((byte) => ID_LETTERS[byte % ID_LETTERS.length]).join("");
    return task.id ? task : { ...task, id, clause: `${task.clause} AS ${id}` };
  });
  update({ tasks });
  const { message } = await call("submit", { command: commandOf(tasks) });
  update({ tasks: state.tasks.filter((task) => !tasks.includes(task)), tab: "fleet" });
  if (message.includes(";")) toast(message, "warn");
  else toast(`${counted(tasks.length, "job")} sent`);
}

function show() {
  const { tasks, site } = state;
  sessionStorage.setItem(STORE, JSON.stringify(tasks));
  byId("task-count").textContent = String(tasks.length || "");
  byId("sample").hidden = !site.tasks.length || tasks.length > 0;
  byId("clear-tasks").hidden = byId("start-plan").disabled = !tasks.length;
  byId("send").hidden = !site.has_fleet;
  byId("start-plan").classList.toggle("primary", !site.has_fleet);
  const rows = tasks.map((task, index) => ({ task, index }));
  showRows(byId("task-list"), rows, ({ task, index }) => {
    const time = (/** @type {string} */ text) => (text.includes(":") ? text : `${text} s`);
    const details = joined(
      task.id,
      task.earliest && `not before ${time(task.earliest)}`,
      task.latest && `due by ${time(task.latest)}`,
      task.priority && `priority ${task.priority}`,
    );
    const remove = () =>
      guard(async () => update({ tasks: state.tasks.filter((_, at) => at !== index) }));
    const named = { "aria-label": `Remove: ${taskWords(task)}`, "data-key": index };
    const words = h("div", { title: task.clause }, taskWords(task), h("small", {}, details));
    return h("li", { class: "row" }, words, button("×", remove, named));
  });
}
