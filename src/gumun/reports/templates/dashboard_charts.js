// The charts of the dashboard.

const ALL_SETTINGS = "all that differs";

// Names each run's series: by the chosen setting, or by whatever tells the runs apart, but for the seed and `axis`.
function namer(runs, axis) {
  const valueOf = (run, key) => (key === "experiment" ? run.experiment : run.settings[key]);
  const choice = byId("colour").value;
  const varies = (key) => key !== axis && new Set(runs.map((run) => valueOf(run, key))).size > 1;
  const label = (run, key) => (key === "experiment" ? run.experiment : `${shortName(key)}=${spell(valueOf(run, key))}`);
  const nameBy = (keys) => (run) =>
    keys.filter((key) => valueOf(run, key) !== undefined).map((key) => label(run, key)).join(" ") || run.experiment;
  const keys = ["experiment", ...data.swept].filter(varies), full = nameBy([...keys]);
  if (choice !== ALL_SETTINGS) return { name: nameBy([choice]), full };
  while (keys.length && new Set(runs.map(nameBy(keys))).size > COLOURS.length) keys.pop();
  return { name: nameBy(keys), full };
}

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return [...groups];
}

function curveCharts(runs) {
  const y = byId("curve").value;
  runs = runs.filter((run) => run.curves[y]);
  const { name } = namer(runs);
  return grouped(runs, (run) => run.curves[y].axis).map(([x, members]) => (size) =>
    drawChart({ x, y, series: members.map((run) => ({ name: name(run), tooltip: run.name, line: run.curves[y].points })) }, size));
}

function sweepCharts(allRuns) {
  const y = byId("score").value;
  return data.swept.flatMap((x) => {
    const valueOf = (run) => run.settings[x] ?? "(not set)";
    const experiments = grouped(allRuns.filter((run) => y in run.scores), (run) => run.experiment);
    const runs = experiments.flatMap(([, members]) => (new Set(members.map(valueOf)).size > 1 ? members : []));
    const { name, full } = namer(runs, x);
    const series = grouped(runs, name).map(([title, members]) => {
      const means = grouped(members, valueOf).map(([value, same]) => [value, same.reduce((sum, run) => sum + run.scores[y], 0) / same.length]);
      // The trials of a search differ in everything at once, so no line joins them.
      const isGrid = new Set(members.map(full)).size < members.length;
      const dots = members.map((run) => [valueOf(run), run.scores[y], run.name]);
      return { name: title, dots, line: isGrid ? means.sort((a, b) => order(a[0], b[0])) : [] };
    });
    return series.length ? [(size) => drawChart({ x, y, series }, size, settingScale)] : [];
  });
}

// One chart for each experiment in which several settings vary.
function searchCharts(allRuns) {
  const score = byId("score").value, width = Math.floor(byId("searches").getBoundingClientRect().width);
  return grouped(allRuns.filter((run) => score in run.scores), (run) => run.experiment).flatMap(([experiment, runs]) => {
    const valuesOf = (key) => runs.map((run) => run.settings[key] ?? "(not set)");
    const keys = data.swept.filter((key) => new Set(valuesOf(key)).size > 1);
    if (keys.length < 2 || runs.length < 3) return [];
    const axes = [...keys.map((key) => ({ name: shortName(key), values: valuesOf(key) })), { name: score, values: runs.map((run) => run.scores[score]) }];
    return [drawParallel({ title: experiment, axes, names: runs.map((run) => run.name) }, width)];
  });
}

function showCharts(shown) {
  // The legends follow this order.
  const runs = [...shown].sort((a, b) =>
    order(a.experiment, b.experiment) || data.swept.map((key) => order(a.settings[key], b.settings[key])).find(Boolean) || 0);
  byId("searches").replaceChildren(...searchCharts(runs));
  layOut([[byId("curves"), curveCharts(runs)], [byId("sweeps"), sweepCharts(runs)]]);
}
