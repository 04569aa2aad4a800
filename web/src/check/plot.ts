// A sweep's errors against its first argument.

import { element } from "../app/dom.js";
import type { Swept } from "../protocol.js";

const HEIGHT = 190;
const MARGIN = { left: 58, right: 18, top: 20, bottom: 24 };

export type Point = Swept["points"][number] & { ulp: number };

function shape(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** About `count` round numbers from `low` to `high`. */
function ticks(low: number, high: number, count: number): number[] {
  const rough = (high - low) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((each) => each * decade >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: count + 1 }, (_, k) => (first + k) * step).filter(
    (tick) => tick <= high,
  );
}

export function shortNumber(value: number, digits = 12): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded && (Math.abs(rounded) >= 1e6 || Math.abs(rounded) < 1e-4)
    ? rounded.toExponential().replace("+", "")
    : String(rounded);
}

function extent(values: number[]): [number, number] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = (high - low) * 0.04 || Math.abs(low) * 0.04 || 1;
  return [low - room, high + room];
}

function drawn(points: Point[], worst: Point, width: number): SVGElement {
  const [left, right] = extent(points.map(({ x }) => x));
  const [low, high] = extent([-0.5, 0.5, ...points.map(({ ulp }) => ulp)]);
  const [x1, x2, y1, y2] = [MARGIN.left, width - MARGIN.right, HEIGHT - MARGIN.bottom, MARGIN.top];
  const across = (x: number) => x1 + ((x - left) / (right - left)) * (x2 - x1);
  const up = (ulp: number) => y1 + ((ulp - low) / (high - low)) * (y2 - y1);
  const label = `Errors of ${points.length} calls. The worst found is ${shortNumber(worst.ulp, 3)} ulp, at ${worst.call}.`;
  return shape(
    "svg",
    { class: "plot", viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": label },
    shape("rect", { x: x1, y: up(0.5), width: x2 - x1, height: up(-0.5) - up(0.5) }),
    shape("text", { x: x1, y: 11 }, "result − true, in ulp; the band is ±½"),
    ...ticks(low, high, 5).flatMap((ulp) => [
      shape("line", { x1, x2, y1: up(ulp), y2: up(ulp), class: ulp ? "" : "zero" }),
      shape("text", { x: x1 - 8, y: up(ulp) + 4, "text-anchor": "end" }, shortNumber(ulp)),
    ]),
    ...ticks(left, right, Math.max(3, Math.round(width / 90))).flatMap((x) => [
      shape("line", { x1: across(x), x2: across(x), y1, y2: y1 + 5, class: "zero" }),
      shape("text", { x: across(x), y: HEIGHT - 6, "text-anchor": "middle" }, shortNumber(x)),
    ]),
    ...points.map((point) =>
      shape(
        "circle",
        {
          cx: across(point.x),
          cy: up(point.ulp),
          r: point === worst ? 4.5 : 3,
          class: point === worst ? "worst" : "",
        },
        shape(
          "title",
          {},
          `${point.call}: ${shortNumber(point.ulp, 3)} ulp, ${point.cycles} clocks`,
        ),
      ),
    ),
  );
}

/** It is drawn again at each width, so that its text keeps its size. */
export function errorPlot(points: Point[], worst: Point): HTMLElement {
  const box = element("div");
  box.style.height = `${HEIGHT}px`;
  new ResizeObserver(() => {
    if (box.clientWidth) box.replaceChildren(drawn(points, worst, box.clientWidth));
  }).observe(box);
  return box;
}
