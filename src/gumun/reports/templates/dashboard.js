// The dashboard's data, its filter and its controls.

const byId = (id) => document.getElementById(id);
let data = JSON.parse(byId("data").textContent);
const HEADLINES = ["LAS", "UnitUAS", "F1", "MorphemeF1", "UAS"];
const UNFINISHED = ["running", "stopped", "dead"];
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
    if (key === "status" && wanted === "unfinished" && UNFINISHED.includes(value)) value = wanted;
    if (value == null) return test === "!=";
    return TESTS[test](typeof value === "number" ? value - Number(wanted) : order(value.normalize().toLowerCase(), wanted));
  };
  return (row) => (score ? passes(data.runs[row].scores[score]) : found.some((at) => passes(values[row][at])));
}

function shortName(key) {
  const last = (name) => name.split(".").at(-1);
  return data.settings.some((other) => other !== key && last(other) === last(key)) ? key : last(key);
}

function show() {
  const terms = byId("filter").value.normalize().toLowerCase().replace(/\s*(!=|<=|>=|=|<|>)\s*/g, "$1").split(/\s+/);
  const matchers = terms.filter(Boolean).map(matcher);
  const rows = [...data.runs.keys()].filter((row) => matchers.every((matches) => matches(row)));
  const runs = rows.map((row) => data.runs[row]), kept = new Set(rows);
  const statuses = grouped(runs, (run) => run.status).map(([status, same]) => ` · ${same.length} ${status}`);
  byId("count").textContent = `${runs.length} of ${data.runs.length} runs${statuses.join("")}`;
  showTable("runs", rows);
  byId("seeds").hidden = data.groups.every((group) => group.length === 1);
  showTable("seeds", [...data.groups.keys()].filter((group) => data.groups[group].some((row) => kept.has(row))));
  showCharts(runs);
}

// A menu keeps the reader's choice when new runs add to it.
function offer(id, names, favourites = []) {
  const menu = byId(id), wanted = [menu.dataset.chosen, ...favourites];
  if (names.join() !== [...menu.options].map((option) => option.value).join()) {
    menu.replaceChildren(...names.map((name) => element("option", { value: name }, name)));
  }
  menu.value = wanted.find((name) => names.includes(name)) ?? names[0];
  menu.parentElement.hidden = !names.length;
  menu.onchange = () => {
    menu.dataset.chosen = menu.value;
    show();
  };
}

// The charts open on the headline score that most runs have.
function likeliest(part) {
  const runsWith = (name) => data.runs.filter((run) => name in run[part]).length;
  const names = ["dev", "test"].flatMap((split) => HEADLINES.map((metric) => `${split}/${metric}`));
  return names.sort((a, b) => runsWith(b) - runsWith(a));
}

function showData() {
  const notices = grouped(data.notices, ([, notice]) => notice).map(([notice, same]) =>
    element("div", {}, element("b", {}, same.map(([experiment]) => experiment).join(", ")), `: ${notice}`));
  if (byId("notices").hidden) byId("notices").open = notices.length < 3;
  byId("notices").hidden = !notices.length;
  byId("notices").lastElementChild.replaceChildren(...notices);
  offer("curve", [...new Set(data.runs.flatMap((run) => Object.keys(run.curves)))].sort(order), likeliest("curves"));
  offer("score", data.scores, likeliest("scores"));
  offer("colour", [ALL_SETTINGS, "experiment", ...data.settings]);
  show();
}

// Under --watch, a script beside the page calls `receive` with the newest data.
function follow({ feed, interval, patience }) {
  let shownVersion, lastWritten, heardAt;
  window.receive = (news, version, written) => {
    // The watcher's clock may differ from the browser's, so the time is taken here.
    if (written !== lastWritten) [lastWritten, heardAt] = [written, new Date()];
    if (version === shownVersion) return;
    [data, shownVersion] = [news, version];
    showData();
  };
  const look = () => {
    const script = element("script", { src: `${encodeURIComponent(feed)}?${Date.now()}` });
    script.onload = script.onerror = ({ type }) => {
      script.remove();
      const isLive = type === "load" && new Date() - heardAt < 1000 * patience;
      byId("live").textContent = isLive ? "● following the runs" : `not followed${heardAt ? ` since ${heardAt.toLocaleTimeString()}` : ""}`;
      byId("live").className = isLive ? "live" : "aside";
      setTimeout(look, 1000 * interval);
    };
    document.body.append(script);
  };
  look();
}

for (const name of Object.keys(data.tables)) {
  for (const button of byId(name).querySelectorAll(".exports button")) button.onclick = () => download(name, button.dataset);
}
byId("filter").oninput = show;
addEventListener("resize", show);
showData();
