"use strict";
// What all reports share. Names reach the page as text nodes only, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const PAGE = 200, HITS = 30;
const WIDE = "wide"; // marks a column that a phone has no room for
const INK = "#16283c", RED = "#d1361f", ORANGE = "#e69500", BLUE = "#6fa8dc", GREY = "#9aa0a6";
const collator = new Intl.Collator(undefined, { numeric: true });
const whole = (value) => value.toLocaleString("en");
const share = (value) => (value && Math.abs(value) < 0.001 ? value.toExponential(1) : value.toFixed(3));
const amount = (value) => (value >= 100 || !value ? whole(Math.round(value)) : value < 0.001 ? share(value) : String(+value.toPrecision(3)));
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const namesOf = (nodes, most = nodes.length) =>
  nodes.slice(0, most).map((node) => data.names[node]).join(", ") + (nodes.length > most ? ", …" : "");
// One list of nodes, or one for each of two sides.
const namesBySide = (sides, axes, most) =>
  sides.map((nodes, side) => (axes ? `${axes[side]}s: ` : "") + (namesOf(nodes, most) || "none")).join("; ");
const leadersOf = (sides, axes) => namesBySide(sides.map((nodes) => nodes.slice(0, axes ? 2 : 3)), axes);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), 0);

function add(parent, tag, text = "", onclick = null) {
  const element = parent.appendChild(document.createElement(tag));
  return Object.assign(element, { textContent: text, onclick });
}

// The parser knows the namespace of SVG, so that the page needs to hold no address.
const SVG = Object.assign(document.createElement("div"), { innerHTML: "<svg/>" }).firstChild.namespaceURI;

function addShape(parent, tag, attributes, text = "") {
  const element = parent.appendChild(document.createElementNS(SVG, tag));
  for (const name in attributes) element.setAttribute(name, attributes[name]);
  return Object.assign(element, { textContent: text });
}

function makeChoice(shape, title, onclick) {
  addShape(shape, "title", {}, title);
  shape.classList.add("choice");
  return Object.assign(shape, { onclick });
}

// A chart with a column for each time, and values from 0 to `top`. Returns it with its scales.
function addChart(parent, times, top, height, title, format = whole) {
  const width = Math.min(Math.max(parent.clientWidth, 300), 900), left = 48, bottom = height - 24;
  const svg = addShape(parent, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title });
  const step = (width - left) / Math.max(times.length, 1);
  const x = (at) => left + step * (at + 0.5), y = (value) => bottom - (bottom - 26) * value / (top || 1);
  const write = (text, x, y, anchor) => addShape(svg, "text", { x, y, "font-size": 11, "text-anchor": anchor }, text);
  write(title, 0, 11, "start");
  for (const value of format ? [0, top] : []) {
    write(format(value), left - 5, y(value) + 4, "end");
    addShape(svg, "line", { x1: left, x2: width, y1: y(value), y2: y(value), stroke: "#d5dae0" });
  }
  const room = 6.5 * largest(times.map((time) => time.length)) + 12;
  times.forEach((time, at) => {
    const fits = x(at) + room / 2 - 8 < width || !at;
    if (fits && at % Math.ceil(room / step) === 0) write(time, x(at), height - 7, "middle");
  });
  return { svg, x, y, step };
}

// A row for each of these nodes and a column for each core, with a line before each of the `borders`.
function addMembers(parent, nodes, cores, titles, borders, title, onchoose) {
  const width = Math.min(Math.max(parent.clientWidth, 300), 900), left = 110, step = (width - left) / cores.length;
  const y = (row) => 20 + 12 * row, viewBox = `0 0 ${width} ${y(nodes.length) + 4}`;
  const svg = addShape(parent, "svg", { viewBox, class: "members", role: "img", "aria-label": title });
  addShape(svg, "text", { x: 0, y: 11, "font-size": 11 }, title);
  const sets = cores.map((core) => new Set(core));
  nodes.forEach((node, row) => {
    const name = data.names[node], look = { x: left - 5, y: y(row) + 9, "font-size": 10, "text-anchor": "end" };
    addShape(svg, "text", look, name.length > 18 ? `${name.slice(0, 17)}…` : name);
    sets.forEach((core, at) => {
      if (!core.has(node)) return;
      const box = { x: left + step * at, y: y(row), width: 0.94 * step, height: 11, fill: ORANGE };
      makeChoice(addShape(svg, "rect", box), `${name}: ${titles[at]}`, () => onchoose(node, at));
    });
  });
  for (const x of borders.map((at) => left + step * (at - 0.03))) {
    addShape(svg, "line", { x1: x, x2: x, y1: y(0), y2: y(nodes.length), stroke: INK, "stroke-width": 1.5 });
  }
}

