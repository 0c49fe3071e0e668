"use strict";

const COLOURS = ["#2b6cb0", "#e8710a", "#1a7f37", "#cf222e", "#8250df", "#8c564b", "#d65db1", "#57606a", "#9a9a00", "#0e9aa7"];
const PLOT = { left: 56, right: 24, top: 10, bottom: 42, narrowest: 400, gap: 24 };

function element(tag, attributes = {}, ...children) {
  const drawn = ["svg", "path", "circle", "rect", "text", "title"].includes(tag);
  const node = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function spell(value, digits = 5) {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return rounded && Math.abs(rounded) < 0.001 ? rounded.toExponential() : String(rounded);
}

function order(a, b) {
  if (typeof a === "number" && typeof b === "number") return a - b;
  return String(a).localeCompare(String(b), "en", { numeric: true });
}

// A scale has ticks, and places a value between 0 and 1.
function linearScale(values) {
  let low = values.reduce((a, b) => Math.min(a, b)), high = values.reduce((a, b) => Math.max(a, b));
  if (high - low <= 1e-9 * Math.abs(high)) [low, high] = [low - 1, high + 1];
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  let step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= 6);
  if (values.every(Number.isInteger)) step = Math.max(step, 1);
  const first = Math.floor(low / step), last = Math.ceil(high / step);
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
  return { ticks, place: (value) => (value / step - first) / (last - first) };
}

// The values of a grid sweep are evenly spaced. Those of a search lie on a number line, logarithmic over a decade.
function settingScale(values) {
  const distinct = [...new Set(values)].sort(order);
  if (distinct.length <= 8 || distinct.some((value) => typeof value !== "number")) {
    const every = Math.ceil(distinct.length / 8);
    const ticks = distinct.filter((_, index) => index % every === 0);
    return { ticks, place: (value) => (distinct.indexOf(value) + 0.5) / distinct.length };
  }
  if (distinct[0] <= 0 || distinct.at(-1) < 10 * distinct[0]) return linearScale(distinct);
  const exponents = linearScale([Math.floor(Math.log10(distinct[0])), Math.ceil(Math.log10(distinct.at(-1)))]);
  const factors = distinct.at(-1) < 200 * distinct[0] ? [1, 2, 5] : [1];
  const marks = exponents.ticks.flatMap((tick) => factors.map((factor) => Number(`${factor}e${tick}`)));
  const ticks = marks.filter((_, at) => !(marks[at + 1] <= distinct[0]) && !(marks[at - 1] >= distinct.at(-1)));
  return { ticks, place: (value) => Math.log(value / ticks[0]) / Math.log(ticks.at(-1) / ticks[0]) };
}

// Charts share out the page's width in even rows. Each of `places` is an element, and functions from a size to a chart.
function layOut(places) {
  const count = places.reduce((sum, [, charts]) => sum + charts.length, 0);
  const room = Math.floor(places[0][0].closest(".charts").getBoundingClientRect().width) + PLOT.gap;
  const rows = Math.ceil(count / Math.max(1, Math.floor(room / (PLOT.narrowest + PLOT.gap))));
  const lengths = Array.from({ length: rows }, (_, row) => Math.floor((count + row) / rows));
  const widths = lengths.flatMap((length) => Array(length).fill(Math.floor(room / length) - PLOT.gap));
  const size = (width) => ({ width, height: Math.round(Math.min(Math.max(260, width / 2), 380)) });
  for (const [place, charts] of places) place.replaceChildren(...charts.map((draw) => draw(size(widths.shift()))));
}

function chartFigure(caption, svg, ...legend) {
  const style = `width:${svg.getAttribute("width")}px`;
  return element("figure", { class: "chart", style }, element("figcaption", {}, caption), svg, element("small", {}, ...legend));
}

function shortened(tick, room) {
  const whole = spell(tick);
  return [typeof tick === "string" && whole.length > room ? `…${whole.slice(1 - room)}` : whole, element("title", {}, whole)];
}

// A series has a `name`, which gives its colour, and a `line` of [x, y], `dots` of [x, y, tooltip], or both.
function drawChart({ x, y, series }, { width, height }, scaleOfX = linearScale) {
  const points = series.flatMap((one) => [...(one.line ?? []), ...(one.dots ?? [])]);
  const across = scaleOfX(points.map((point) => point[0])), up = linearScale(points.map((point) => point[1]));
  const right = width - PLOT.right, floor = height - PLOT.bottom;
  const atX = (value) => (PLOT.left + across.place(value) * (right - PLOT.left)).toFixed(1);
  const atY = (value) => (floor - up.place(value) * (floor - PLOT.top)).toFixed(1);
  const svg = element("svg", { width, height, role: "img", "aria-label": `${y} against ${x}` });
  for (const tick of up.ticks) {
    svg.append(element("path", { d: `M${PLOT.left} ${atY(tick)}H${right}`, class: "grid" }));
    svg.append(element("text", { x: PLOT.left - 6, y: atY(tick), dy: 4, "text-anchor": "end" }, spell(tick)));
  }
  const room = Math.floor((right - PLOT.left) / 7 / across.ticks.length);
  for (const tick of across.ticks) {
    svg.append(element("text", { x: atX(tick), y: floor + 17, "text-anchor": "middle" }, ...shortened(tick, room)));
  }
  svg.append(element("text", { x: (PLOT.left + right) / 2, y: height - 6, "text-anchor": "middle" }, x));

  const names = [...new Set(series.map((one) => one.name))];
  const colour = (name) => COLOURS[names.indexOf(name) % COLOURS.length];
  for (const { name, tooltip, line = [], dots = line.length === 1 ? line : [] } of series) {
    if (line.length > 1) {
      const d = `M${line.map(([a, b]) => `${atX(a)} ${atY(b)}`).join("L")}`;
      svg.append(element("path", { d, class: "curve", stroke: colour(name) }, element("title", {}, tooltip ?? name)));
    }
    for (const [a, b, note = tooltip ?? name] of dots) {
      const title = element("title", {}, `${note}: ${spell(a)}, ${spell(b)}`);
      svg.append(element("circle", { cx: atX(a), cy: atY(b), r: 3, fill: colour(name) }, title));
    }
  }
  const keys = names.map((name) => element("span", {}, element("i", { style: `background:${colour(name)}` }), name));
  const legend = names.length <= COLOURS.length ? keys : [`${names.length} series: point at one for its name.`];
  return chartFigure(y, svg, ...legend);
}
