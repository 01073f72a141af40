// Load the site, and start each part of the page.
import { siteOnceSignedIn } from "./core/api.js";
import { byId } from "./core/dom.js";
import { takeSite } from "./core/draft.js";
import { stayConnected } from "./core/live.js";
import { causeOf } from "./core/notices.js";
import { state } from "./core/state.js";
import { sentence } from "./core/words.js";
import { startMap } from "./map/map.js";
import { tapInTasks } from "./panels/builder.js";
import { startFrame } from "./panels/frame.js";
import { startJobs } from "./panels/jobs.js";
import { startPlaces, tapInPlaces } from "./panels/places.js";
import { startPlanning } from "./panels/planning.js";
import { startRobots } from "./panels/robots.js";
import { startSaving } from "./panels/saving.js";
import { startTasks } from "./panels/tasks.js";
import { startTimeline } from "./panels/timeline.js";

const RETRY_MS = 2000;

while (!state.site) {
  try {
    takeSite(await siteOnceSignedIn());
  } catch (error) {
    Object.assign(byId("banner"), { textContent: sentence(causeOf(error)), hidden: false });
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

startFrame();
startMap((point, place) => {
  if (state.tab === "places") tapInPlaces(point, place);
  if (state.tab === "tasks") tapInTasks(place);
});
startPlaces();
startSaving();
startTasks();
startPlanning();
startTimeline();
startRobots();
startJobs();
stayConnected(state.site.has_fleet);
