"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const sorting = { runs: null, seeds: null };
const shownRows = { runs: [], seeds: [] };
const ALL_SETTINGS = "all that differs";
const TESTS = {
  "=": (sign) => sign === 0, "!=": (sign) => sign !== 0,
  "<": (sign) => sign < 0, "<=": (sign) => sign <= 0,
  ">": (sign) => sign > 0, ">=": (sign) => sign >= 0,
};

// A term is text to find in the row, or a test such as `lr<0.01`; `lr` stands for any column that ends in `.lr`.
function matcher(term) {
  const { columns, texts, values } = data.tables.runs;
  const [, key, test, wanted] = term.match(/^(.+?)(!=|<=|>=|=|<|>)(.+)$/) ?? [];
  const named = (column) => key && `.${column.toLowerCase()}`.endsWith(`.${key}`);
  const found = [...columns.keys()].filter((at) => named(columns[at])), score = data.scores.find(named);
  if (!found.length && !score) {
    return (row) => `${texts[row].join(" ")} ${data.runs[row].error}`.normalize().toLowerCase().includes(term);
  }
  const passes = (value) => {
    if (value == null) return test === "!=";
    return TESTS[test](typeof value === "number" ? value - Number(wanted) : order(value.normalize().toLowerCase(), wanted));
  };
  return (row) => (score ? passes(data.runs[row].scores[score]) : found.some((at) => passes(values[row][at])));
}

function sorted(name, rows) {
  if (!sorting[name]) return rows;
  const { at, sign } = sorting[name], { values } = data.tables[name];
  return [...rows].sort((a, b) => {
    const [x, y] = [values[a][at], values[b][at]];
    return x === null || y === null ? (x === null) - (y === null) : sign * order(x, y);
  });
}

function showTable(name, rows) {
  const { columns, numeric, texts } = data.tables[name];
  rows = shownRows[name] = sorted(name, rows);
  const shown = [...columns.keys()].filter((at) => {
    const distinct = new Set(rows.map((row) => texts[row][at]));
    const isSetting = data.settings.includes(columns[at]);
    return distinct.size > 1 || !(distinct.has("") || (isSetting && rows.length > 1));
  });
  const kind = (at) => ({ class: numeric[at] ? "number" : "" });
  const heads = shown.map((at) => {
    const sign = sorting[name]?.at === at ? sorting[name].sign : 0;
    const button = element("button", {}, columns[at]);
    button.onclick = () => {
      sorting[name] = { at, sign: -sign || (data.scores.includes(columns[at]) ? -1 : 1) };
      showTable(name, rows);
      byId(name).querySelectorAll("th button")[shown.indexOf(at)].focus();
    };
    return element("th", { ...kind(at), "aria-sort": ["descending", "none", "ascending"][sign + 1] }, button);
  });
  const body = element("tbody");
  for (const row of rows) {
    const run = name === "runs" ? data.runs[row] : null;
    const cells = shown.map((at) => element("td", kind(at), ...(run ? runCell(run, columns[at], texts[row][at]) : [texts[row][at]])));
    body.append(element("tr", { class: run?.status ?? "" }, ...cells));
  }
  byId(name).querySelector("table").replaceChildren(element("thead", {}, element("tr", {}, ...heads)), body);
}

function runCell(run, column, text) {
  if (column === "run" && run.report) return [element("a", { href: run.report }, text)];
  if (column === "status" && run.error) return [element("details", {}, element("summary", {}, text), element("pre", {}, run.error))];
  return [text];
}

function shortName(key) {
  const last = (name) => name.split(".").at(-1);
  return data.settings.some((other) => other !== key && last(other) === last(key)) ? key : last(key);
}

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

function showCurves(runs) {
  const y = byId("curve").value;
  runs = runs.filter((run) => run.curves[y]);
  const { name } = namer(runs);
  const charts = grouped(runs, (run) => run.curves[y].axis).map(([x, members]) =>
    drawChart({ x, y, series: members.map((run) => ({ name: name(run), tooltip: run.name, line: run.curves[y].points })) }));
  byId("curves").replaceChildren(...charts);
}

function showSweeps(allRuns) {
  const y = byId("score").value;
  const charts = data.swept.flatMap((x) => {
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
    return series.length ? [drawChart({ x, y, series }, settingScale)] : [];
  });
  byId("sweeps").replaceChildren(...charts);
}

function show() {
  const terms = byId("filter").value.normalize().toLowerCase().replace(/\s*(!=|<=|>=|=|<|>)\s*/g, "$1").split(/\s+/);
  const matchers = terms.filter(Boolean).map(matcher);
  const rows = [...data.runs.keys()].filter((row) => matchers.every((matches) => matches(row)));
  const runs = rows.map((row) => data.runs[row]), kept = new Set(rows);
  const statuses = grouped(runs, (run) => run.status).map(([status, same]) => ` · ${same.length} ${status}`);
  byId("count").textContent = `${runs.length} of ${data.runs.length} runs${statuses.join("")}`;
  showTable("runs", rows);
  showTable("seeds", [...data.groups.keys()].filter((group) => data.groups[group].some((row) => kept.has(row))));
  // The legends follow this order.
  runs.sort((a, b) => order(a.experiment, b.experiment) || data.swept.map((key) => order(a.settings[key], b.settings[key])).find(Boolean) || 0);
  showCurves(runs);
  showSweeps(runs);
}

function download(name, { format, suffix }) {
  const { head, lines, foot } = data.tables[name].exports[format];
  // Without the mark, Excel reads Hangul in a CSV file as CP949.
  const file = new Blob([format === "csv" ? "\ufeff" : "", head, ...shownRows[name].map((row) => lines[row]), foot]);
  element("a", { href: URL.createObjectURL(file), download: `${name}.${suffix}` }).click();
}

function offer(id, names, favourites = []) {
  byId(id).append(...names.map((name) => element("option", { value: name }, name)));
  byId(id).value = favourites.find((name) => names.includes(name)) ?? names[0];
  byId(id).parentElement.hidden = !names.length;
  byId(id).onchange = show;
}

// The charts open on the headline score that most runs have.
const headlines = ["LAS", "UnitUAS", "F1", "MorphemeF1", "UAS"];
const likeliest = (part) => {
  const runsWith = (name) => data.runs.filter((run) => name in run[part]).length;
  const names = ["dev", "test"].flatMap((split) => headlines.map((metric) => `${split}/${metric}`));
  return names.sort((a, b) => runsWith(b) - runsWith(a));
};
offer("curve", [...new Set(data.runs.flatMap((run) => Object.keys(run.curves)))].sort(order), likeliest("curves"));
offer("score", data.scores, likeliest("scores"));
offer("colour", [ALL_SETTINGS, "experiment", ...data.settings]);
for (const name of Object.keys(data.tables)) {
  for (const button of byId(name).querySelectorAll(".exports button")) button.onclick = () => download(name, button.dataset);
}
byId("filter").oninput = show;
show();
