// Messages, questions, and the guard against a double tap.
import { byId, fill, h } from "./dom.js";
import { sentence } from "./words.js";

const DOUBLE_TAP_MS = 600;
let toastTimer = 0;

/** @param {string} text @param {"good" | "warn" | "bad"} [tone] */
export function toast(text, tone = "good") {
  const element = byId("toast");
  element.className = tone;
  element.textContent = `${tone === "good" ? "✓" : "⚠"} ${sentence(text)}`;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => fill(element), tone === "good" ? 3000 : 12_000);
}

/** @param {unknown} error */
export function causeOf(error) {
  return error instanceof Error ? (error.message.split("\n")[0] ?? "") : String(error);
}

/** Make a guard, under which actions run one at a time, and never twice for one double tap.
 * By the second tap, another button of the same kind may have moved under the finger. */
export function oneAtATime() {
  let readyAt = 0;
  return async (/** @type {() => Promise<unknown>} */ action) => {
    const began = performance.now();
    if (began < readyAt) return;
    readyAt = Number.POSITIVE_INFINITY;
    try {
      await action();
    } catch (error) {
      toast(causeOf(error), "bad");
    } finally {
      readyAt = began + DOUBLE_TAP_MS;
    }
  };
}

/** Return the label of the button that was chosen, or nothing. The last one is the main one.
 * @param {string} title @param {Node | string} body @param {string[]} labels
 * @returns {Promise<string>} */
export function ask(title, body, labels) {
  const dialog = /** @type {HTMLDialogElement} */ (document.querySelector("dialog"));
  const openedAt = performance.now();
  const choices = labels.map((label, index) =>
    h("button", { value: label, class: index === labels.length - 1 && "primary" }, label),
  );
  const onsubmit = (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    const chosen = /** @type {HTMLButtonElement} */ (event.submitter).value;
    if (performance.now() > openedAt + DOUBLE_TAP_MS / 2) dialog.close(chosen);
  };
  const heading = h("h2", { id: "dialog-title" }, title);
  const row = h("div", { class: "row" }, ...choices);
  fill(dialog, h("form", { onsubmit }, heading, h("div", {}, body), row));
  dialog.returnValue = "";
  if (!dialog.open) dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true });
  });
}
