// Make a task from a form, or by tapping its places on the map.
import { byId, fill, h } from "../core/dom.js";
import { oneAtATime, toast } from "../core/notices.js";
import { state, update, watch } from "../core/state.js";
import { asWord, taskWords } from "../core/words.js";

const form = /** @type {HTMLFormElement} */ (document.forms.namedItem("builder"));
const [from, to, item] = [byId("from"), byId("to"), byId("item")];

const kind = () => String(new FormData(form).get("kind"));

/** @param {(command: string) => Promise<void>} add */
export function startBuilder(add) {
  const guard = oneAtATime();
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    guard(async () => {
      await add(clause());
      from.value = to.value = "";
      show();
      const task = state.tasks.at(-1);
      if (task) toast(`Added: ${taskWords(task)}`);
    });
  });
  form.addEventListener("change", show);
  watch(["draft", "site"], () => {
    const names = state.draft.places.map((place) => place.name);
    for (const select of [from, to]) {
      const chosen = select.value;
      const options = names.map((name) => h("option", { value: name }, name));
      fill(select, h("option", { value: "" }, "Tap the map"), ...options);
      select.value = names.includes(chosen) ? chosen : "";
    }
    fill(byId("items"), ...state.site.items.map((name) => h("option", { value: name })));
  });
  watch(["tab"], show);
}

/** The last place that a task lacks also adds it. @param {number} index */
export function tapInTasks(index) {
  const name = state.draft.places[index]?.name;
  if (!name) return;
  if (kind() === "BRING" && (!from.value || from.value === name)) {
    from.value = from.value ? "" : name;
    show();
  } else {
    to.value = name;
    form.requestSubmit();
  }
}

function show() {
  from.disabled = kind() !== "BRING";
  item.disabled = kind() === "MOVE";
  update({ source: from.disabled ? "" : from.value });
}

export function builderHint() {
  if (!state.draft.places.length) return "Add some places first, under Places";
  if (kind() !== "BRING") return "Tap a place to add a task";
  return from.value
    ? `From ${from.value}: now tap where it goes`
    : "Tap the place to bring it from";
}

function clause() {
  const word = (/** @type {string} */ name) => asWord(name, state.site.keywords);
  const parts = [
    kind(),
    !item.disabled && word(item.value.trim() || "item"),
    !from.disabled && `FROM ${word(from.value)}`,
    `TO ${word(to.value)}`,
    byId("due").value && `BY ${byId("due").value}`,
    byId("urgent").checked && "PRIORITY 1",
  ];
  return parts.filter(Boolean).join(" ");
}
