// The database's own roads for the current view, in one colour or in a colour for each adjacency page.

import { get, latestOnly } from "./client.js";

/** Steps of the server's grid in a pixel, so that rounding to it never shows. */
const STEPS_PER_PIXEL = 4;
/** Turning by the golden angle keeps the hues of neighbouring pages far apart. */
const HUE_STEP = 137.508;

const cssValue = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);

export class Roads {
  #map;
  #layer;
  #renderer;
  #nextSignal = latestOnly();
  #lines = new Map();
  #count = 0;
  #byPage = false;
  #read = null;

  constructor(map) {
    this.#map = map;
    map.createPane("roads").style.zIndex = 300;
    this.#renderer = L.canvas({ pane: "roads" });
    this.#layer = L.layerGroup().addTo(map);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#paint());
  }

  async load() {
    const view = this.#map.getBounds().pad(0.1);
    const [south, west, north, east] = [view.getSouth(), view.getWest(), view.getNorth(), view.getEast()];
    const size = this.#map.getSize();
    const step = Math.min((north - south) / size.y, (east - west) / size.x) / STEPS_PER_PIXEL;
    const roads = await get("map/roads", { south, west, north, east, step }, this.#nextSignal());

    const shapes = new Map();
    for (const [page, points] of roads) {
      if (!shapes.has(page)) shapes.set(page, []);
      const shape = points.map(([up, right]) => L.latLng(south + up * step, west + right * step));
      shapes.get(page).push(...splitAtSeam(this.#map, shape));
    }
    const options = { renderer: this.#renderer, interactive: false, smoothFactor: 0.3 };
    this.#layer.clearLayers();
    this.#lines = new Map([...shapes].map(([page, shape]) => [page, L.polyline(shape, options)]));
    this.#count = roads.length;
    this.#paint();
    this.#lines.forEach((line) => line.addTo(this.#layer));
    this.#map.getContainer().dataset.roads = roads.length;
  }

  /** The box around nearly all the roads loaded, so that one long ferry does not decide the view. */
  core() {
    const points = [...this.#lines.values()].flatMap((line) => line.getLatLngs().map((shape) => shape[0]));
    if (!points.length) return L.latLngBounds([]);
    const [lats, lngs] = ["lat", "lng"].map((axis) => Float64Array.from(points, (point) => point[axis]).sort());
    const spare = Math.floor(points.length / 500);
    return L.latLngBounds([lats[spare], lngs[spare]], [lats.at(-1 - spare), lngs.at(-1 - spare)]);
  }

  /** `read` lists the pages that the query read, or is null when there is no query. */
  colour(byPage, read) {
    this.#byPage = byPage;
    this.#read = read && new Set(read);
    this.#map.getContainer().classList.toggle("by-page", byPage);
    this.#paint();
  }

  #paint() {
    const size = this.#map.getSize();
    const pixelsPerRoad = (size.x * size.y) / Math.max(this.#count, 1);
    const weight = Math.min(Math.max(Math.sqrt(pixelsPerRoad) / 13, 0.5), 2.2);
    const [plain, lightness] = [cssValue(weight < 0.7 ? "--thin-road" : "--road"), cssValue("--page-lightness")];
    for (const [page, line] of this.#lines) {
      const color = this.#byPage ? `hsl(${(page * HUE_STEP) % 360} 70% ${lightness})` : plain;
      const isRead = this.#byPage && this.#read?.has(page);
      const isFaded = this.#byPage && this.#read && !isRead;
      line.setStyle({ color, weight: isRead ? weight + 1 : weight, opacity: isFaded ? 0.5 : 1 });
    }
  }
}

/** The parts of a line on either side of ±180°, which would otherwise be joined right across the map. */
export function splitAtSeam(map, points) {
  const parts = [];
  points.forEach((point, at) => {
    if (at === 0 || (map.options.crs.wrapLng && Math.abs(point.lng - points[at - 1].lng) > 180)) parts.push([]);
    parts.at(-1).push(point);
  });
  return parts;
}
