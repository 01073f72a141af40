// What surrounds the panels: the tabs, the hint on the map, and the state of the connection.
/** @import { Link } from "../core/types" */
import { byId } from "../core/dom.js";
import { trueAt } from "../core/live.js";
import { state, update, watch } from "../core/state.js";
import { clock, sentence } from "../core/words.js";
import { builderHint } from "./builder.js";

/** @type {Record<Link, [badge: string, tone: string, banner: string]>} */
const LINKS = {
  live: ["● Live", "good", ""],
  connecting: ["Connecting …", "quiet", ""],
  lost: ["× Not connected", "bad", "The connection to the console is lost. Trying again …"],
  behind: ["× Behind", "bad", "The network is too slow, so this page is behind."],
  "no dispatcher": ["× No dispatcher", "bad", "The dispatcher is not answering. Waiting for it …"],
};

export function startFrame() {
  const { site } = state;
  const names = [...(site.has_fleet ? ["fleet"] : []), "tasks", "plan", "places"];
  byId("site-name").textContent = site.name;
  byId("tab-fleet").hidden = !site.has_fleet;
  for (const name of names) byId(`tab-${name}`).onclick = () => update({ tab: name });
  byId("tabs").onkeydown = ({ key }) => {
    const step = { ArrowLeft: names.length - 1, ArrowRight: 1 }[key];
    if (!step) return;
    update({ tab: names[(names.indexOf(state.tab) + step) % names.length] ?? "" });
    byId(`tab-${state.tab}`).focus();
  };
  update({ tab: site.has_fleet ? "fleet" : site.places.length ? "tasks" : "places" });
  watch(["tab"], () => {
    for (const name of names) {
      byId(name).hidden = name !== state.tab;
      byId(`tab-${name}`).tabIndex = name === state.tab ? 0 : -1;
      byId(`tab-${name}`).setAttribute("aria-selected", String(name === state.tab));
    }
  });
  byId("builder").addEventListener("change", showHint);
  watch(["tab", "source", "selected", "draft"], showHint);
  watch(["link", "message", "tab"], showLink);
}

function showHint() {
  const { site, tab, selected } = state;
  const editing =
    selected < 0 ? "Tap the map to add a place" : "Drag it to move, or its arrow to turn";
  /** @type {Record<string, string>} */
  const hints = { tasks: builderHint(), places: site.editable ? editing : "" };
  byId("map-hint").textContent = hints[tab] ?? "";
}

function showLink() {
  const { link, site, tab } = state;
  const [badge, tone, cause] = LINKS[link];
  const isStale = site.has_fleet && link !== "live";
  const isPlain = link === "live" && !site.has_fleet;
  const warning =
    cause || (state.message && `The dispatcher cannot work: ${sentence(state.message)}`);
  Object.assign(byId("connection"), {
    textContent: isPlain ? "Connected" : badge,
    className: `badge ${tone}`,
  });
  Object.assign(byId("banner"), { textContent: warning, hidden: !warning });
  const textContent = trueAt ? `Not live: as at ${clock(trueAt, true)}` : "Not live";
  Object.assign(byId("map-stale"), { textContent, hidden: !isStale || tab !== "fleet" });
  document.body.classList.toggle("stale", isStale);
  byId("fleet-controls").disabled = isStale;
  // A robot can still be answered without its dispatcher.
  byId("prompts").inert = isStale && link !== "no dispatcher";
}
