// What to tell about an answer: how its words were read, and what is far from the road.

import { costText, counted } from "./text.js";

/** A gap of more metres than this is far. The command has the same figure. */
const FAR_METRES = 100;
const MEANINGS_SHOWN = 6;

const inQuotes = (word) => `“${word}”`;
const spaced = (text) => text.replaceAll("_", " ");

export const isFar = (gap) => gap > FAR_METRES;
export const gapText = (gap) => `${costText(gap, "m")} from the road`;

export function readingNotes({ interpreted = [], spelling = [] }) {
  const isCorrected = ({ word, kinds }) => !kinds.length && spelling.some((entry) => entry.word === word);
  const readings = interpreted.filter((reading) => !isCorrected(reading));
  return [...readings.map(meaningNote), ...spelling.map(spellingNote)].filter(Boolean);
}

/** The kinds, or else the words, leaving out what only repeats the word. */
function meaningNote({ word, kinds, words }) {
  // "+ atm" is a place of any category that has an ATM.
  const kindNames = new Set(kinds.map((kind) => spaced(kind).replace(/^\+ /, "")));
  const otherKinds = [...kindNames].filter((kind) => kind !== spaced(word));
  const otherWords = words.filter((each) => !word.split(" ").includes(each)).map(inQuotes);
  const meanings = kinds.length ? otherKinds : otherWords;
  if (!meanings.length) return null;
  if (meanings.length > MEANINGS_SHOWN) {
    const more = meanings.splice(MEANINGS_SHOWN - 1);
    meanings.push(`${more.length} more`);
  }
  return `${inQuotes(word)} also matches ${meanings.join(", ")}.`;
}

function spellingNote({ word, used, suggestions }) {
  const quoted = (words) => words.map(inQuotes).join(" or ");
  if (used.length) return `No place has “${word}”, so this is for ${quoted(used)}.`;
  return `No place has “${word}”.${suggestions.length ? ` Did you mean ${quoted(suggestions)}?` : ""}`;
}

/** Null if nothing is far, or if the costs include the gaps. */
export function gapWarning({ snap, results, routes }, request) {
  if (request.off_road) return null;
  const farPlaces = (results ?? routes?.[0]?.stops ?? []).filter((place) => isFar(place.gap));
  const findings = [];
  if (isFar(snap.from)) findings.push(`The origin is ${gapText(snap.from)}.`);
  if (isFar(snap.to)) findings.push(`The destination is ${gapText(snap.to)}.`);
  if (farPlaces.length) {
    findings.push(`${counted(farPlaces.length, "place is", "places are")} over ${gapText(FAR_METRES)}.`);
  }
  if (!findings.length) return null;
  const advice = "off_road" in request ? " unless you tick “Off road”" : "";
  return `${findings.join(" ")} Costs leave that out${advice}.`;
}
