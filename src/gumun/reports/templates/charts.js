"use strict";

const COLOURS = ["#2b6cb0", "#e8710a", "#1a7f37", "#cf222e", "#8250df", "#8c564b", "#d65db1", "#57606a", "#9a9a00", "#0e9aa7"];
const PLOT = { width: 400, height: 260, left: 56, right: 24, top: 10, bottom: 42 };

function element(tag, attributes = {}, ...children) {
  const drawn = ["svg", "path", "circle", "text", "title"].includes(tag);
  const node = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function spell(value) {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value);
  const rounded = Number(value.toPrecision(5));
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

// A grid's values are evenly spaced. A search's are on a number line, a logarithmic one if they span decades.
function settingScale(values) {
  const distinct = [...new Set(values)].sort(order);
  if (distinct.length <= 8 || distinct.some((value) => typeof value !== "number")) {
    const every = Math.ceil(distinct.length / 8);
    const ticks = distinct.filter((_, index) => index % every === 0);
    return { ticks, place: (value) => (distinct.indexOf(value) + 0.5) / distinct.length };
  }
  if (distinct[0] <= 0 || distinct.at(-1) < 30 * distinct[0]) return linearScale(distinct);
  const exponents = linearScale([Math.floor(Math.log10(distinct[0])), Math.ceil(Math.log10(distinct.at(-1)))]);
  return { ticks: exponents.ticks.map((tick) => 10 ** tick), place: (value) => exponents.place(Math.log10(value)) };
}

// A series has a `name`, which gives its colour, and a `line` of [x, y], `dots` of [x, y, tooltip], or both.
function drawChart({ x, y, series }, scaleOfX = linearScale) {
  const points = series.flatMap((one) => [...(one.line ?? []), ...(one.dots ?? [])]);
  const across = scaleOfX(points.map((point) => point[0])), up = linearScale(points.map((point) => point[1]));
  const right = PLOT.width - PLOT.right, floor = PLOT.height - PLOT.bottom;
  const atX = (value) => (PLOT.left + across.place(value) * (right - PLOT.left)).toFixed(1);
  const atY = (value) => (floor - up.place(value) * (floor - PLOT.top)).toFixed(1);
  const svg = element("svg", { width: PLOT.width, height: PLOT.height, role: "img", "aria-label": `${y} against ${x}` });
  for (const tick of up.ticks) {
    svg.append(element("path", { d: `M${PLOT.left} ${atY(tick)}H${right}`, class: "grid" }));
    svg.append(element("text", { x: PLOT.left - 6, y: atY(tick), dy: 4, "text-anchor": "end" }, spell(tick)));
  }
  const room = Math.floor(48 / across.ticks.length);
  for (const tick of across.ticks) {
    const whole = spell(tick), shown = typeof tick === "string" && whole.length > room ? `…${whole.slice(1 - room)}` : whole;
    svg.append(element("text", { x: atX(tick), y: floor + 17, "text-anchor": "middle" }, shown, element("title", {}, whole)));
  }
  svg.append(element("text", { x: (PLOT.left + right) / 2, y: PLOT.height - 6, "text-anchor": "middle" }, x));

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
  return element("figure", { class: "chart" }, element("figcaption", {}, y), svg, element("small", {}, ...legend));
}
