// Draws the sentences of a cell of a confusion table. They are unpacked only when one is asked for.

const EXAMPLES_AT_ONCE = 10;

async function unpack(holder) {
  const bytes = Uint8Array.from(atob(holder.dataset.packed), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

async function showExamples(holder, row) {
  const { cells, figures } = await (holder.unpacked ??= unpack(holder)), { pair, sentences, shown } = cells[row];
  const list = element("div", { class: "trees" }), more = element("button", {}, "More");
  const addSome = () => {
    for (const [sentence, words] of shown.slice(list.children.length, list.children.length + EXAMPLES_AT_ONCE)) {
      list.insertAdjacentHTML("beforeend", figures[sentence]);
      const gold = list.lastElementChild.querySelector("svg");
      for (const word of words) gold.querySelectorAll(`[data-word="${word}"]`).forEach((form) => form.classList.add("hit"));
    }
    more.hidden = list.children.length === shown.length;
  };
  more.onclick = addSome;
  addSome();
  const rest = shown.length < sentences ? `These are the ${shown.length} shortest; gumun report --confusion ${pair.join(":")} has all.` : "";
  const heading = element("h3", { tabindex: -1 }, `${pair[0]} taken for ${pair[1]}, in ${sentences} sentence${sentences === 1 ? "" : "s"}`);
  holder.replaceChildren(heading, element("p", { class: "aside" }, `The word is marked in yellow. ${rest}`), list, more);
  return heading;
}

addEventListener("DOMContentLoaded", () => {
  for (const holder of document.querySelectorAll("[data-packed]")) {
    if ("open" in holder.dataset) showExamples(holder, 0);
    holder.parentNode.querySelectorAll(".confusions tbody tr").forEach((line, row) => {
      const count = line.cells[2], [gold, predicted] = [...line.cells].map((cell) => cell.textContent);
      count.replaceChildren(element("button", { title: `Show where ${gold} was taken for ${predicted}` }, count.textContent));
      line.onclick = async () => {
        for (const other of line.parentNode.children) other.classList.toggle("chosen", other === line);
        const heading = await showExamples(holder, row);
        heading.focus({ preventScroll: true });
        heading.scrollIntoView();
      };
    });
  }
});
