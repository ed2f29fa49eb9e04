// Joins the form, the map and the panels: any change asks the query again.

import { AnswerView } from "./answer.js";
import { ask, get, latestOnly } from "./client.js";
import { addCompletion } from "./complete.js";
import { asTerm, buildRequest, fields, form, localNow, parseLocation, readUrl } from "./form.js";
import { showFields, showMethods, withName, writeUrl } from "./form.js";
import { createMap, endMarker, latLng, onPick, reveal } from "./map.js";
import { Roads } from "./roads.js";
import { button, byId, counted, element } from "./text.js";
import { compare, hideComparison, showWork } from "./work.js";

const FROM_TERM = /(?<=from\()\s*[-\d.]+\s*,\s*[-\d.]+/i;

const fault = (error) => element("p.fault", error.message);

const setup = Promise.all([get("map/setup"), get("map/names", { prefix: "" }), get("map/words", { prefix: "" })]);
const [{ name, info, methods }, kinds, commonWords] = await setup.catch((error) => {
  byId("status").append(fault(error));
  throw error;
});

const map = createMap(info);
const roads = new Roads(map);
const answer = new AnswerView(map);
const ends = { from: "Origin", to: "Destination" };
const markers = Object.entries(ends).map(([end, title]) => [end, endMarker(map, end, title, (text) => set(end, text))]);
const nextQuery = latestOnly();
const nextComparison = latestOnly();
/** The query and the response on show. */
let asked = {};

function set(field, value) {
  fields[field].value = value;
  refresh();
}

async function refresh({ again = false, fit = false } = {}) {
  showFields();
  showMethods(methods);
  writeUrl();
  for (const [end, moveTo] of markers) moveTo(fields[end].disabled ? null : parseLocation(fields[end].value));
  try {
    const request = buildRequest();
    const key = JSON.stringify([{ ...request, method: null }, fields.warm.checked]);
    if (key !== asked.key) {
      nextComparison();
      hideComparison();
    }
    if (again || key !== asked.key || request?.method !== asked.request?.method) await run(request, key, fit);
  } catch (error) {
    if (error.name === "AbortError") return;
    showInstead(fault(error));
  }
  colourRoads();
}

async function run(request, key, fit) {
  if (!request) return showInstead(...invitation());
  const signal = nextQuery();
  asked = { request, key, response: null };
  byId("answer").ariaBusy = true;
  // Shapes are fetched apart, so that the figures are those of the search and not of drawing it.
  const measured = await ask(request, !fields.warm.checked, signal);
  const drawn = await ask({ ...request, geometry: true }, false, signal);
  asked.response = measured;
  showWork(measured);
  answer.show(drawn, request);
  const bounds = answer.bounds();
  for (const end of [request.from, request.to]) if (end?.lat !== undefined) bounds.extend(latLng(end));
  reveal(map, bounds, fit);
  byId("answer").ariaBusy = false;
}

function showInstead(...nodes) {
  nextQuery();
  asked = {};
  showWork(null);
  answer.say(...nodes);
  byId("answer").ariaBusy = false;
}

function colourRoads() {
  const read = asked.response?.explain.adjacency_pages ?? null;
  roads.colour(fields.pages.checked, read);
  byId("legend").hidden = !fields.pages.checked;
  byId("legend").textContent = read
    ? `Bold: the ${counted(read.length, "page")} that the query used.`
    : "One colour is one page of the file.";
}

/** What to do next, with something to try. */
function invitation() {
  const chips = (texts, onChosen) => element("div.chips", ...texts.map((text) => button(() => onChosen(text), text)));
  // A user's own table may have no kind of place with an everyday name.
  const words = kinds.length ? kinds : commonWords.map(([word]) => word).filter((word) => !/^[a-z0-9]{1,2}$/.test(word));
  if (fields.op.value === "cover") {
    const help = "near(WORD, RADIUS) and from(LAT,LON, RADIUS), combined with and, or, not and brackets.";
    const [first, second] = words.map((word) => `near(${asTerm(word)}, ${fields.radius.defaultValue})`);
    const examples = second ? [first, `${first} and not ${second}`] : [];
    return [element("strong", "Where does it hold?"), element("p", help), chips(examples, (text) => set("expr", text))];
  }
  if (!info.bounds) {
    return [element("strong", "This network has no coordinates"), element("p", "Type vertex:ID or place:ID as the origin.")];
  }
  const step = fields.from.value.trim() ? "destination" : "origin";
  const help = "Or type LAT,LON, or move the map with the arrow keys and press Enter.";
  const field = fields.op.value === "route" ? "via" : "words";
  const title = element("p", kinds.length ? "Kinds of place here:" : "Common words here:");
  const ideas = words.length ? [title, chips(words, (word) => set(field, withName(fields[field], "", word)))] : [];
  return [element("strong", `Click the map to set the ${step}`), element("p", help), ...ideas];
}

function pick(point) {
  const [op, expr] = [fields.op.value, fields.expr.value.trim()];
  if (op !== "cover") return set(op === "route" && fields.from.value.trim() ? "to" : "from", point);
  const term = `from(${point}, ${fields.radius.defaultValue})`;
  const others = /\bor\b/i.test(expr) ? `(${expr})` : expr;
  set("expr", FROM_TERM.test(expr) ? expr.replace(FROM_TERM, point) : expr ? `${others} and ${term}` : term);
}

async function loadRoads() {
  await roads.load().catch((error) => {
    if (error.name !== "AbortError" && !byId("status").querySelector(".fault")) byId("status").append(fault(error));
  });
}

document.title = `${name} · Wayside`;
byId("database").textContent = name;
byId("counts").textContent = [counted(info.places, "place"), counted(info.edges, "road"), info.metadata.profile]
  .filter(Boolean)
  .join(" · ");
const radius = Number((info.mean_edge_cost * 15).toPrecision(1));
fields.radius.defaultValue = `${radius}${info.unit === "weight" ? "" : info.unit}`;
fields.expr.placeholder = `near(school, ${fields.radius.defaultValue}) and not near(bar, ${fields.radius.defaultValue})`;
// Weights have no unit in which to count a gap.
if (info.unit === "weight") byId("off-road").dataset.ops = "";

byId("now").addEventListener("click", () => set("open_at", localNow()));
byId("any-time").addEventListener("click", () => set("open_at", ""));
for (const field of form.querySelectorAll("[data-complete]")) addCompletion(field, refresh);
document.addEventListener("change", () => refresh());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  refresh({ again: true });
});
addEventListener("hashchange", () => {
  readUrl(methods);
  refresh({ fit: true });
});
byId("compare").addEventListener("click", () => {
  const names = [...fields.method.options].slice(1).map((option) => option.value);
  compare(asked.request, names, !fields.warm.checked, nextComparison(), (method) => set("method", method));
});

readUrl(methods);
await refresh({ fit: true });
if (info.bounds) {
  onPick(map, pick);
  map.on("moveend", loadRoads);
  await loadRoads();
  if (!asked.request) reveal(map, roads.core(), true);
}
document.body.dataset.ready = "";
