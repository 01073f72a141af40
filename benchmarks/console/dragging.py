"""Drag the warehouse's map, empty and with a plan of 500 stops."""

import json
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measuring import Rows, verdict
from support.browser import Operator, chromium
from support.data import DATA
from tpg_ros.console.site_file import SiteFile
from tpg_ros.console.web.access import Access
from tpg_ros.console.web.context import Context
from tpg_ros.console.web.server import Server
from tpg_ros.maps import inflate, load_map
from tpg_ros.maps.costmap import Inflation

_STOPS = 500
_DRAG = """([x, y]) => new Promise((resolve) => {
  const [map, began] = [document.getElementById("map"), performance.now()];
  let frames = 0;
  (function move() {
    const seconds = (performance.now() - began) / 1000;
    if (seconds > 6) return resolve(frames / seconds);
    const [clientX, clientY] = [x + 350 * Math.sin(2 * seconds), y + 150 * Math.sin(3 * seconds)];
    map.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, clientX, clientY }));
    frames += 1;
    requestAnimationFrame(move);
  })();
})"""


def _frame_rate(user: Operator) -> float:
    user.press("Fit the map")
    user.press("Zoom in")
    box = user["#map"].bounding_box()
    middle = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
    user.page.mouse.move(*middle)
    user.page.mouse.down()
    user.rest()
    before = user.pixel(0, 0)
    rate = user.page.evaluate(_DRAG, middle)
    assert user.pixel(0, 0) != before, "the map was not dragged"
    user.page.mouse.up()
    return rate


def dragging() -> Rows:
    yield ["Device pixels", "Empty, frames a second", "500 stops", "Target: half"]
    map_file = DATA / "maps" / "nav2_warehouse" / "warehouse.yaml"
    costmap = inflate(load_map(map_file), Inflation())
    free = np.argwhere(costmap.cells == 0)
    spots = costmap.centres(*np.random.default_rng(0).permutation(free)[:_STOPS].T).round(2)
    places = {f"stop{number}": spot for number, spot in enumerate(spots.tolist())}
    sites = [{}, {"places": places, "home": "stop0"}]
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for scale in (1, 2):
            rates, file = [], Path(folder, "site.json")
            for site in sites:
                file.write_text(json.dumps({"map": str(map_file)} | site))
                with Server(Context(SiteFile(file), Access(port=0))) as server:
                    user = Operator(browser, server.url, device_scale_factor=scale)
                    user.open("Plan")
                    if site:
                        user.type_task(" AND ".join(f"MOVE TO {name}" for name in places))
                        user.sees("#task-count", str(_STOPS))
                        user.press("Plan")
                        user["#result table"].wait_for(timeout=300_000)
                    rates.append(_frame_rate(user))
                    user.close()
            yield [
                f"{scale} to a pixel",
                *(f"{r:.0f}" for r in rates),
                verdict(2 * rates[1] >= rates[0]),
            ]