// A column is [title, value of a row, format, WIDE or nothing]; without a format it is text.
// Returns a function that marks one row and brings it into view.
function sortableTable(table, columns, rows, sorted, descending, onchoose) {
  let shown = PAGE, chosen = null, first = 0;
  const lines = new Map();
  function render() {
    const [, value, format] = columns[sorted];
    const compare = format ? (a, b) => a - b : collator.compare;
    const order = rows.slice().sort((a, b) => (descending ? -1 : 1) * compare(value(a), value(b)));
    if (first < 0) first = Math.floor(order.indexOf(chosen) / PAGE) * PAGE;
    table.replaceChildren();
    lines.clear();
    const head = add(add(table, "thead"), "tr");
    columns.forEach(([title, , isNumber, width], at) => {
      const cell = add(head, "th", "", () => {
        descending = at === sorted ? !descending : Boolean(isNumber) && at > 0;
        [sorted, first] = [at, 0];
        render();
        table.querySelectorAll("th button")[at].focus();
      });
      add(cell, "button", title);
      cell.className = `${isNumber ? "" : "text"} ${width ?? ""}`;
      if (at === sorted) cell.setAttribute("aria-sort", descending ? "descending" : "ascending");
    });
    const body = add(table, "tbody");
    for (const row of order.slice(first, first + shown)) {
      const line = add(body, "tr", "", onchoose && (() => {
        line.querySelector("button").focus({ preventScroll: true });
        onchoose(row);
      }));
      lines.set(row, line);
      line.className = row === chosen ? "chosen" : "";
      for (const [, of, as, width] of columns) {
        const cell = add(line, "td", as ? as(of(row)) : of(row));
        cell.className = `${as ? "" : "text"} ${width ?? ""}`;
        cell.classList.toggle("long", /\S{13}/.test(cell.textContent)); // only such words may break
      }
      if (onchoose) add(line.firstChild, "button").append(line.firstChild.firstChild);
    }
    const foot = Object.assign(add(add(add(table, "tfoot"), "tr"), "td"), { colSpan: columns.length });
    if (first > 0) add(foot, "button", "back to the first rows", () => { first = 0; render(); });
    const rest = rows.length - first - shown;
    if (rest > 0) foot.append(" ", add(foot, "button", `${whole(rest)} more`, () => { shown *= 3; render(); }));
  }
  render();
  return (row, reveal) => {
    lines.get(chosen)?.classList.remove("chosen");
    chosen = row;
    if (reveal && !lines.has(row)) {
      [first, shown] = [-1, PAGE];
      render();
    }
    const line = lines.get(row);
    line?.classList.add("chosen");
    if (!reveal) return;
    table.parentNode.scrollTop = line.offsetTop - 60;
    // On a narrow screen the details lie below the list, and only one of the two can be in view.
    if (!onchoose || !byId("back").offsetParent) queueMicrotask(() => line.scrollIntoView({ block: "nearest" }));
  };
}

// Empties the details and names them. After a reader's choice, they are brought into view.
function openDetail(title, byReader) {
  byId("detail").hidden = false;
  byId("name").textContent = title;
  byId("summary").replaceChildren();
  byId("members").parentNode.scrollTop = 0;
  if (byReader) queueMicrotask(() => {
    const top = byId("detail").getBoundingClientRect().top;
    if (top < 0 || top > innerHeight / 2) byId("detail").scrollIntoView();
    if (document.activeElement === document.body) byId("name").focus({ preventScroll: true });
  });
  return byId("summary");
}

// Without case and accents. Unicode does not divide these letters into a base and a mark.
const PLAIN_LETTERS = { ø: "o", ł: "l", đ: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe", ς: "σ" };
const simplify = (text) =>
  text.normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f]/g, "").replace(/[^ -~]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);

// `listPlaces` gives the lines for a node, each as [text, action or nothing].
function enableSearch(listPlaces, nothing = "No node has that in its name.") {
  const lowered = data.names.map(simplify);
  byId("search").onkeydown = (event) => {
    if (event.key === "Enter" && !event.isComposing) byId("hits").querySelector("li:first-child button")?.click();
  };
  byId("search").oninput = () => {
    const query = simplify(byId("search").value.trim()), list = byId("hits");
    list.replaceChildren();
    if (!query) return;
    const found = [...lowered.keys()].filter((node) => lowered[node].includes(query));
    found.sort((a, b) => lowered[a].length - lowered[b].length);
    for (const node of found.slice(0, HITS)) {
      for (const [text, action] of listPlaces(node)) {
        add(add(list, "li"), action ? "button" : "span", `${data.names[node]}: ${text}`, action);
      }
    }
    if (found.length > HITS) add(list, "li", `… and ${whole(found.length - HITS)} more`);
    if (!found.length) add(list, "li", nothing);
  };
}

function showRecord({ version, calls, note }) {
  const record = byId("record");
  for (const call of calls) {
    if (!call.text) {
      add(record, "p", `The ${call.kind} has no record of the call that made it.`);
      continue;
    }
    add(record, "pre", call.text);
    const seed = call.seed === null ? ". It draws no random numbers." : `, with the seed ${call.seed}.`;
    add(record, "p", `Run by nx-hypercom ${call.version}${seed}`).className = "note";
  }
  if (note) add(record, "pre", note);
  add(record, "p", `This page was written by nx-hypercom ${version}. In a call, "..." stands for data.`)
    .className = "note";
}

byId("headline").textContent = data.headline +
  (data.ignored?.length ? `. Ignored: ${data.ignored.join(", ")}.` : "");
byId("back").firstChild.onclick = () => byId("list").scrollIntoView();
showRecord(data.record);
