import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { chromium } from "playwright-core";

import { SAMPLE, serve } from "./server.js";

const { WAYSIDE, CHROMIUM } = process.env;
const MARKUP = "<img src=x onerror=alert(1)><b>Bold</b> & Co";
const PLACES = `id,name,keywords,lat,lon,<i>note</i>\nmarkup,${MARKUP},zzz<u>word</u>,60.1702,24.9441,${MARKUP}\n`;
const STATION = "60.1707,24.9414";

let browser, helsinki;

before(async () => {
  helsinki = await serve(WAYSIDE, { "places.csv": PLACES }, [SAMPLE, "--places", "places.csv", "--indexes", "all"]);
  // The browser can resolve no name, so the page has to work with no internet.
  const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"];
  browser = await chromium.launch({ executablePath: CHROMIUM, args });
});

after(async () => {
  helsinki?.stop();
  await browser?.close();
});

/** Opens the page. The test fails on a script error, or on a request to anywhere but the server. */
async function open(context, url = helsinki.url, viewport = { width: 1280, height: 800 }) {
  const page = await browser.newPage({ viewport, reducedMotion: "reduce" });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
  page.on("request", (request) => new URL(request.url()).origin === new URL(url).origin || faults.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  await page.locator("body[data-ready]").waitFor();
  return page;
}

/** Does something that asks a query, and waits until the answer shows. */
async function answered(page, action) {
  await Promise.all([page.waitForResponse(/v1\/query/), action()]);
  await page.locator("#answer[aria-busy=false]").waitFor();
}

const clickMap = (page, x = 330, y = 420) => answered(page, () => page.locator("#map").click({ position: { x, y } }));
const choose = (page, op) => page.getByRole("radio", { name: op }).click();
const valueOf = (page, name) => page.locator(`[name=${name}]`).inputValue();
const names = (page) => page.locator("#results .name").allTextContents();
const namesOf = (places) => places.map((place) => place.name || place.category.replaceAll("_", " "));

async function type(page, name, text) {
  await page.locator(`[name=${name}]`).clear();
  await page.keyboard.type(text);
  await page.keyboard.press("Enter");
}

for (const [op, words, radius, flags] of [
  ["nearest", "cafe", null, []],
  ["within", "restaurant", "350m", []],
  ["ranked", "sushi restaurant", null, []],
  ["diverse", "cafe", "700m", ["--lambda", "0.5"]],
]) {
  test(`${op}, by typing and clicking, equals the command line`, async (context) => {
    const page = await open(context);
    await choose(page, op);
    await type(page, "words", words);
    if (radius) await type(page, "radius", radius);
    await clickMap(page);
    const from = await valueOf(page, "from");
    const { results } = helsinki.ask(op, ...words.split(" "), "--interpret", "--from", from, ...(radius ? ["--radius", radius] : []), ...flags);
    assert.ok(results.length > 1);
    assert.deepEqual(await names(page), namesOf(results));
    assert.equal(await page.locator(".pin").count(), results.length);
    assert.equal(await page.locator("path.way").count(), results.length);
  });
}

test("a route shows its stops", async (context) => {
  const page = await open(context);
  await choose(page, "route");
  await page.locator("#map").click({ position: { x: 330, y: 420 } });
  await clickMap(page, 250, 520);
  await answered(page, () => type(page, "via", "pharmacy, atm"));
  const ends = ["--from", await valueOf(page, "from"), "--to", await valueOf(page, "to")];
  const [route] = helsinki.ask("route", ...ends, "--interpret", "--via", "pharmacy", "--via", "atm").routes;
  assert.deepEqual(await names(page), namesOf(route.stops));
  assert.equal(await page.locator("path.route").count(), 1);
  assert.equal(await page.locator(".end").count(), 2);
});

test("coverage is drawn, narrowed by a click, and a bad expression says where", async (context) => {
  const page = await open(context);
  await choose(page, "cover");
  await answered(page, () => type(page, "expr", "near(cafe, 400m) and not near(pub, 50m)"));
  await clickMap(page);
  const expr = await valueOf(page, "expr");
  assert.match(expr, / and from\(60\./);
  assert.ok((await page.textContent("#status")).includes(`${helsinki.ask("cover", expr, "--interpret").places.length.toLocaleString("en")} places`));
  assert.ok((await page.getAttribute("path.stretch", "d")).split("M").length > 10);
  await answered(page, () => type(page, "expr", "near(cafe 400m"));
  assert.match(await page.textContent(".fault"), /column \d+/);
  assert.equal(await page.locator("path.stretch").count(), 0);
});

test("markup in a name, a word or an attribute is shown as text", async (context) => {
  const page = await open(context, `${helsinki.url}#from=${STATION}`);
  await page.locator("#words").pressSequentially("zzz");
  await answered(page, () => page.getByRole("option", { name: "zzz" }).click());
  assert.deepEqual(await names(page), [MARKUP]);
  assert.equal(await page.textContent(".pin .label"), MARKUP);
  await page.locator("#results button").click();
  assert.ok((await page.textContent(".card")).includes(`<i>note</i>${MARKUP}`));
  await type(page, "from", MARKUP);
  assert.ok((await page.textContent(".fault")).includes(MARKUP));
  assert.equal(await page.locator("img[src=x], b, i, u").count(), 0);
});

test("the keyboard alone completes a word and sets the origin", async (context) => {
  const page = await open(context);
  for (const key of ["Tab", "Tab", "p", "h", "a", "r", "m"]) await page.keyboard.press(key);
  await page.locator("#words-completions li:first-child", { hasText: "pharmacy" }).waitFor();
  for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);
  // The number of stops in a field for a date depends on the browser.
  for (let tabs = 0; tabs < 25 && !(await page.locator("#map:focus").count()); tabs++) await page.keyboard.press("Tab");
  await answered(page, () => page.keyboard.press("Enter"));
  assert.deepEqual(await names(page), namesOf(helsinki.ask("nearest", "pharmacy", "--interpret", "--from", await valueOf(page, "from")).results));
});

test("kinds of place are suggested, and an everyday name completes and says how it was read", async (context) => {
  const page = await open(context);
  const suggested = await page.locator(".chips button").allTextContents();
  assert.ok(suggested.includes("restaurant") && !suggested.some((word) => ["stop", "via", "position"].includes(word)), `${suggested}`);
  await clickMap(page);
  await page.locator("#words").pressSequentially("cash ma");
  await answered(page, () => page.getByRole("option", { name: /^cash machine/ }).first().click());
  assert.equal(await valueOf(page, "words"), "cash machine");
  assert.match(await page.textContent("#status"), /“cash machine” also matches atm/);
  assert.equal((await names(page)).length, 10);

  await choose(page, "route");
  await page.locator("#via").pressSequentially("pharmacy cash ma");
  await answered(page, () => page.getByRole("option", { name: /^cash machine/ }).first().click());
  assert.deepEqual((await page.locator("#results .detail").allTextContents()).sort(), ["cash machine", "pharmacy"]);
});

test("a condition, a time and the off-road switch reach the query and the URL", async (context) => {
  const page = await open(context, `${helsinki.url}#words=cafe&from=${STATION}`);
  await answered(page, () => type(page, "where", "wheelchair = yes"));
  await answered(page, () => page.getByLabel("Open at").fill("2027-01-08T08:00"));
  await answered(page, () => page.getByLabel("Off road").check());
  const flags = ["--interpret", "--where", "wheelchair = yes", "--open-at", "2027-01-08T08:00", "--off-road"];
  const { results } = helsinki.ask("nearest", "cafe", "--from", STATION, ...flags);
  assert.ok(results.length > 1);
  for (const each of [page, await open(context, page.url())]) {
    assert.deepEqual(await names(each), namesOf(results));
    assert.equal(await each.textContent("#results .cost"), `${Math.round(results[0].cost)} m`);
  }

  await page.clock.setFixedTime(new Date(2027, 5, 4, 21, 30));
  await answered(page, () => page.getByRole("button", { name: "Now", exact: true }).click());
  assert.equal(await valueOf(page, "open_at"), "2027-06-04T21:30");
  await answered(page, () => page.getByRole("button", { name: "Any", exact: true }).click());
  assert.equal(await valueOf(page, "open_at"), "");
  await answered(page, () => type(page, "where", MARKUP));
  assert.match(await page.textContent(".fault"), /column \d+/);
  assert.equal(await page.locator("img[src=x], b").count(), 0);
});

test("an origin and a place far from the road are warned of, until their gaps count", async (context) => {
  const files = {
    "a.gr": "p sp 2 2\na 1 2 70\na 2 1 70\n",
    "a.co": "p aux sp co 2\nv 1 24000000 60000000\nv 2 24001000 60000000\n",
    "places.csv": "name,lat,lon\nHut,60.002,24.001\n",
  };
  const server = await serve(WAYSIDE, files, ["a.gr", "a.co", "--places", "places.csv", "--unit", "m"]);
  context.after(server.stop);
  const page = await open(context, `${server.url}#from=59.997,24`);
  assert.match(await page.textContent("#status .warning"), /origin is 334 m from the road\. 1 place is over 100 m.*Off road/);
  assert.equal(await page.textContent("#results .warning"), "222 m from the road");
  await answered(page, () => page.getByLabel("Off road").check());
  assert.equal(await page.locator("#status .warning").count(), 0);
  assert.equal(await page.textContent("#results .cost"), "626 m");
});

test("methods compare, pages colour the roads, and the URL brings it all back", async (context) => {
  const page = await open(context, `${helsinki.url}#words=cafe&from=${STATION}&k=3`);
  const picture = () => page.locator(".leaflet-roads-pane canvas").evaluate(async (canvas) => {
    await new Promise(requestAnimationFrame);
    return canvas.toDataURL();
  });
  await page.click("#compare");
  await answered(page, () => page.locator("#comparison").getByRole("button", { name: "ine", exact: true }).click());
  const { io, results } = helsinki.ask("nearest", "cafe", "--interpret", "--from", STATION, "-k", "3", "--method", "ine");
  assert.equal(await page.textContent("#answered-by"), "by ine");
  assert.deepEqual((await page.locator("#structures tbody th").allTextContents()).sort(), Object.keys(io.by_structure).sort());
  await page.locator("#comparison").getByRole("button", { name: "ks-gtree" }).waitFor();

  const plain = await picture();
  await page.getByLabel("Colour roads by page").check();
  assert.notEqual(await picture(), plain);
  assert.match(await page.textContent("#legend"), /the [1-9]\d* pages? that/);

  const shared = await open(context, page.url());
  assert.deepEqual(await names(shared), namesOf(results));
  assert.equal(await valueOf(shared, "method"), "ine");
  assert.ok(await shared.getByLabel("Colour roads by page").isChecked());
  assert.match(await shared.textContent(".leaflet-control-attribution"), /OpenStreetMap contributors/);
});

test("a narrow window holds everything without scrolling sideways", async (context) => {
  const page = await open(context, `${helsinki.url}#words=cafe`, { width: 340, height: 700 });
  await clickMap(page, 170, 200);
  assert.equal((await names(page)).length, 10);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  assert.ok(Number(await page.getAttribute("#map", "data-roads")) > 100);
});

test("a network without coordinates still answers", async (context) => {
  const files = { "a.gr": "p sp 2 1\na 1 2 7\n", "places.csv": "name,vertex\nEnd,2\n" };
  const server = await serve(WAYSIDE, files, ["a.gr", "--places", "places.csv"]);
  context.after(server.stop);
  const page = await open(context, server.url);
  await answered(page, () => type(page, "from", "vertex:1"));
  assert.deepEqual(await page.locator("#results :is(.name, .cost)").allTextContents(), ["End", "7"]);
  assert.ok(await page.getByLabel("Off road").isHidden());
});
