// The report of communities that are followed through snapshots.
const HUES = ["#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#bcbd22", "#17becf",
  "#aec7e8", "#ffbb78", "#98df8a", "#ff9896", "#c5b0d5", "#c49c94", "#f7b6d2", "#dbdb8d", "#9edae5"];
const colourOf = (id) => HUES[data.flows.ids.indexOf(id)] ?? GREY;
const timeOf = (step) => data.times[step];

// For each id its size at each step, and the steps that each member spends in it.
const communities = new Map(), places = data.names.map(() => new Set());
data.steps.forEach(({ node: nodes, id: ids }, step) => ids.forEach((id, at) => {
  if (id < 0) return;
  if (!communities.has(id)) communities.set(id, { id, sizes: data.times.map(() => 0), stays: new Map(), bars: [] });
  const c = communities.get(id), node = nodes[at];
  c.sizes[step] += 1;
  if (!c.stays.has(node)) c.stays.set(node, []);
  c.stays.get(node).push(step);
  places[node].add(c);
}));
for (const c of communities.values()) {
  c.steps = [...c.sizes.keys()].filter((step) => c.sizes[step]);
  c.members = [...c.stays.keys()].sort((a, b) => c.stays.get(b).length - c.stays.get(a).length);
  c.peak = largest(c.sizes);
}

function drawFlows({ steps, bars, ribbons }) {
  if (!bars.length) return;
  const depth = largest(bars.map(([, , top, height]) => top + height));
  const { svg, x, y, step } = addChart(byId("overview"), steps.map(timeOf), depth, 300, "Nodes in each community", null);
  const down = (level) => y(depth - level), half = Math.min(0.15 * step, 9);
  for (const [column, id, from, to, count] of ribbons) {
    const a = x(column) + half, b = x(column + 1) - half, middle = (a + b) / 2;
    const curve = (start, end, side) => `C${middle},${down(start)} ${middle},${down(end)} ${side},${down(end)}`;
    const d = `M${a},${down(from)}${curve(from, to, b)}V${down(to + count)}${curve(to + count, from + count, a)}Z`;
    addShape(svg, "path", { d, fill: colourOf(id), opacity: 0.4 });
  }
  const named = new Set();
  for (const [column, id, top, count] of bars) {
    const height = down(count) - down(0), c = communities.get(id);
    const bar = addShape(svg, "rect", { x: x(column) - half, y: down(top), width: 2 * half, height, fill: colourOf(id) });
    if (!c) continue;
    c.bars.push(makeChoice(bar, `#${id} at ${timeOf(steps[column])}: ${counted(count, "node")}`, () => show(c, true, null, steps[column])));
    if (named.has(id) || height < 9) continue;
    named.add(id);
    addShape(svg, "text", { x: x(column) - half - 2, y: down(top + count / 2) + 4, "font-size": 11, "text-anchor": "end" }, `#${id}`);
  }
  const empty = data.times.length - steps.length;
  byId("legend").textContent = "Each column is a snapshot, and each bar is a community. The bands show " +
    "where its nodes are in the next snapshot. Grey bars hold the smaller communities and the nodes in none." +
    (empty ? ` Snapshots without nodes (${empty}) are left out.` : "");
}

function listEvents({ id }) {
  const others = (ids) => ids.filter((each) => each !== id).map((each) => `#${each}`).join(", ");
  return data.times.flatMap((time, step) => {
    const events = data.births[step].includes(id) ? ["begins"] : [];
    for (const [main, parts] of Object.entries(data.splits[step])) {
      if (+main === id) events.push(`${others(parts)} splits off`);
      else if (parts.includes(id)) events.push(`splits off from #${main}`);
    }
    for (const [main, parts] of Object.entries(data.merges[step])) {
      if (+main === id) events.push(`${others(parts)} merges into it`);
      else if (parts.includes(id)) events.push(`merges into #${main}`);
    }
    if (data.deaths[step].includes(id)) events.push("ends");
    return events.length ? [`${time}: ${events.join("; ")}`] : [];
  });
}

// All who were ever in the community, or for a `step` other than -1 those who were in it then.
function listMembers(c, step) {
  return sortableTable(byId("members"), [
    ["node", (node) => data.names[node]],
    ["snapshots", (node) => c.stays.get(node).length, whole],
    ["first", (node) => c.stays.get(node)[0], timeOf, WIDE],
    ["last", (node) => c.stays.get(node).at(-1), timeOf],
  ], c.members.filter((node) => step < 0 || c.stays.get(node).includes(step)), 1, true);
}

function show(c, byReader, member = null, chosenStep = -1) {
  const words = add(openDetail(`Community #${c.id}`, byReader), "div");
  markCommunity(c, member !== null);
  for (const each of communities.values()) each.bars.forEach((bar) => bar.classList.toggle("chosen", each === c && byReader));
  const { svg, x, y, step } = addChart(words, data.times, c.peak, 170, "Members");
  const menu = add(add(add(words, "p"), "label", "List the members at "), "select"), bars = new Map();
  add(menu, "option", `any time (${whole(c.members.length)})`).value = -1;
  function chooseStep(chosen) {
    menu.value = chosen;
    bars.forEach((bar, at) => bar.classList.toggle("chosen", at === chosen));
    return listMembers(c, chosen);
  }
  menu.onchange = () => chooseStep(+menu.value);
  for (const at of c.steps) {
    const title = `${timeOf(at)} (${whole(c.sizes[at])})`;
    add(menu, "option", title).value = at;
    const size = { x: x(at) - 0.4 * step, y: y(c.sizes[at]), width: 0.8 * step, height: y(0) - y(c.sizes[at]) };
    bars.set(at, makeChoice(addShape(svg, "rect", { ...size, fill: colourOf(c.id) }), title, () => chooseStep(at)));
  }
  const list = Object.assign(add(words, "ul"), { id: "events" });
  for (const text of listEvents(c)) add(list, "li", text);
  const markMember = chooseStep(chosenStep);
  if (member !== null) markMember(member, true);
}

enableSearch((node) => (places[node].size ? [...places[node]].map((c) => {
  const steps = c.stays.get(node), span = [...new Set([steps[0], steps.at(-1)])].map(timeOf).join(" to ");
  return [`in #${c.id} for ${counted(steps.length, "snapshot")}, ${span}`, () => show(c, true, node)];
}) : [["in no community"]]));

const rows = [...communities.values()].sort((a, b) => a.id - b.id);
const markCommunity = sortableTable(byId("communities"), [
  ["#", (c) => c.id, String],
  ["largest size", (c) => c.peak, whole],
  ["snapshots", (c) => c.steps.length, whole],
  ["first", (c) => c.steps[0], timeOf, WIDE],
  ["last", (c) => c.steps.at(-1), timeOf, WIDE],
  ["longest-staying members", (c) => namesOf(c.members.slice(0, 3))],
], rows, 1, true, (c) => show(c, true));
byId("columns").textContent = "Choose a row to see the community, or a bar to see its members at that time.";
drawFlows(data.flows);
if (rows.length) show(rows.reduce((a, b) => (b.peak > a.peak ? b : a)), false);
