// Completes the word at the cursor from everyday names and then the database's dictionary, as an ARIA combobox.

import { get, latestOnly } from "./client.js";
import { withName } from "./form.js";
import { counted, element } from "./text.js";

/** In an expression only the first argument of `near` is a word. */
const PHRASE_AT_END = { INPUT: /((?:[^\s,]+ ){0,2}[^\s,]+)$/, TEXTAREA: /near\(\s*((?:[^\s,()"]+ ){0,2}[^\s,()"]+)$/i };
const MOST_NAMES = 5;
const MOST_OFFERED = 8;

/** Each completion is a `word`, a `hint`, and how many of the last words typed it `spans`. */
async function completions(phrase, signal) {
  const endings = phrase.split(" ").map((_, at, words) => words.slice(at).join(" "));
  const lastWord = endings.at(-1);
  const namesFor = async (typed) => {
    const names = await get("map/names", { prefix: typed }, signal);
    return names.map((word) => ({ word, spans: typed.split(" ").length, hint: "kind of place" }));
  };
  const [counts, ...namesByEnding] = await Promise.all([get("map/words", { prefix: lastWord }, signal), ...endings.map(namesFor)]);
  const names = namesByEnding.flat().slice(0, MOST_NAMES);
  const words = counts.map(([word, places]) => ({ word, spans: 1, hint: counted(places, "place") }));
  const isFirst = (entry, at, all) => all.findIndex(({ word }) => word === entry.word) === at;
  return [...names, ...words].filter(isFirst).slice(0, MOST_OFFERED);
}

export function addCompletion(field, onChosen) {
  const list = Object.assign(element("ul.completions"), { id: `${field.id}-completions`, role: "listbox" });
  const nextSignal = latestOnly();
  let offered = [];
  let selected = -1;

  field.after(list);
  Object.assign(field, { role: "combobox", ariaAutoComplete: "list" });
  field.setAttribute("aria-controls", list.id);

  const beforeCursor = () => field.value.slice(0, field.selectionStart);
  const phrase = () => PHRASE_AT_END[field.tagName].exec(beforeCursor())?.[1] ?? "";

  function select(index) {
    selected = index;
    [...list.children].forEach((option, at) => (option.ariaSelected = at === index));
    field.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
  }

  function offer(entries) {
    // The arrow keys may have been quicker than the server.
    const kept = offered[selected]?.word;
    offered = entries;
    list.replaceChildren(
      ...entries.map((entry, index) => {
        const option = element("li", element("bdi", entry.word), element("span", entry.hint));
        return Object.assign(option, { id: `${list.id}-${index}`, role: "option", onclick: () => choose(entry) });
      }),
    );
    list.hidden = !offered.length;
    field.ariaExpanded = !list.hidden;
    select(offered.findIndex(({ word }) => word === kept));
  }

  function close() {
    nextSignal();
    offer([]);
  }

  function choose({ word, spans }) {
    const typed = phrase().split(" ").slice(-spans).join(" ");
    const before = field.value.slice(0, field.selectionStart - typed.length);
    field.setRangeText(withName(field, before, word), 0, field.selectionStart, "end");
    close();
    onChosen();
  }

  field.addEventListener("input", () => {
    if (!phrase()) return close();
    select(-1);
    // Completion is a courtesy: when it fails, the query itself will say why.
    completions(phrase(), nextSignal()).then(offer, () => {});
  });
  field.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && offered.length) {
      event.preventDefault();
      select(selected < 0 && step < 0 ? offered.length - 1 : (selected + step + offered.length) % offered.length);
    } else if (event.key === "Enter") {
      event.preventDefault();
      if (selected >= 0) return choose(offered[selected]);
      close();
      field.form.requestSubmit();
    } else if (event.key === "Escape") {
      close();
    }
  });
  field.addEventListener("blur", close);
  // Keeps the focus in the field while an option is clicked.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  close();
}
