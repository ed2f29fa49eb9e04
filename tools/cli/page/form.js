// The form is the page's only state. It turns into a request, and to and from the URL.

import { byId } from "./text.js";

export const form = byId("query");
export const fields = form.elements;

const named = () => [...fields].filter((field) => field.name);

/** Shows the fields that the chosen query has. Hidden ones are disabled, which also keeps them out of the URL. */
export function showFields() {
  const op = fields.op.value;
  const active = op === "ranked" ? [op, fields.score.value] : [op];
  for (const holder of form.querySelectorAll("[data-ops]")) {
    holder.hidden = !holder.dataset.ops.split(" ").some((name) => active.includes(name));
    holder.querySelector("[name]").disabled = holder.hidden;
  }
}

/** Offers the methods of the chosen query, and keeps `wanted` if it is one of them. */
export function showMethods(methods, wanted = fields.method.value) {
  const op = fields.op.value;
  const names = ["auto", ...methods[op === "route" && stops().length ? "via" : op]];
  if (String(names) !== String([...fields.method.options].map((option) => option.value))) {
    fields.method.replaceChildren(...names.map((name) => new Option(name)));
  }
  fields.method.value = names.includes(wanted) ? wanted : "auto";
}

export function writeUrl() {
  history.replaceState(null, "", `#${new URLSearchParams(new FormData(form))}`.replaceAll("%2C", ","));
}

export function readUrl(methods) {
  const values = new URLSearchParams(location.hash.slice(1));
  form.reset();
  for (const field of named()) {
    const value = values.get(field.name);
    if (value === null) continue;
    if (field.type === "checkbox") field.checked = true;
    else if (field.type === "radio") field.checked ||= field.value === value;
    else if (!field.options || [...field.options].some((option) => option.value === value)) field.value = value;
  }
  showMethods(methods, values.get("method"));
}

/** The JSON form of a location that is written as on the command line. */
export function parseLocation(text) {
  const [, kind, rest] = /^(?:(place|vertex|edge):)?(.*)$/s.exec(text.trim());
  if (kind === "place") return { place: rest };
  const numbers = rest.split(",").map((part) => (part.trim() ? Number(part) : NaN));
  if (numbers.length !== ({ vertex: 1, edge: 3 }[kind] ?? 2) || !numbers.every(Number.isFinite)) return null;
  if (kind === "vertex") return { vertex: numbers[0] };
  return kind ? { edge: numbers.slice(0, 2), offset: numbers[2] } : { lat: numbers[0], lon: numbers[1] };
}

function locationIn(field) {
  const parsed = parseLocation(field.value);
  if (!parsed) throw new Error(`“${field.value}” is not a location; write LAT,LON, vertex:ID or place:ID`);
  return parsed;
}

const split = (text, separator) => text.split(separator).map((word) => word.trim()).filter(Boolean);

/** Commas, where there are any, let one entry have several words. */
const entriesIn = (field) => split(field.value, field.value.includes(",") ? "," : /\s/);
const stops = () => entriesIn(fields.via);

/** Whether a field's words are read one by one, so that only a comma keeps a name such as "gas station" whole. */
const needsCommas = (field) =>
  field === fields.via || fields.op.value === "ranked" || (!fields.match.disabled && fields.match.value === "any");

/** The text of a field up to the end of a name that follows `before`, written so that the name is read as one. */
export function withName(field, before, name) {
  if (field === fields.expr) return before + asTerm(name);
  if (!name.includes(" ") || !needsCommas(field) || before.includes(",")) return before + name;
  return `${[...split(before, /\s/), name].join(", ")},`;
}

/** A name as an expression needs it. */
export const asTerm = (name) => (/[\s,()]/.test(name) ? `"${name}"` : name);

/** The browser's clock, as the field for a time takes it. */
export function localNow() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** The `where` and `open_at` that are filled in. */
function conditions() {
  if (fields.open_at.validity.badInput) throw new Error("“Open at” needs both a date and a time");
  const filled = ["where", "open_at"].filter((name) => fields[name].value.trim());
  return Object.fromEntries(filled.map((name) => [name, fields[name].value]));
}

/** The request, or null while something that it needs is blank. */
export function buildRequest() {
  const op = fields.op.value;
  const common = { op, typos: "auto", interpret: true, method: fields.method.value, explain: true };
  if (op === "cover") return fields.expr.value.trim() ? { ...common, expr: fields.expr.value } : null;
  if (!fields.from.value.trim()) return null;
  const from = locationIn(fields.from);
  if (op === "route") {
    const via = stops();
    const to = fields.to.value.trim() ? locationIn(fields.to) : via.length && from;
    return to ? { ...common, ...conditions(), from, to, via, ordered: fields.ordered.checked } : null;
  }
  const request = { ...common, ...conditions(), from, words: entriesIn(fields.words) };
  if (!fields.off_road.disabled) request.off_road = fields.off_road.checked;
  for (const name of ["radius", "match", "score", "k", "alpha", "lambda"].filter((name) => !fields[name].disabled)) {
    const { value, valueAsNumber, validationMessage, type } = fields[name];
    if (validationMessage) throw new Error(`${name}: ${validationMessage}`);
    request[name] = type === "number" || type === "range" ? valueAsNumber : value;
  }
  return request;
}
