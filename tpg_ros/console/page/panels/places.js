// The Places tab: the selected place's form, the list, and the findings of the check.
/** @import { Finding, Point } from "../core/types" */
import { call } from "../core/api.js";
import { button, byId, fill, h, showRows } from "../core/dom.js";
import { addPlace, canMove, changePlace, edits, remember, removePlace } from "../core/draft.js";
import { causeOf, oneAtATime } from "../core/notices.js";
import { state, update, watch } from "../core/state.js";
import { sentence } from "../core/words.js";
import { middleOfMap, reveal } from "../map/map.js";

const CHECK_AFTER_MS = 300;
const MOST_FINDINGS = 100;
const ORIGINS = {
  site: "",
  dock: "This is a dock. It is moved in Nav2's dock database.",
  other: "It comes from another file. A new pose is saved in the site file, and overrides that.",
};

export function startPlaces() {
  const guard = oneAtATime();
  byId("add-place").onclick = () => guard(async () => tapInPlaces(middleOfMap(), -1));
  byId("remove-place").onclick = () => removePlace(state.selected);
  byId("make-home").onclick = () => {
    remember();
    update({ draft: { ...state.draft, home: state.draft.places[state.selected] ?? null } });
  };
  const form = byId("place-form");
  let isRemembered = false;
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("focusin", () => {
    isRemembered = false;
  });
  form.addEventListener("input", ({ target }) => {
    if (!(target instanceof HTMLInputElement && target.validity.valid)) return;
    if (!isRemembered) remember();
    isRemembered = true;
    readField(target);
  });
  watch(["site", "draft", "selected"], showPlaces);
  watch(["selected"], () => showForm(true));
  watch(["draft", "site"], () => showForm(false));
  keepChecking();
}

/** @param {Point} point @param {number} index */
export function tapInPlaces(point, index) {
  if (index >= 0 || !state.site.editable) return update({ selected: index });
  addPlace(point.x, point.y);
  byId("place-name").focus({ preventScroll: true });
  byId("place-name").select();
}

/** @param {HTMLInputElement} field */
function readField(field) {
  const number = field.valueAsNumber;
  /** @type {Record<string, object>} */
  const changes = {
    "place-name": { name: field.value.trim() },
    "place-x": { x: number },
    "place-y": { y: number },
    "place-yaw": { yaw: field.value ? (number * Math.PI) / 180 : null },
  };
  changePlace(state.selected, changes[field.id] ?? {});
}

/** @param {boolean} isAnother If not, the field that is being typed in is left alone. */
function showForm(isAnother) {
  const place = state.draft.places[state.selected];
  byId("place-form").hidden = !place;
  if (!place) return;
  const yaw = place.yaw === null ? "" : +((place.yaw * 180) / Math.PI).toFixed(1);
  const values = { name: place.name, x: +place.x.toFixed(3), y: +place.y.toFixed(3), yaw };
  for (const [key, value] of Object.entries(values)) {
    const field = byId(`place-${key}`);
    if (isAnother || field !== document.activeElement) field.value = String(value);
  }
  const origin = place.origin ?? "site";
  byId("place-fields").disabled = !canMove(place);
  byId("place-name").disabled = byId("remove-place").disabled = origin !== "site";
  byId("make-home").disabled = place === state.draft.home;
  byId("place-origin").textContent = ORIGINS[origin];
  byId("place-origin").hidden = !(ORIGINS[origin] && state.site.editable);
}

function showPlaces() {
  const { site, draft, selected } = state;
  const masks = [
    site.map?.has_keepout && "Hatched floor is kept out of.",
    site.map?.has_speed_zones && "Dotted floor has a speed limit.",
  ];
  const note = [!site.editable && `${site.name} cannot be edited here.`, ...masks].filter(Boolean);
  Object.assign(byId("places-note"), { textContent: note.join(" "), hidden: !note.length });
  byId("add-place").hidden = byId("save-row").hidden = !site.editable;
  byId("place-count").textContent = String(draft.places.length || "");
  const rows = draft.places.map((place, index) => ({
    index,
    label: place.name + (place === draft.home ? " (home)" : ""),
    isSelected: index === selected,
  }));
  showRows(byId("place-list"), rows, ({ index, label, isSelected }) => {
    const details = { "aria-pressed": String(isSelected), "data-key": index };
    return h(
      "li",
      {},
      button(label, () => select(index), details),
    );
  });
}

/** @param {number} index */
function select(index) {
  update({ selected: index });
  const place = state.draft.places[index];
  if (place) reveal(place);
  byId("place-form").scrollIntoView({ block: "nearest" });
}

/** A check waits until the edits rest, and gives way to the next. */
function keepChecking() {
  let timer = 0;
  let running = new AbortController();
  let checked = {};
  const check = async (/** @type {AbortSignal} */ signal) => {
    const { draft } = state;
    /** @type {Finding[]} */
    const findings = await call("check", { edits: edits() }, { signal }).then(
      (reply) => reply.findings,
      (error) => [{ level: "error", kind: "edit", message: causeOf(error), remedy: "" }],
    );
    if (signal.aborted) return;
    checked = draft;
    update({ findings });
    showFindings();
  };
  watch(["draft", "tab"], () => {
    if (checked === state.draft) return;
    clearTimeout(timer);
    running.abort();
    running = new AbortController();
    if (state.tab !== "places") return;
    checked = {};
    update({ findings: [] });
    fill(byId("findings"), h("li", { class: "muted" }, "Checking …"));
    timer = setTimeout(check, CHECK_AFTER_MS, running.signal);
  });
}

function showFindings() {
  const rows = state.findings
    .slice(0, MOST_FINDINGS)
    .map(({ level, message, remedy, place, x, y }) => {
      const words = [
        h("strong", {}, level === "error" ? "Error: " : "Warning: "),
        `${message}.`,
        h("small", {}, sentence(remedy)),
      ];
      const onclick = () => {
        select(state.draft.places.findIndex(({ name }) => name === place));
        if (x !== undefined && y !== undefined) reveal({ x, y });
      };
      const body =
        x === undefined
          ? h("div", {}, ...words)
          : h("button", { class: "bare", onclick }, ...words);
      return h("li", { class: level === "error" ? "bad" : "warn" }, body);
    });
  const more = state.findings.length - rows.length;
  const fine = state.site.map ? "✓ Nothing is wrong." : "✓ Nothing is wrong, but there is no map.";
  fill(
    byId("findings"),
    ...rows,
    more > 0 && h("li", {}, `… and ${more} more`),
    !rows.length && h("li", {}, fine),
  );
}
