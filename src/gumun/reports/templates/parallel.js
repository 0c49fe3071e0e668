// Parallel coordinates: a line for each run, through an axis for each setting and a last one for the score.

// Viridis without its palest end, from the worst score to the best.
const RAMP = ["#d8e219", "#6ece58", "#1f9e89", "#31688e", "#440154"];
// For each chart and axis, the values between which the reader has dragged.
const chosenRanges = new Map();

function rampColour(share) {
  const along = share * (RAMP.length - 1), step = Math.min(Math.floor(along), RAMP.length - 2);
  return `color-mix(in srgb, ${RAMP[step + 1]} ${Math.round(100 * (along - step))}%, ${RAMP[step]})`;
}

// An axis has a `name`, and `values` in the order of `names`.
function drawParallel({ title, axes, names }, width) {
  const height = 360, top = 46, floor = height - 12, margin = 76;
  const scores = axes.at(-1).values, [worst, best] = [Math.min(...scores), Math.max(...scores)];
  const scales = axes.map(({ values }, at) => (at === axes.length - 1 ? linearScale(values) : settingScale(values)));
  const apart = (width - 2 * margin) / (axes.length - 1), atX = (at) => Math.round(margin + at * apart);
  const atY = (at, value) => floor - scales[at].place(value) * (floor - top);
  const svg = element("svg", { width, height, role: "img", "aria-label": axes.map((axis) => axis.name).join(", ") });

  const runs = [...names.keys()].sort((a, b) => scores[a] - scores[b]);
  const lines = runs.map((run) => {
    const d = `M${axes.map(({ values }, at) => `${atX(at)} ${atY(at, values[run]).toFixed(1)}`).join("L")}`;
    const tooltip = [names[run], ...axes.map(({ name, values }) => `${name} = ${spell(values[run])}`)].join("\n");
    const colour = rampColour(best > worst ? (scores[run] - worst) / (best - worst) : 1);
    return element("path", { d, class: "curve", style: `--stroke:${colour}` }, element("title", {}, tooltip));
  });
  svg.append(...lines);

  // A range is kept as the values that it took in, since a new run may change the scale.
  const rangeKey = (at) => `${title} ${axes[at].name}`;
  const marks = axes.map((_, at) => element("rect", { x: atX(at) - 8, width: 16, class: "range" }));
  const isInside = (run) => axes.every(({ values }, at) => {
    const range = chosenRanges.get(rangeKey(at));
    return !range || (order(range[0], values[run]) <= 0 && order(values[run], range[1]) <= 0);
  });
  const showRanges = () => {
    runs.forEach((run, at) => lines[at].classList.toggle("outside", !isInside(run)));
    marks.forEach((mark, at) => {
      const ends = (chosenRanges.get(rangeKey(at)) ?? []).map((value) => atY(at, value));
      mark.setAttribute("y", ends.length ? ends[1] - 4 : 0);
      mark.setAttribute("height", ends.length ? Math.max(ends[0] - ends[1] + 8, 0) : 0);
    });
  };

  axes.forEach(({ name, values }, at) => {
    const x = atX(at), isScore = at === axes.length - 1;
    // Close axes take turns on two lines for their names.
    const nameY = apart < 150 && at % 2 ? 14 : 30, room = Math.floor(Math.min(2 * margin, apart < 150 ? 2 * apart : apart) / 7);
    svg.append(element("path", { d: `M${x} ${top}V${floor}`, class: "axis" }), marks[at]);
    svg.append(element("text", { x, y: nameY, "text-anchor": "middle", "font-weight": 600 }, ...shortened(name, room)));
    for (const tick of scales[at].ticks) {
      const place = { x: x + (isScore ? 8 : -8), y: atY(at, tick).toFixed(1), dy: 4, "text-anchor": isScore ? "start" : "end" };
      const label = typeof tick === "number" ? [spell(tick, 3)] : shortened(tick, Math.floor((Math.min(at ? apart : margin, 160) - 10) / 7));
      svg.append(element("text", { ...place, class: "halo" }, ...label));
    }
    const handle = element("rect", { x: x - 10, y: top - 6, width: 20, height: floor - top + 12, class: "handle" });
    handle.onpointerdown = (start) => {
      const offset = svg.getBoundingClientRect().top;
      handle.setPointerCapture(start.pointerId);
      handle.onpointermove = (now) => {
        const [from, to] = [start.clientY - offset, now.clientY - offset].sort((a, b) => a - b);
        const taken = values.filter((value) => from <= atY(at, value) && atY(at, value) <= to).sort(order);
        if (taken.length) chosenRanges.set(rangeKey(at), [taken[0], taken.at(-1)]);
        else chosenRanges.delete(rangeKey(at));
        showRanges();
      };
      handle.onpointermove(start);
      start.preventDefault();
    };
    handle.onlostpointercapture = () => (handle.onpointermove = null);
    svg.append(handle);
  });
  showRanges();
  const hint = "A line is a run, and the darkest scored best. Drag along an axis to pick out a range; click it to let go.";
  return chartFigure(`${title}: ${axes.at(-1).name} by setting`, svg, hint);
}
