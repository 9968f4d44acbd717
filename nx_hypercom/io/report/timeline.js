// The report of a core in each period, for one group or for several.
const shareOf = (period) => (period.core.length ? period.core.length / period.size : -1);
const shareOrStatus = (value) => (value < 0 ? "not fitted" : share(value));
const signed = (value) => (value > 0 ? "+" : "") + value.toPrecision(2);
const places = data.names.map(() => new Map());
for (const group of data.groups) {
  group.periods.forEach((period, position) => {
    Object.assign(period, { group, position });
    for (const node of period.core) {
      if (!places[node].has(group)) places[node].set(group, []);
      places[node].get(group).push(period);
    }
  });
}

function drawSeries({ periods, members, changes }) {
  const times = periods.map((period) => period.time), parent = byId("overview");
  parent.replaceChildren();
  const { svg, x, y } = addChart(parent, times, largest(periods.map(shareOf)), 190, "Core share", share);
  const pieces = periods.map((p, at) =>
    (p.core.length ? `${periods[at - 1]?.core.length ? "L" : "M"}${x(at)},${y(shareOf(p))}` : ""));
  addShape(svg, "path", { d: pieces.join(""), fill: "none", stroke: INK, "stroke-width": 1.5 });
  for (const p of periods.filter((each) => each.core.length)) {
    const dot = { cx: x(p.position), cy: y(shareOf(p)), r: p.jumps ? 5 : 3, fill: p.jumps ? ORANGE : INK };
    p.dot = makeChoice(addShape(svg, "circle", dot), `${p.time}: ${share(shareOf(p))}`, () => show(p, true));
  }
  const sizes = addChart(parent, times, largest(periods.map((p) => p.size)), 110, "Active members");
  for (const p of periods) {
    const box = { x: sizes.x(p.position) - 0.4 * sizes.step, y: sizes.y(p.size), width: 0.8 * sizes.step };
    addShape(sizes.svg, "rect", { ...box, height: sizes.y(0) - box.y, fill: BLUE });
  }
  if (members.length) {
    addMembers(parent, members, periods.map((p) => p.core), times, changes, "The most frequent members of the core",
      (node, at) => show(periods[at], true, node));
  }
}

let current = null, markPeriod = null;

function showGroup(group) {
  const f = group.figures;
  current = group;
  chooser.value = data.groups.indexOf(group);
  byId("detail").hidden = true;
  drawSeries(group);
  byId("findings").replaceChildren();
  for (const text of [
    `${whole(f.fitted)} of ${counted(f.periods, "period")} could be fitted` +
      (f.fitted ? `, with a median core share of ${share(f.median_core_share)}.` : "."),
    f.trend_slope !== null && `The core share changes by ${signed(f.trend_slope)} per period ` +
      `(95% interval ${signed(f.trend_low)} to ${signed(f.trend_high)}).`,
    f.core_overlap !== null && `On average, ${Math.round(100 * f.core_overlap)}% of a core's members are shared with the next period's core.`,
    group.changes.length && "Far more of the core's members change than usual at " +
      `${group.changes.map((at) => group.periods[at].time).join(", ")} (5% level).`,
  ].filter(Boolean)) add(byId("findings"), "li", text);
  markPeriod = sortableTable(byId("communities"), [
    ["time", (p) => p.position, (at) => group.periods[at].time],
    ["size", (p) => p.size, whole],
    ["edges", (p) => p.edges, whole, WIDE],
    ["core", (p) => p.core.length, (count) => (count ? whole(count) : "–")],
    ["core share", shareOf, shareOrStatus, WIDE],
    ["leading members", (p) => (p.core.length ? leadersOf(p.sides ?? [p.core], p.sides && data.axes) : `(${p.status})`)],
  ], group.periods, 0, false, (p) => show(p, true));
  const first = group.periods.find((p) => p.core.length);
  if (first) show(first, false);
}

function show(period, byReader, member = null) {
  const { group, core } = period, before = new Set(group.periods.slice(0, period.position).findLast((p) => p.core.length)?.core);
  if (group !== current) showGroup(group);
  const words = add(openDetail(`The core at ${period.time}`, byReader), "div");
  markPeriod(period, member !== null);
  for (const each of group.periods) each.dot?.classList.toggle("chosen", each === period);
  add(words, "p", `Active members: ${whole(period.size)}. Edges: ${whole(period.edges)}. ` +
    (core.length ? `In the core: ${whole(core.length)}.` : `The period is ${period.status}, so it was not fitted.`));
  period.sides?.forEach((nodes, side) =>
    add(words, "p", `Core ${data.axes[side]}s (${whole(nodes.length)}): ${namesOf(nodes, HITS) || "none"}`));
  const now = new Set(core), left = core.length ? [...before].filter((node) => !now.has(node)) : [];
  if (left.length) add(words, "p", `Left the core (${whole(left.length)}): ${namesOf(left, HITS)}`);
  const sides = period.sides?.map((nodes) => new Set(nodes));
  const markMember = sortableTable(byId("members"), [
    [period.sides ? "#" : "rank", (at) => at, whole],
    ["node", (at) => data.names[core[at]]],
    ...(period.sides ? [["in the core as", (at) => data.axes.filter((_, side) => sides[side].has(core[at])).join(" and ")]] : []),
    ["periods in the core", (at) => places[core[at]].get(group).length, whole],
    ...(before.size ? [["in the previous core", (at) => (before.has(core[at]) ? "yes" : "no")]] : []),
  ], [...core.keys()], 0, false);
  if (member !== null) markMember(core.indexOf(member), true);
}

enableSearch((node) => [...places[node]].map(([group, periods]) => [
  `in the core${group.name === null ? "" : ` of ${group.name}`} for ${counted(periods.length, "period")}, ` +
  `first at ${periods[0].time}`, () => show(periods[0], true, node),
]), "No member of a core has that in its name.");

const chooser = document.createElement("select");
data.groups.forEach((group, at) => Object.assign(add(chooser, "option", group.name), { value: at }));
chooser.onchange = () => showGroup(data.groups[chooser.value]);
if (data.groups.some((group) => group.name !== null)) {
  const label = add(byId("headline").parentNode, "label", "Group: ");
  label.append(chooser);
  byId("headline").after(label);
}
byId("list").textContent = "Periods";
byId("legend").textContent = "The core share is the share of the active members that are in the core. " +
  (data.groups.some((group) => group.periods.some((p) => p.jumps)) ? "An orange point marks a jump. " : "") +
  (data.groups.some((group) => group.changes.length) ? "A vertical line marks a change point of the members. " : "") +
  "The chosen period has a blue ring.";
byId("columns").textContent = "Choose a row or a point to see the core.";
if (data.groups.length) showGroup(data.groups[0]);
