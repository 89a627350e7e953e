// What the crawl reads and measures in an open page.

const SPOKEN = ["title", "aria-label", "placeholder", "alt", "label", "data-label", "data-title"];
const CHART_TEXTS = ["text", "name", "hovertext", "hovertemplate", "ticktext", "customdata"];
// A part with a language of its own, as the manual, does not claim to be translated.
const UNREAD = "script, style, code, pre, body [lang]";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function within(ms, holds) {
  for (const end = Date.now() + ms; !holds() && Date.now() < end; ) await pause(50);
  return holds();
}

// Puts another page in the open one's place. Both must have the same styles and scripts.
function swapIn(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  document.documentElement.lang = page.documentElement.lang;
  document.title = page.title;
  document.body.replaceWith(page.body);
}

// Opens every closed section, and says whether the charts and the API's routes were drawn.
async function unfold() {
  for (const details of document.querySelectorAll("details:not([name])")) details.open = true;
  // On which the pages' script fits their tables.
  dispatchEvent(new Event("resize"));
  await Promise.allSettled([...document.images].map((image) => image.complete || image.decode()));
  const charts = [...document.querySelectorAll("figure.chart")];
  const reference = document.getElementById("api-reference");
  const isDrawn = (chart) => chart.querySelector(".modebar-btn");
  const isListed = () => !reference || reference.querySelector(".opblock-tag");
  return within(60_000, () => charts.every(isDrawn) && isListed());
}

function chartTexts(value, isText) {
  if (typeof value === "string") return isText ? [value.replace(/<[^>]*>|%\{[^}]*\}/g, " ")] : [];
  if (Array.isArray(value)) return value.flatMap((each) => chartTexts(each, isText));
  const entries = Object.entries(value ?? {});
  return entries.flatMap(([key, each]) => chartTexts(each, CHART_TEXTS.includes(key)));
}

// Every text that a person reads or hears, and those that a chart shows under the pointer.
function texts() {
  const found = [];
  for (const element of document.querySelectorAll("*")) {
    if (element.closest(UNREAD)) continue;
    for (const name of SPOKEN) found.push(element.getAttribute(name) ?? "");
    for (const node of element.childNodes) if (node instanceof Text) found.push(node.data);
  }
  for (const script of document.querySelectorAll("figure.chart script")) {
    found.push(...chartTexts(JSON.parse(script.textContent).data));
  }
  return [...new Set(found.map((text) => text.replace(/\s+/g, " ").trim()))];
}

// Empty if the page does not scroll sideways. Charts take a moment to fit a new width.
async function overflow() {
  const page = document.documentElement;
  if (await within(document.querySelector(".chart") ? 5000 : 0, () => page.scrollWidth <= page.clientWidth)) return "";
  const right = (element) => element.getBoundingClientRect().right + scrollX;
  const all = [...document.body.querySelectorAll("*")];
  const widest = all.findLast((element) => Math.abs(right(element) - page.scrollWidth) < 1);
  return `${page.scrollWidth - page.clientWidth} px too wide: ${widest?.outerHTML.slice(0, 150)}`;
}

// Rows of the same markup have the same findings, and a long table costs axe-core seconds.
function setAsideRepeats() {
  const shape = (row) =>
    [row, ...row.querySelectorAll("*")]
      .map((each) => `${each.tagName}.${each.classList}${each.textContent.trim() ? "+" : ""}`)
      .join();
  const places = [];
  for (const parent of document.querySelectorAll("tbody, select, optgroup")) {
    const seen = new Set();
    for (const row of [...parent.children]) {
      if (seen.size < seen.add(shape(row)).size) continue;
      places.push([document.createComment(""), row]);
      row.replaceWith(places.at(-1)[0]);
    }
  }
  return () => places.forEach(([mark, row]) => mark.replaceWith(row));
}

async function seriousFindings(withMenus) {
  await import("./axe/axe.min.js");
  const isSerious = ({ impact }) => ["serious", "critical"].includes(impact);
  const isOn = ({ enabled, tags }) => enabled && !tags.includes("experimental");
  const runOnly = axe._audit.rules.filter(isSerious).filter(isOn).map(({ id }) => id);
  const options = { runOnly, resultTypes: ["violations"], selectors: false, preload: false };
  const context = withMenus ? document : { exclude: [".topbar", ".menu"] };
  const putBack = setAsideRepeats();
  const { violations } = await axe.run(context, options).finally(putBack);
  return violations.map(({ id, nodes }) => `axe-core's ${id}: ${nodes[0].html.slice(0, 150)}`);
}

export async function look({ html, withTexts, withAxe }) {
  if (html) swapIn(html);
  const faults = [(await unfold()) ? "" : "a chart is not drawn", await overflow()];
  // The menus are the same on every page, so those that were loaded answer for them.
  if (withAxe) faults.push(...(await seriousFindings(!html)));
  return JSON.stringify([faults.filter(Boolean), withTexts ? texts() : []]);
}
