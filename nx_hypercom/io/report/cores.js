// The report of the cores of many graphs.
const DRAWN = 40, graphs = [...data.keys.keys()], nodes = [...data.names.keys()];
const cores = data.cores.map((core) => new Set(core));
const frequencyIn = (some) => nodes.map((node) => some.filter((at) => cores[at].has(node)).length / some.length);
const frequency = frequencyIn(graphs);
const byGroup = data.groups.map((_, group) => frequencyIn(graphs.filter((at) => data.group[at] === group)));
const titleOf = (at) => data.keys[at] + (data.group ? ` (${data.groups[data.group[at]]})` : "");
const spread = (node) => largest(byGroup.map((own) => own[node])) + largest(byGroup.map((own) => 1 - own[node]));
const ranking = nodes.slice().sort((a, b) =>
  (data.p ? data.p[a] - data.p[b] || spread(b) - spread(a) : 0) || frequency[b] - frequency[a]);

function show(node, byReader, reveal = false) {
  const count = graphs.filter((at) => cores[at].has(node)).length;
  add(openDetail(`Node ${data.names[node]}`, byReader), "p",
    `It is in the core of ${whole(count)} of ${counted(graphs.length, "graph")}.` +
    (data.p ? ` The adjusted p-value for a difference between the groups is ${share(data.p[node])}.` : ""));
  markNode(node, reveal);
  sortableTable(byId("members"), [
    ["graph", (at) => at, (at) => data.keys[at]],
    ...(data.group ? [["group", (at) => data.groups[data.group[at]]]] : []),
    ["in the core", (at) => (cores[at].has(node) ? "yes" : "no")],
    ["size of the core", (at) => cores[at].size, whole],
  ], graphs, 0, false);
}

const markNode = sortableTable(byId("communities"), [
  ["node", (node) => data.names[node]],
  ["frequency", (node) => frequency[node], share],
  ...data.groups.map((name, group) => [`in ${name}`, (node) => byGroup[group][node], share, WIDE]),
  ...(data.p ? [["p adjusted", (node) => data.p[node], share]] : []),
], ranking, data.p ? 2 + data.groups.length : 1, !data.p, (node) => show(node, true));

const columns = data.group ? graphs.slice().sort((a, b) => data.group[a] - data.group[b]) : graphs;
const borders = graphs.filter((at) => at && data.group && data.group[columns[at]] !== data.group[columns[at - 1]]);
addMembers(byId("overview"), ranking.filter((node) => frequency[node]).slice(0, DRAWN), columns.map((at) => data.cores[at]),
  columns.map(titleOf), borders, "Who is in the core of each graph", (node) => show(node, true, true));
byId("legend").textContent = "Each column is a graph, and a cell is filled if the node is in its core. " + (data.p ?
  `From left to right, the groups are ${data.groups.join(", ")}. The nodes that differ most between them are drawn.` :
  "The most frequent nodes are drawn.");
byId("list").textContent = "Nodes";
byId("columns").textContent = "Choose a row to see the node. Its frequency is the share of the graphs that have it in the core.";
for (const text of data.findings) add(byId("findings"), "li", text);
enableSearch((node) => [[`frequency ${share(frequency[node])}`, () => show(node, true, true)]]);
show(ranking[0], false);
