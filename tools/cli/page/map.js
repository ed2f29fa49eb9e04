// The Leaflet map, with its credit and the markers of the origin and the destination.

import { byId, element } from "./text.js";

export const latLng = ({ lat, lon }) => L.latLng(lat, lon);

export function createMap(info) {
  const onEarth = info.space === "degrees";
  const map = L.map("map", { crs: onEarth ? L.CRS.EPSG3857 : L.CRS.Simple, zoomSnap: 0.25, minZoom: onEarth ? 0 : -30 });
  map.fitBounds(info.bounds?.map(latLng) ?? [[0, 0], [1, 1]]);
  map.setMaxZoom(onEarth ? 20 : Math.min(map.getZoom() + 14, 40)).setMinZoom(Math.max(map.getZoom() - 2, map.getMinZoom()));
  if (onEarth) L.control.scale({ imperial: false }).addTo(map);

  // Leaflet takes a credit as markup, so it is escaped by way of an element.
  const credit = [info.metadata.licence ?? info.metadata.source, info.metadata.date].filter(Boolean).join(" · ");
  map.attributionControl.setPrefix("Leaflet").addAttribution(element("span", credit).innerHTML);
  new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
  return map;
}

/** Calls `pick` with LAT,LON on a click, or on Enter with the middle of the map. */
export function onPick(map, pick) {
  let closesPopup = false;
  map.on("preclick", () => (closesPopup = map.getPane("popupPane").hasChildNodes()));
  map.on("click", (event) => closesPopup || pick(locationText(map, event.latlng)));
  map.getContainer().addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target === map.getContainer()) pick(locationText(map, map.getCenter()));
  });
}

function locationText(map, point) {
  const { lat, lng } = map.wrapLatLng(point);
  return [lat, lng].map((number) => Number(number.toFixed(5))).join(",");
}

/** Returns a function that moves a draggable marker to a location, or hides it if that is no coordinate. */
export function endMarker(map, name, title, onDragged) {
  const icon = L.divIcon({ className: `end ${name}`, iconSize: [20, 20] });
  const marker = L.marker([0, 0], { icon, title, draggable: true, keyboard: false, zIndexOffset: 2000 });
  marker.on("dragend", () => onDragged(locationText(map, marker.getLatLng())));
  return (location) => (location?.lat === undefined ? marker.remove() : marker.setLatLng(latLng(location)).addTo(map));
}

/** Brings `bounds` into the part of the map that the work panel leaves free, unless it is already easy to see. */
export function reveal(map, bounds, always) {
  if (!bounds.isValid()) return;
  const size = map.getSize();
  const [frame, panel] = [map.getContainer(), byId("work")].map((node) => node.getBoundingClientRect());
  const covered = panel.left > frame.left && panel.bottom > frame.top + size.y / 4 ? frame.right - panel.left : 0;
  const corners = [bounds.getNorthWest(), bounds.getSouthEast()].map((corner) => map.latLngToContainerPoint(corner));
  const box = L.bounds(corners);
  const isSeen = L.bounds([0, 0], [size.x - covered, size.y]).contains(box);
  const isLegible = Math.max(box.getSize().x / size.x, box.getSize().y / size.y) > 0.2;
  if (isSeen && isLegible && !always) return;
  const margin = Math.min(size.x, size.y) / 12;
  const padding = { paddingTopLeft: [margin, margin], paddingBottomRight: [margin + covered, margin] };
  map.fitBounds(bounds, { ...padding, maxZoom: map.getMaxZoom() - 2, animate: !always });
}
