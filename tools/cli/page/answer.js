// An answer, in the list and on the map.

import { latLng } from "./map.js";
import { gapText, gapWarning, isFar, readingNotes } from "./notes.js";
import { splitAtSeam } from "./roads.js";
import { button, byId, costText, counted, element } from "./text.js";

/** More places than this are dots without numbers or names. */
const MOST_NUMBERED = 40;
/** More than this would stall the browser. */
const MOST_SHOWN = 1000;

const categoryOf = (place) => (place.category ?? "").replaceAll("_", " ");
const nameOf = (place) => place.name || categoryOf(place) || place.id;

export class AnswerView {
  #map;
  #layer;
  #pins = [];

  constructor(map) {
    this.#map = map;
    this.#layer = L.featureGroup().addTo(map);
    map.on("moveend", () => this.#placeLabels());
  }

  /** Clears the answer, and shows these nodes instead. */
  say(...nodes) {
    this.#layer.clearLayers();
    this.#pins = [];
    byId("results").replaceChildren();
    byId("status").replaceChildren(...nodes);
  }

  show(response, request) {
    this.say();
    this.#gaps(response, request.from, request.to);
    const cost = (amount) => costText(amount, response.unit);
    const kind = response.results ? this.#places : response.routes ? this.#route : this.#coverage;
    const [headline, ...notes] = kind.call(this, response, cost);
    const lines = [...notes, ...readingNotes(response)].filter(Boolean);
    const warnings = [...(response.notes ?? []), gapWarning(response, request)].filter(Boolean);
    byId("status").append(element("strong", headline), ...lines.map((line) => element("p", line)));
    byId("status").append(...warnings.map((warning) => element("p.warning", warning)));
    this.#placeLabels();
  }

  bounds() {
    return this.#layer.getBounds();
  }

  #places({ results, objective }, cost) {
    if (!results.length) return ["No places found"];
    const shown = results.slice(0, MOST_SHOWN);
    this.#line(shown.map((place) => place.geometry ?? []), "casing");
    shown.forEach((place, at) => {
      const way = this.#line([place.geometry ?? []], "way");
      const detail = [place.name && categoryOf(place), place.attributes?.address].filter(Boolean).join(" · ");
      this.#add(place, at + 1, detail, cost, way, shown.length > MOST_NUMBERED);
    });
    const farthest = results.reduce((most, place) => Math.max(most, place.cost), 0);
    return [
      `${counted(results.length, "place")} within ${cost(farthest)}`,
      objective !== undefined && `Objective ${objective.toFixed(3)}`,
      shown.length < results.length && `The first ${counted(shown.length, "place")} are shown.`,
    ];
  }

  #route({ routes: [route], unserved }, cost) {
    if (!route) return ["No route", unserved && `No place on the way serves ${unserved.join(", ")}.`];
    for (const className of ["casing", "way route"]) this.#line([route.geometry ?? []], className);
    route.stops.forEach((stop, at) => this.#add(stop, at + 1, stop.serves.join(", "), cost));
    if (!route.stops.length) return [`Route of ${cost(route.cost)}`];
    return [
      `Route of ${cost(route.cost)} with ${counted(route.stops.length, "stop")}`,
      `${cost(route.detour)} more than the direct way.`,
      !route.exact && "Approximate: a cheaper route may exist.",
    ];
  }

  #coverage({ stretches = [], length, places, vertices }, cost) {
    this.#line(stretches.map((stretch) => stretch.geometry), "stretch");
    const inside = `${counted(places.length, "place")} and ${counted(vertices.length, "vertex", "vertices")}`;
    return [`${cost(length)} of road`, `With ${inside} on it. A click on the map adds or moves a from(…).`];
  }

  /** Dots from each point to where its way leaves the road. Costs include them only with `off_road`. */
  #gaps({ results = [], routes = [] }, from, to) {
    const places = results.length > MOST_NUMBERED ? results.slice(0, 1) : results;
    const gaps = [
      [from, (places[0] ?? routes[0])?.geometry?.[0]],
      [to, routes[0]?.geometry?.at(-1)],
      ...places.map((place) => [place, place.geometry?.at(-1)]),
    ];
    this.#line(gaps.filter((ends) => ends.every((end) => end?.lat !== undefined)), "gap");
  }

  #line(shapes, className) {
    const parts = shapes.flatMap((shape) => splitAtSeam(this.#map, shape.map(latLng)));
    return parts.length ? L.polyline(parts, { className, interactive: false }).addTo(this.#layer) : null;
  }

  /** A place's row and pin. Pointing at either marks both, and the way there. */
  #add(place, number, detail, cost, way, isSmall) {
    const pin = place.lat === undefined ? null : this.#pin(place, number, cost, isSmall);
    const row = button(
      () => pin?.openPopup(),
      element("span.badge", number),
      element("bdi.name", nameOf(place)),
      element("span.cost", cost(place.cost)),
      element("bdi.detail", ...(isFar(place.gap) ? [element("span.warning", gapText(place.gap)), " "] : []), detail),
      element("span.score", place.score === undefined ? "" : `score ${Number(place.score.toPrecision(4))}`),
    );
    byId("results").append(element("li", row));

    const mark = (isCurrent) => () => {
      for (const node of [row, pin?.getElement(), way?.getElement()]) node?.classList.toggle("current", isCurrent);
      if (isCurrent) way?.bringToFront();
    };
    Object.assign(row, { onmouseenter: mark(true), onfocus: mark(true), onmouseleave: mark(false), onblur: mark(false) });
    pin?.on({ mouseover: mark(true), mouseout: mark(false) });
  }

  #pin(place, number, cost, isSmall) {
    const label = element("bdi.label.crowded", nameOf(place));
    const html = element("div", element("span.badge", number), label);
    const icon = L.divIcon({ html, className: isSmall ? "pin small" : "pin", iconSize: [24, 24], popupAnchor: [0, -8] });
    const pin = L.marker(latLng(place), { icon, keyboard: false, zIndexOffset: MOST_SHOWN - number });
    if (!isSmall) this.#pins.push({ pin, label });
    return pin.bindPopup(() => card(place, cost)).addTo(this.#layer);
  }

  /** Names as many pins as fit, best first, to the right or else to the left. */
  #placeLabels() {
    const others = document.querySelectorAll(".end, #work");
    const taken = [...this.#pins.map(({ pin }) => pin.getElement()), ...others].map((node) => node.getBoundingClientRect());
    const frame = this.#map.getContainer().getBoundingClientRect();
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    for (const { label } of this.#pins) {
      const fits = [false, true].some((isLeft) => {
        label.classList.toggle("left", isLeft);
        const box = label.getBoundingClientRect();
        return box.left > frame.left && box.right < frame.right && !taken.some((other) => overlap(box, other));
      });
      label.classList.toggle("crowded", !fits);
      if (fits) taken.push(label.getBoundingClientRect());
    }
  }
}

function card(place, cost) {
  const facts = [["category", categoryOf(place)], ["cost", cost(place.cost)], ["gap", place.gap >= 1 && gapText(place.gap)]];
  const rows = [...facts, ...Object.entries(place.attributes ?? {}), ["id", place.id]].filter(([, value]) => value);
  const cells = rows.flatMap(([key, value]) => [element("dt", key.replaceAll("_", " ")), element("dd", value)]);
  return element("div.card", element("strong", nameOf(place)), element("dl", ...cells));
}
