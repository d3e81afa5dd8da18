// A time chart. Its legend reads out the values under the pointer, or under the arrow keys.

import { h, render } from "./dom.js";
import { NO_VALUE } from "./format.js";
import { pile, stretches, thin, timeTicks, valueAt, valueTicks } from "./scales.js";

export const CHART = "h2-microgrid-chart";
const [LEFT, RIGHT, TOP, BOTTOM] = [44, 6, 8, 22];
const KEY_STEPS = 96;

const STYLES = `
:host { display: block; min-width: 0; }
.head { display: flex; justify-content: space-between; gap: 8px; font-size: 13px; }
.head strong { font-size: 14px; font-weight: 500; }
.head span { white-space: nowrap; }
.head span, .name { color: var(--secondary-text-color); }
svg { display: block; width: 100%; border-radius: 4px; touch-action: pan-y; }
svg:focus { outline: none; }
svg:focus-visible { outline: 2px solid var(--primary-color); }
text { fill: var(--secondary-text-color); font-size: 11px; }
line { stroke: var(--divider-color); }
line.zero, line.cursor { stroke: var(--secondary-text-color); }
line.cursor { stroke-dasharray: 3 3; }
path.line { fill: none; stroke: var(--ink); stroke-width: 1.75; stroke-linejoin: round; }
path.area { fill: var(--ink); opacity: 0.16; }
path.area.solid { opacity: 0.85; }
ul { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 4px 0 0; padding: 0; font-size: 13px; }
li { display: flex; align-items: baseline; gap: 6px; }
li::before { content: ""; flex: none; width: 10px; height: 10px; border-radius: 3px; background: var(--ink); }
li .value { min-width: 7ch; white-space: nowrap; }
`;

/**
 * `spec`: title, unit, start, end, rest (the moment read out without a pointer), format,
 * series ({name, colour, points, filled}), and optionally height, piled, sloped, lowest, highest,
 * and words (labels for the values 0, 1, … of an entity that has states, not numbers).
 */
