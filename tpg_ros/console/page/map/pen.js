// The shapes that the map is drawn with. All positions here are pixels.
/** @import { Point } from "../core/types" */
import { colour } from "../core/dom.js";

/** Each robot has a pattern as well as a colour. */
export const DASHES = [[], [10, 6], [2, 6], [12, 5, 2, 5], [6, 10]];

const NAMES = /** @type {const} */ ([
  "ink",
  "card",
  "muted",
  "accent",
  "good",
  "warn",
  "bad",
  "lane",
]);
const LABEL_CELL = 8;
const HOUSE = new Path2D("M0-6 6 0H4V5H1.3V1.5H-1.3V5H-4V0H-6Z");
const BOLT = new Path2D("M1.5-7-4.5 1H-.5L-1.5 7 4.5-1H.5Z");
export const ICONS = { home: HOUSE, charger: BOLT };

export class Pen {
  /** @param {HTMLCanvasElement} canvas It is cleared.
   * @param {{ width: number, height: number }} size */
  constructor(canvas, size) {
    const ratio = sharpness();
    const [width, height] = [Math.round(size.width * ratio), Math.round(size.height * ratio)];
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.context.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.context.clearRect(0, 0, size.width + 1, size.height + 1);
    Object.assign(this.context, { lineJoin: "round", lineCap: "round", textBaseline: "middle" });
    this.colours = /** @type {Record<NAMES[number], string>} */ (
      Object.fromEntries(NAMES.map((name) => [name, colour(name)]))
    );
    /** @type {Set<number>} */
    this.taken = new Set();
  }

  /** @param {Point[][]} lines @param {string} tint @param {number} width @param {number[]} dashes */
  lines(lines, tint, width, dashes = []) {
    const { context } = this;
    Object.assign(context, { strokeStyle: tint, lineWidth: width });
    context.setLineDash(dashes);
    for (const line of lines) {
      context.beginPath();
      for (const { x, y } of line) context.lineTo(x, y);
      context.stroke();
    }
    context.setLineDash([]);
  }

  /** @param {Point} at @param {number} radius @param {string} inside @param {string} edge */
  disc(at, radius, inside, edge, width = 2) {
    const { context } = this;
    Object.assign(context, { fillStyle: inside, strokeStyle: edge, lineWidth: width });
    context.beginPath();
    context.arc(at.x, at.y, radius, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }

  /** An arrowhead, `reach` pixels from `at`.
   * @param {Point} at @param {number} yaw @param {number} reach @param {string} tint */
  arrow(at, yaw, reach, tint, size = 6) {
    const tip = towards(at, yaw, reach);
    this.context.fillStyle = tint;
    this.context.beginPath();
    for (const turn of [0, 2.3, -2.3]) {
      const { x, y } = towards(tip, yaw + turn, size);
      this.context.lineTo(x, y);
    }
    this.context.fill();
  }

  /** @param {Point} at @param {Path2D} icon @param {string} tint */
  icon(at, icon, tint) {
    this.disc(at, 10, tint, this.colours.card);
    this.context.save();
    this.context.translate(at.x, at.y);
    this.context.fillStyle = this.colours.card;
    this.context.fill(icon);
    this.context.restore();
  }

  /** @param {Point} at @param {string} text @param {string} tint */
  text(at, text, tint, font = "700 12px") {
    const style = { font: `${font} system-ui, sans-serif`, textAlign: "center", fillStyle: tint };
    Object.assign(this.context, style).fillText(text, at.x, at.y + 0.5);
  }

  /** Above its mark, or below. It is left out where it would cover another.
   * @param {Point} mark @param {string} name */
  label(mark, name, gap = 19, font = "600 12px") {
    const { context } = this;
    const text = name.length > 28 ? `${name.slice(0, 27)}…` : name;
    Object.assign(context, { font: `${font} system-ui, sans-serif`, textAlign: "center" });
    const width = context.measureText(text).width;
    const y = [mark.y - gap, mark.y + gap].find((at) => this.claim({ x: mark.x, y: at }, width));
    if (y === undefined) return;
    Object.assign(context, { fillStyle: this.colours.card, globalAlpha: 0.88 });
    context.beginPath();
    context.roundRect(mark.x - width / 2 - 3, y - 8, width + 6, 16, 5);
    context.fill();
    context.globalAlpha = 1;
    this.text({ x: mark.x, y }, text, this.colours.ink, font);
  }

  /** Take the room for a line of text, if it is free. @param {Point} at @param {number} width */
  claim(at, width) {
    const cells = [];
    for (let x = at.x - width / 2; x < at.x + width / 2 + LABEL_CELL; x += LABEL_CELL) {
      for (const y of [at.y - 4, at.y + 4]) {
        cells.push(Math.floor(x / LABEL_CELL) * 4096 + Math.floor(y / LABEL_CELL));
      }
    }
    if (cells.some((cell) => this.taken.has(cell))) return false;
    for (const cell of cells) this.taken.add(cell);
    return true;
  }
}

/** Device pixels to a pixel. More than two would only cost a tablet its memory. */
export const sharpness = () => Math.min(2, devicePixelRatio);

/** @param {Point} at @param {number} yaw @param {number} pixels */
export function towards(at, yaw, pixels) {
  return { x: at.x + pixels * Math.cos(yaw), y: at.y - pixels * Math.sin(yaw) };
}
