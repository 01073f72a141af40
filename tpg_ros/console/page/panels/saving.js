// Save the edited places, and follow the file when someone else changes it.
import { call, Refusal } from "../core/api.js";
import { byId } from "../core/dom.js";
import { canUndo, editCount, edits, takeSite, undo } from "../core/draft.js";
import { ask, causeOf, oneAtATime, toast } from "../core/notices.js";
import { state, watch } from "../core/state.js";
import { counted } from "../core/words.js";

const KEEP = "Load it, and keep my edits";
const DROP = "Load it, and drop them";

export function startSaving() {
  const guard = oneAtATime();
  byId("save").onclick = () => guard(save);
  byId("undo").onclick = undo;
  addEventListener("beforeunload", (event) => {
    if (editCount()) event.preventDefault();
  });
  watch(["draft", "revision"], () => {
    const count = editCount();
    const isBehind = state.revision !== state.site.revision;
    const words = count ? `${counted(count, "unsaved edit")}` : "All is saved";
    byId("save-state").textContent = count && isBehind ? `${words}; the file has changed` : words;
    byId("save").disabled = !count;
    byId("undo").disabled = !canUndo();
    byId("tab-places").textContent = count ? "Places •" : "Places";
  });
  watch(["revision"], async () => {
    if (state.revision === state.site.revision || editCount()) return;
    try {
      const site = await call("site");
      if (!editCount()) takeSite(site);
    } catch (error) {
      toast(causeOf(error), "bad");
    }
  });
}

async function save() {
  const body = { revision: state.site.revision, edits: edits() };
  const side = byId("side");
  side.inert = byId("stage").inert = true; // An edit made meanwhile would be lost.
  try {
    takeSite(await call("site", body, { method: "PUT" }));
    toast(`Saved in ${state.site.name}`);
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 409)) throw error;
    const words = "Nothing has been saved. Someone changed the file after this page had loaded it.";
    const choice = await ask(`${state.site.name} has changed`, words, ["Not now", DROP, KEEP]);
    if (choice === KEEP || choice === DROP) {
      takeSite(await call("site"), choice === KEEP ? body.edits : undefined);
    }
  } finally {
    side.inert = byId("stage").inert = false;
    byId("tab-places").focus({ preventScroll: true });
  }
}