export class Chart extends HTMLElement {
  #spec;
  #width = 0;
  #cursor = null;
  #plot = null;
  #observer = new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width === this.#width) return;
    this.#width = contentRect.width;
    requestAnimationFrame(() => this.#redraw());
  });

  constructor() {
    super();
    this.attachShadow({ mode: "open" });
  }

  connectedCallback() {
    this.#observer.observe(this);
  }

  disconnectedCallback() {
    this.#observer.disconnect();
  }

  get spec() {
    return this.#spec;
  }

  set spec(spec) {
    this.#spec = spec;
    this.#redraw();
  }

  get #height() {
    return this.#spec.height ?? 190;
  }

  #x(at) {
    const { start, end } = this.#spec;
    return (LEFT + ((at - start) / (end - start)) * (this.#width - LEFT - RIGHT)).toFixed(1);
  }

  #redraw() {
    if (!this.#spec || this.#width <= LEFT + RIGHT) return;
    this.#plot = this.#draw();
    this.#show();
  }

  #draw() {
    const { start, end, series, piled, lowest, highest, words, format } = this.#spec;
    const shapes = (piled ? pile(series) : series).map((each) => ({
      ...each,
      parts: stretches(thin(each.points, (end - start) / this.#width), start, end),
    }));
    const values = shapes.flatMap(({ parts }) => parts.flat().map((step) => step[2]));
    const bounds = [...values, lowest, highest].filter(Number.isFinite);
    const [least, most] = [Math.min, Math.max].map((pick) =>
      bounds.reduce((a, b) => pick(a, b), bounds[0] ?? 0),
    );
    const ticks = words ? [0, Math.max(words.length - 1, 1)] : valueTicks(least, most);
    const floor = this.#height - BOTTOM;
    const y = (value) => {
      const share = Math.max((value - ticks[0]) / (ticks.at(-1) - ticks[0]), 0);
      return (floor - share * (floor - TOP)).toFixed(1);
    };
    const corners = ([from, to, value], index, steps) => {
      const inner = this.#spec.sloped && index > 0 && index < steps.length - 1;
      return inner
        ? `${this.#x((from + to) / 2)},${y(value)}`
        : `${this.#x(from)},${y(value)}H${this.#x(to)}`;
    };
    const edge = (steps) => steps.map(corners).join("L");
    const area = (steps) =>
      `M${edge(steps)}L${edge(steps.map(([from, to, , base]) => [to, from, base]).reverse())}Z`;
    const label = (value) =>
      value && Math.max(most, -least) >= 1e4
        ? `${format.number(value / 1000)}k`
        : format.number(value);
    return [
      ticks.map((value) => [
        h("line", {
          class: value === 0 && "zero",
          ...{ x1: LEFT, x2: this.#x(end), y1: y(value), y2: y(value) },
        }),
        !words &&
          h("text", { x: LEFT - 6, y: y(value), dy: 4, "text-anchor": "end" }, label(value)),
      ]),
      timeTicks(start, end, Math.max(this.#width / 75, 2), format).map(({ at, label, isDay }) => {
        const x = this.#x(at);
        const place = { x, y: floor + 16, "text-anchor": "middle" };
        return [
          h("line", { x1: x, x2: x, y1: isDay ? TOP : floor, y2: floor + 4 }),
          x < this.#width - 24 && h("text", place, label),
        ];
      }),
      shapes.map(({ parts, colour, filled }) => {
        const style = `--ink: ${colour}`;
        return [
          (filled || piled) &&
            h("path.area", { class: piled && "solid", style, d: parts.map(area).join("") }),
          !piled && h("path.line", { style, d: parts.map((part) => `M${edge(part)}`).join("") }),
        ];
      }),
    ];
  }

  #show() {
    const { title, unit, start, end, rest, series, words, format } = this.#spec;
    const moment = Math.min(Math.max(this.#cursor ?? rest, start), end);
    const x = this.#x(moment);
    const text = (value) => {
      if (words) return words[value] ?? NO_VALUE;
      const size = Math.abs(value);
      return format.quantity(value, unit, size >= 100 || !size ? 0 : size >= 1 ? 1 : 2);
    };
    const when = { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" };
    render(
      this.shadowRoot,
      h("style", STYLES),
      h(
        "div.head",
        h("strong", unit ? `${title} (${unit})` : title),
        h("span", format.date(moment, when)),
      ),
      h(
        "svg",
        {
          ...{ height: this.#height, tabindex: 0, role: "img", "aria-label": title },
          onpointermove: this.#point,
          onpointerdown: this.#point,
          onpointerleave: ({ pointerType }) => pointerType === "mouse" && this.#move(null),
          onblur: () => this.#move(null),
          onkeydown: this.#press,
        },
        h("g", this.#plot),
        this.#cursor !== null &&
          h("line.cursor", { x1: x, x2: x, y1: TOP, y2: this.#height - BOTTOM }),
      ),
      h(
        "ul",
        { "aria-live": this.#cursor === null ? "off" : "polite" },
        series.map(({ name, colour, points }) =>
          h(
            "li",
            { style: `--ink: ${colour}` },
            h("span.name", name),
            h("span.value", text(valueAt(points, moment))),
          ),
        ),
      ),
    );
  }

  #move(moment) {
    const { start, end } = this.#spec;
    this.#cursor = moment === null ? null : Math.min(Math.max(moment, start), end);
    this.#show();
  }

  #point = ({ clientX }) => {
    const { start, end } = this.#spec;
    const left = this.getBoundingClientRect().left + LEFT;
    this.#move(start + ((clientX - left) / (this.#width - LEFT - RIGHT)) * (end - start));
  };

  #press = (event) => {
    const { start, end, rest } = this.#spec;
    const steps = { ArrowLeft: -1, ArrowRight: 1, Home: -KEY_STEPS, End: KEY_STEPS }[event.key];
    if (!steps) return;
    event.preventDefault();
    this.#move((this.#cursor ?? rest) + (steps * (end - start)) / KEY_STEPS);
  };
}
