// Completes the word at the cursor from the database's dictionary, as an ARIA combobox.

import { get, latestOnly } from "./client.js";
import { counted, element } from "./text.js";

/** In an expression only the first argument of `near` is a word. */
const WORD_AT_END = { INPUT: /([^\s,]+)$/, TEXTAREA: /near\(\s*([^\s,()"]+)$/i };

export function addCompletion(field, onChosen) {
  const list = Object.assign(element("ul.completions"), { id: `${field.id}-completions`, role: "listbox" });
  const nextSignal = latestOnly();
  let words = [];
  let selected = -1;

  field.after(list);
  Object.assign(field, { role: "combobox", ariaAutoComplete: "list" });
  field.setAttribute("aria-controls", list.id);

  const prefix = () => WORD_AT_END[field.tagName].exec(field.value.slice(0, field.selectionStart))?.[1] ?? "";

  function select(index) {
    selected = index;
    [...list.children].forEach((option, at) => (option.ariaSelected = at === index));
    field.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
  }

  function offer(entries) {
    // The arrow keys may have been quicker than the server.
    const kept = words[selected];
    words = entries.map(([word]) => word);
    list.replaceChildren(
      ...entries.map(([word, places], index) => {
        const option = element("li", element("bdi", word), element("span", counted(places, "place")));
        return Object.assign(option, { id: `${list.id}-${index}`, role: "option", onclick: () => choose(word) });
      }),
    );
    list.hidden = !words.length;
    field.ariaExpanded = !list.hidden;
    select(words.indexOf(kept));
  }

  function close() {
    nextSignal();
    offer([]);
  }

  function choose(word) {
    field.setRangeText(word, field.selectionStart - prefix().length, field.selectionStart, "end");
    close();
    onChosen();
  }

  field.addEventListener("input", () => {
    if (!prefix()) return close();
    select(-1);
    // Completion is a courtesy: when it fails, the query itself will say why.
    get("map/words", { prefix: prefix() }, nextSignal()).then(offer, () => {});
  });
  field.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && words.length) {
      event.preventDefault();
      select(selected < 0 && step < 0 ? words.length - 1 : (selected + step + words.length) % words.length);
    } else if (event.key === "Enter") {
      event.preventDefault();
      if (selected >= 0) return choose(words[selected]);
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
