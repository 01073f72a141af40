// The box in which commands are typed, with its completions and its errors.
import { call, Refusal } from "../core/api.js";
import { byId, fill, h } from "../core/dom.js";
import { edits } from "../core/draft.js";
import { causeOf, oneAtATime } from "../core/notices.js";
import { state } from "../core/state.js";
import { sentence } from "../core/words.js";
import { completions } from "./completion.js";

const CHECK_AFTER_MS = 350;

const [box, list] = [byId("command"), byId("completions")];
let offer = { from: 0, choices: /** @type {string[]} */ ([]) };
let active = -1;
let timer = 0;

/** @param {(command: string) => Promise<void>} add */
export function startCommandBox(add) {
  const guard = oneAtATime();
  const submit = () =>
    guard(async () => {
      const command = box.value;
      clearTimeout(timer);
      try {
        await add(command);
        if (box.value === command) box.value = "";
        mark();
      } catch (error) {
        mark(error);
      }
      close();
    });
  byId("command-form").addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  box.addEventListener("input", changed);
  box.addEventListener("click", suggest);
  box.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const count = offer.choices.length;
    const isBegun = offer.from < (box.selectionStart ?? 0);
    if (count && (event.key === "ArrowDown" || event.key === "ArrowUp")) {
      active = event.key === "ArrowDown" ? (active + 1) % count : (active < 1 ? count : active) - 1;
      showChoices();
    } else if (event.key === "Enter") {
      active < 0 ? submit() : accept(active);
    } else if (event.key === "Tab" && !event.shiftKey && count && (isBegun || active >= 0)) {
      accept(Math.max(0, active));
    } else {
      if (event.key === "Escape" || event.key === "Tab") close();
      return;
    }
    event.preventDefault();
  });
}

function changed() {
  mark();
  suggest();
  clearTimeout(timer);
  timer = setTimeout(check, CHECK_AFTER_MS);
}

/** What is merely unfinished is no error yet. */
async function check() {
  const command = box.value;
  const error = await call("tasks", { command, edits: edits() }).then(
    () => undefined,
    (cause) => cause,
  );
  if (!(error instanceof Refusal) || command !== box.value) return;
  const { begin = 0, end = 0 } = error.reply;
  const isBeingTyped = offer.choices.length && begin >= [...command.slice(0, offer.from)].length;
  if (end > begin && !isBeingTyped) mark(error);
}

/** @param {unknown} [error] */
function mark(error) {
  const letters = [...box.value]; // The server counts code points.
  const { begin, end } = error instanceof Refusal ? error.reply : {};
  const part = (/** @type {number=} */ from, /** @type {number=} */ to) =>
    letters.slice(from, to).join("");
  const wrong = begin !== undefined && h("mark", {}, part(begin, end) || "\u00a0\u00a0");
  fill(byId("command-mirror"), part(0, begin), wrong, wrong && part(end, letters.length), "\u200b");
  byId("command-error").textContent = error ? sentence(causeOf(error)) : "";
  box.setAttribute("aria-invalid", String(Boolean(error)));
}

function suggest() {
  const { site, draft, tasks } = state;
  offer = completions(box.value.slice(0, box.selectionStart ?? 0), {
    places: draft.places.map((place) => place.name),
    items: site.items,
    robots: site.robots.map((robot) => robot.name),
    skills: [...new Set(site.robots.flatMap((robot) => robot.skills))],
    ids: tasks.map((task) => task.id).filter(Boolean),
    keywords: site.keywords,
  });
  active = -1;
  showChoices();
}

function close() {
  [offer, active] = [{ from: 0, choices: [] }, -1];
  showChoices();
}

function showChoices() {
  const options = offer.choices.map((choice, index) => {
    const details = {
      id: `choice-${index}`,
      role: "option",
      "aria-selected": String(index === active),
    };
    const onmousedown = (/** @type {Event} */ event) => event.preventDefault(); // The box keeps focus.
    return h("div", { ...details, onmousedown, onclick: () => accept(index) }, choice);
  });
  fill(list, ...options);
  list.hidden = !options.length;
  box.setAttribute("aria-expanded", String(options.length > 0));
  box.setAttribute("aria-activedescendant", active < 0 ? "" : `choice-${active}`);
}

/** @param {number} index */
function accept(index) {
  box.setRangeText(`${offer.choices[index]} `, offer.from, box.selectionStart ?? 0, "end");
  box.focus();
  changed();
}
