// The timeline's picture: what each robot does, its battery, and each task's window.
/** @import { Plan, Window } from "../core/types" */
import { svg } from "../core/dom.js";
import { planTime } from "../core/words.js";

const [AXIS, ROBOT, BATTERY, WINDOW, KEY] = [20, 20, 26, 17, 22];
const TICKS = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400, 43_200, 86_400];
/** Each kind has a pattern as well as a colour. @type {Record<string, [string, string]>} */
const LOOKS = {
  driving: ["#4b8ee0", ""],
  working: ["#f0a030", "M3 0V6"],
  waiting: ["#aab4c0", "M0 6 6 0"],
  charging: ["#3fae6c", "M0 6 6 0M0 0 6 6"],
};

export class Chart {
  /** @param {Plan} plan @param {number} width */
  constructor(plan, width) {
    this.plan = plan;
    this.left = width < 480 ? 70 : 110;
    this.right = width - 8;
    this.y = 0;
    const key = this.key();
    const top = this.y;
    this.y += AXIS;
    const rows = [
      ...plan.tours.flatMap((tour) => [...this.doing(tour), ...this.battery(tour)]),
      ...plan.windows.flatMap((window) => this.window(window)),
    ];
    this.cursor = svg("path", {
      d: `M0 ${top + AXIS - 4}V${this.y}`,
      stroke: "var(--ink)",
      "stroke-width": 2,
    });
    const size = { width, height: this.y + 2, "aria-hidden": true };
    this.element = svg("svg", size, patterns(), ...key, ...this.axis(top), ...rows, this.cursor);
  }

  /** @param {number} time */
  xOf(time) {
    return this.left + (this.right - this.left) * Math.max(0, Math.min(1, time / this.plan.end));
  }

  /** @param {number} x */
  timeAt(x) {
    return this.plan.end * Math.max(0, Math.min(1, (x - this.left) / (this.right - this.left)));
  }

  /** @param {number} time */
  point(time) {
    this.cursor.setAttribute("transform", `translate(${this.xOf(time)})`);
  }

  key() {
    const used = new Set(this.plan.tours.flatMap((tour) => tour.spans.map(([kind]) => kind)));
    const kinds = Object.keys(LOOKS).filter((kind) => used.has(kind));
    this.y += KEY;
    return kinds.flatMap((kind, index) => [
      svg("rect", { x: 80 * index, y: 3, width: 12, height: 12, rx: 2, fill: `url(#${kind})` }),
      svg("text", { x: 80 * index + 16, y: 13 }, kind),
    ]);
  }

  /** @param {number} top */
  axis(top) {
    const { plan } = this;
    const least = (plan.end * 70) / (this.right - this.left);
    const step = TICKS.find((seconds) => seconds >= least) ?? least;
    return Array.from({ length: Math.floor(plan.end / step) + 1 }, (_, count) => {
      const x = this.xOf(count * step);
      const place = { x, y: top + 11, "text-anchor": x > this.right - 20 ? "end" : "middle" };
      return svg(
        "g",
        {},
        svg("path", { d: `M${x} ${top + AXIS - 4}V${this.y}`, stroke: "var(--line)" }),
        svg("text", place, planTime(plan, count * step, step < 60)),
      );
    });
  }

  /** Take the next row, and return its name. @param {string} name @param {number} height */
  row(name, height, weight = 400) {
    const most = Math.floor(this.left / 7);
    const text = name.length > most ? `${name.slice(0, most - 1)}…` : name;
    this.y += height;
    const place = { x: 0, y: this.y - height / 2 + 4, "font-weight": weight };
    return svg("text", place, text, svg("title", {}, name));
  }

  /** @param {Plan["tours"][number]} tour */
  doing(tour) {
    const y = this.y + 2;
    const bars = tour.spans.map(([kind, begin, end]) => {
      const [x, width] = [this.xOf(begin), this.xOf(end) - this.xOf(begin)];
      const gap = width > 4 ? 1 : 0;
      return svg("rect", { x, y, width: width - gap, height: ROBOT - 4, fill: `url(#${kind})` });
    });
    return [this.row(tour.robot ?? "robot", ROBOT, 700), ...bars];
  }

  /** @param {Plan["tours"][number]} tour */
  battery(tour) {
    if (!(tour.levels.length && tour.full)) return [];
    const name = this.row(tour.unit === "m" ? "range left" : "battery", BATTERY);
    const yOf = (/** @type {number} */ level) => this.y - 4 - ((BATTERY - 6) * level) / tour.full;
    const line = tour.levels.map(([time, level]) => `${this.xOf(time)} ${yOf(level)}`).join("L");
    const floor = `M${this.left} ${yOf(tour.reserve)}H${this.right}`;
    return [
      name,
      svg("path", { d: `M${line}V${yOf(0)}H${this.left}Z`, fill: tour.colour, opacity: 0.18 }),
      svg("path", { d: `M${line}`, fill: "none", stroke: tour.colour, "stroke-width": 1.5 }),
      svg("path", { d: floor, stroke: "var(--bad)", "stroke-dasharray": "2 4" }),
    ];
  }

  /** The bar is the window, and the dots are the task's stops. @param {Window} window */
  window({ id, opens, closes }) {
    if (opens === null && closes === null) return [];
    const { plan } = this;
    const name = this.row(plan.tasks.get(id)?.item || id, WINDOW);
    const [cy, x, end] = [this.y - WINDOW / 2, this.xOf(opens ?? 0), this.xOf(closes ?? plan.end)];
    const stops = plan.tours.flatMap((tour) =>
      tour.waypoints.filter((stop) => stop.task_id === id),
    );
    const bar = { x, y: cy - 6, width: Math.max(2, end - x), height: 12, rx: 3, opacity: 0.3 };
    return [
      name,
      svg("rect", { ...bar, fill: "var(--window)" }),
      ...stops.map((stop) =>
        svg("circle", {
          cx: this.xOf(stop.arrival_time + stop.wait),
          cy,
          r: 3.5,
          fill: "var(--ink)",
        }),
      ),
      !stops.length && svg("text", { x: this.left + 4, y: cy + 4, fill: "var(--ink)" }, "skipped"),
    ];
  }
}

function patterns() {
  const tile = { width: 6, height: 6 };
  const all = Object.entries(LOOKS).map(([id, [fill, d]]) =>
    svg(
      "pattern",
      { id, ...tile, patternUnits: "userSpaceOnUse" },
      svg("rect", { ...tile, fill }),
      d && svg("path", { d, stroke: "#0007" }),
    ),
  );
  return svg("defs", {}, ...all);
}
