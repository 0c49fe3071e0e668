// Searches the sentences of the page of trees, and shows them PAGE at a time.

const byId = (id) => document.getElementById(id);
const folded = (text) => text.normalize().toLowerCase();
const stored = [...byId("sentences").children];
byId("sentences").remove();

// The rows of data-search: the text and the comments, the phrases, then a row for each word.
function read(node) {
  const [[text, ...notes], phrases, ...rows] = folded(node.dataset.search).split("\n").map((row) => row.split("\t"));
  const words = rows.map(([form, upos, label, head, features, ...morphemes]) => ({ form, upos, label, head, features, morphemes }));
  for (const word of words) word.head = words[word.head - 1];
  return { text, notes, phrases, words };
}
const sentences = [];
const sentenceAt = (at) => (sentences[at] ??= read(stored[at]));

const formOf = (morpheme) => morpheme.slice(0, morpheme.lastIndexOf("/"));
// The tags of stems and of the suffixes that make stems, in the KAIST, Sejong and Penn sets.
const PREDICATE = /\/(v\w+|p[va]\w|px|jp|co|xs[vamj])$/;

// 공부하다 is in 공부/ncpa+하/xsv+였/ep+다/ef, and 하다 is too.
function hasVerb({ morphemes }, verb) {
  return verb.length > 1 && verb.endsWith("다") && morphemes.some((last, at) => PREDICATE.test(last) &&
    [formOf(last), morphemes.slice(0, at + 1).map(formOf).join("")].includes(verb.slice(0, -1)));
}

const KINDS = new Map(Object.entries({
  word: (word, wanted) => word.form === wanted,
  morpheme: (word, wanted) => word.morphemes.some((one) => one === wanted || formOf(one) === wanted) || hasVerb(word, wanted),
  tag: (word, wanted) => word.upos === wanted || word.morphemes.some((one) => one.endsWith(`/${wanted}`)),
  label: (word, wanted) => word.label === wanted || word.label.startsWith(`${wanted}:`),
}));

function wordTest(condition) {
  const [, kind, wanted] = condition.match(/^(\w+)=(.+)$/) ?? [];
  if (KINDS.has(kind)) return (word) => KINDS.get(kind)(word, wanted);
  if (kind === "head") {
    const passes = wordTest(wanted);
    return (word) => word.head && passes(word.head);
  }
  const tests = [...KINDS.values()];
  return (word) => word.form.includes(condition) || tests.some((test) => test(word, condition)) ||
    (kind && word.features.split("|").includes(condition));
}

function readTerm(typed) {
  const absent = /^-./.test(typed), term = typed.slice(absent);
  const conditions = term.split("&").filter(Boolean).map(wordTest);
  const hits = (word) => conditions.length > 0 && conditions.every((passes) => passes(word));
  const names = (phrase) => term.split("-").every((part) => part && phrase.split("-").includes(part));
  const occurs = ({ text, notes, phrases, words }) => words.some(hits) || text.includes(term) || phrases.some(names) ||
    (term.includes("=") && notes.some((note) => note.replace(/ ?= ?/, "=") === term));
  return { keeps: (sentence) => occurs(sentence) !== absent, hits: absent ? () => false : hits };
}

let terms = [], found = [];

function search() {
  terms = folded(byId("search").value).replace(/\s*=\s*/g, "=").split(/\s+/).filter(Boolean).map(readTerm);
  found = [...stored.keys()].filter((at) => terms.every((term) => term.keeps(sentenceAt(at))));
  const all = `${stored.length.toLocaleString("en")} sentence${stored.length === 1 ? "" : "s"}`;
  byId("count").textContent = terms.length ? `${found.length.toLocaleString("en")} of ${all}` : all;
}

function turnTo(wanted) {
  const last = Math.max(1, Math.ceil(found.length / PAGE)), page = Math.min(Math.max(1, Math.floor(wanted) || 1), last);
  const shown = found.slice((page - 1) * PAGE, page * PAGE);
  byId("shown").innerHTML = shown.map((at) => (stored[at].localName === "div" ? stored[at].innerHTML : stored[at].textContent)).join("");
  shown.forEach((at, row) => {
    for (const form of terms.length ? byId("shown").children[row].querySelectorAll("[data-word]") : []) {
      form.classList.toggle("hit", terms.some((term) => term.hits(sentenceAt(at).words[form.dataset.word - 1])));
    }
  });
  Object.assign(byId("page"), { value: page, max: last });
  byId("last").textContent = `of ${last}`;
  [byId("pages").hidden, byId("previous").disabled, byId("next").disabled] = [last === 1, page === 1, page === last];
  scrollTo(0, 0);
}

byId("search").oninput = () => (search(), turnTo(1));
byId("page").onchange = () => turnTo(byId("page").valueAsNumber);
byId("previous").onclick = () => turnTo(byId("page").valueAsNumber - 1);
byId("next").onclick = () => turnTo(byId("page").valueAsNumber + 1);
byId("controls").hidden = false;
search();
turnTo(1);
