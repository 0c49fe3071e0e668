// The tables of the dashboard.

const sorting = { runs: null, seeds: null };
const shownRows = { runs: [], seeds: [] };
// The <details> elements that the reader has opened, which must stay open when the tables are drawn again.
const opened = new Set();
const FOLDED_WIDTH = 90;

function sorted(name, rows) {
  const { column, sign } = sorting[name] ?? {}, { columns, values } = data.tables[name], at = columns.indexOf(column);
  if (at < 0) return rows;
  return [...rows].sort((a, b) => {
    const [x, y] = [values[a][at], values[b][at]];
    return x === null || y === null ? (x === null) - (y === null) : sign * order(x, y);
  });
}

// A path or a name may break after each of its parts.
function breakable(text) {
  return text.split(/(?<=[/_])|(?<=\D\.)/).flatMap((part) => [part, element("wbr")]);
}

function disclosure(key, summary, ...content) {
  const details = element("details", opened.has(key) ? { open: "" } : {}, element("summary", {}, summary), ...content);
  details.ontoggle = () => (details.open ? opened.add(key) : opened.delete(key));
  return details;
}

function statusCell(run) {
  const curve = Object.values(run.curves)[0];
  const reached = curve && !["finished", "failed"].includes(run.status) ? `, ${curve.axis} ${spell(curve.points.at(-1)[0])}` : "";
  const why = run.error || run.evidence;
  return why ? disclosure(`status ${run.name}`, run.status + reached, element("pre", {}, why)) : run.status + reached;
}

// A run's folder starts with its experiment's name, which is left out here because the next column shows it.
function nameCell({ name, experiment, report }) {
  const [, folder, dated] = name.match(/^([^/]+)\/(\d{4}-.*)$/) ?? [];
  const text = experiment.split(" ")[0] === folder ? dated : name, parts = text.length > 36 ? breakable(text) : [text];
  return element("td", { class: text.length > 36 ? "" : "status", title: name }, ...(report ? [element("a", { href: report }, ...parts)] : parts));
}

function cell(name, row, at) {
  const { columns, numeric, texts, values } = data.tables[name];
  const [column, text, value] = [columns[at], texts[row][at], values[row][at]], run = name === "runs" ? data.runs[row] : null;
  if (run && column === "status") return element("td", { class: "status" }, statusCell(run));
  if (run && column === "run") return nameCell(run);
  if (run && value === null && run.curves[column] && data.scores.includes(column)) {
    return element("td", { class: "number so-far", title: "The latest point of its curve" }, run.curves[column].points.at(-1)[1].toFixed(2));
  }
  if (data.settings.includes(column) && value !== null) {
    const short = typeof value === "number" ? spell(value, 3) : text.length > 32 ? `…${text.slice(-31)}` : text;
    return element("td", { class: numeric[at] ? "number" : "", title: text }, ...(typeof value === "number" ? [short] : breakable(short)));
  }
  if (column === "experiment" && text.length <= 24) return element("td", { class: "status" }, text);
  return numeric[at] ? element("td", { class: "number" }, text) : element("td", {}, ...breakable(text));
}

function foldedCell(name, row, folded) {
  const { columns, texts } = data.tables[name];
  const lines = folded.filter((at) => texts[row][at]).map((at) => `${columns[at]} = ${texts[row][at]}`);
  const key = `${name} ${name === "runs" ? data.runs[row].name : row}`;
  return element("td", { class: "status" }, lines.length ? disclosure(key, `${lines.length} more`, element("pre", {}, lines.join("\n"))) : "");
}

function drawTable(name, rows, shown, folded) {
  const { columns, numeric } = data.tables[name];
  const heads = shown.map((at) => {
    const sign = sorting[name]?.column === columns[at] ? sorting[name].sign : 0;
    const button = element("button", { title: columns[at] }, ...breakable(data.settings.includes(columns[at]) ? shortName(columns[at]) : columns[at]));
    button.onclick = () => {
      sorting[name] = { column: columns[at], sign: -sign || (data.scores.includes(columns[at]) ? -1 : 1) };
      showTable(name, rows);
      [...byId(name).querySelectorAll("th button")].find((other) => other.title === button.title)?.focus();
    };
    return element("th", { class: numeric[at] ? "number" : "", "aria-sort": ["descending", "none", "ascending"][sign + 1] }, button);
  });
  if (folded.length) heads.push(element("th", {}, "others"));
  const body = rows.map((row) => element("tr", { class: name === "runs" ? data.runs[row].status : "" },
    ...shown.map((at) => cell(name, row, at)), ...(folded.length ? [foldedCell(name, row, folded)] : [])));
  byId(name).querySelector("table").replaceChildren(element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...body));
  return heads;
}

// The columns that are hidden in a narrow window, in the order in which they go.
function dispensable(name, rows, shown) {
  const { columns, texts } = data.tables[name];
  const filled = (at) => rows.filter((row) => texts[row][at]).length;
  const among = (names) => shown.filter((at) => names.includes(columns[at])).sort((a, b) => filled(a) - filled(b) || b - a);
  const swept = [...among(["seed"]), ...among(data.swept)], scores = among(data.scores);
  const telling = among(data.runs.flatMap((run) => ["dev", "test"].map((split) =>
    HEADLINES.map((metric) => `${split}/${metric}`).find((score) => score in run.scores || score in run.curves))));
  const but = (some, others) => some.filter((at) => !others.includes(at));
  return [...but(among(data.settings), swept), ...but(scores, telling), ...among(["seconds"]), ...swept, ...telling.slice(0, -1)];
}

function showTable(name, rows) {
  const { columns, texts } = data.tables[name], frame = byId(name).querySelector(".long"), scrolled = frame.scrollTop;
  rows = shownRows[name] = sorted(name, rows);
  const shown = [...columns.keys()].filter((at) => {
    const distinct = new Set(rows.map((row) => texts[row][at]));
    const logged = name === "runs" && data.scores.includes(columns[at]) && rows.some((row) => data.runs[row].curves[columns[at]]);
    return logged || distinct.size > 1 || !(distinct.has("") || (data.settings.includes(columns[at]) && rows.length > 1));
  });
  const heads = drawTable(name, rows, shown, []);
  if (frame.scrollWidth > frame.clientWidth) {
    let excess = frame.scrollWidth - frame.clientWidth + FOLDED_WIDTH;
    const folded = [];
    for (const at of dispensable(name, rows, shown)) {
      if (excess <= 0) break;
      folded.push(at);
      excess -= heads[shown.indexOf(at)].offsetWidth;
    }
    drawTable(name, rows, shown.filter((at) => !folded.includes(at)), folded.sort((a, b) => a - b));
  }
  frame.scrollTop = scrolled;
}

function download(name, { format, suffix }) {
  const { head, lines, foot } = data.tables[name].exports[format];
  // Without a byte order mark, Excel reads Hangul in a CSV file as CP949.
  const file = new Blob([format === "csv" ? "\ufeff" : "", head, ...shownRows[name].map((row) => lines[row]), foot]);
  element("a", { href: URL.createObjectURL(file), download: `${name}.${suffix}` }).click();
}
