// The list of communities and the details of one, for the reports of a model and of a hierarchy.
const CORE_NAMES = 10, LEVEL = 0.05;
const FAMILIES = { hyperbolic: "a hyperbola", corner: "a corner shape", powerlaw: "a power law", block: "a uniform block" };
const titleOf = (c) => `#${c.position}` + ("level" in c ? ` of level ${c.level}` : "") + (c.label === null ? "" : ` (label ${c.label})`);
const partOf = (c, at) => (c.role ? c.role[at] : c.core[at] ? "core" : "tail") + (c.tied[at] ? " (tied)" : "");
const ROLES = { core: "core sender and receiver", sender: "core sender", receiver: "core receiver", tail: "tail" };
const pValue = (p) => (p === 0 ? "< 1e-300" : share(p));
const has = (field) => data.communities.some((c) => (c[field] ?? null) !== null);
let markCommunity = null, beforeShowing = () => {}, afterShowing = () => {};

// The members by rank: one list, or the rows and the columns of the matrix.
function listSides(c) {
  if (c.side) return c.picture.axes.map((side) => c.node.filter((_, at) => c.side[at] === side));
  if (!c.role) return [c.node];
  const receivers = [];
  c.node.forEach((node, at) => { receivers[c.in_rank[at]] = node; });
  return [c.node, receivers];
}
const nameLeaders = (c) => (c.leaders ??= leadersOf(listSides(c), c.picture.axes));

function describePlace(c, at) {
  const tie = c.tied[at] ? " (tied)" : "";
  if (c.role) return `${ROLES[c.role[at]]}${tie} of ${titleOf(c)}, out-rank ${c.rank[at]}, in-rank ${c.in_rank[at]}`;
  return `${partOf(c, at)} of ${titleOf(c)}, ${c.side ? `${c.side[at]} ` : ""}rank ${c.rank[at]}`;
}

function drawMatrix(canvas, { axes, borders, log, widths, core, steps, counts }) {
  const pen = canvas.getContext("2d"), side = canvas.width;
  const [y, x] = borders.map((own, axis) => {
    const n = own[own.length - 1];
    return (rank) => side * (log[axis] ? Math.log1p(rank) / Math.log1p(n) : rank / n);
  });
  const boundary = new Path2D();
  widths.forEach((width, rank) => {
    boundary.lineTo(x(width), y(rank));
    boundary.lineTo(x(width), y(rank + 1));
  });
  boundary.lineTo(0, side);
  const area = new Path2D(boundary);
  area.lineTo(0, 0);
  pen.clearRect(0, 0, side, side);
  pen.fillStyle = "#d4e5f4";
  if (!data.weighted) pen.fill(area); // a tint would change the shades of the weights
  let cell = 0;
  const [rows, columns] = borders;
  const bins = steps.map((step, index) => {
    cell += step;
    const i = Math.floor(cell / columns.length), j = cell % columns.length;
    return [i, j, counts[index] / ((rows[i + 1] - rows[i]) * (columns[j + 1] - columns[j]))];
  });
  const darkest = data.weighted ? bins.reduce((most, bin) => Math.max(most, bin[2]), 1e-9) : 1;
  for (const [i, j, mean] of bins) {
    const shade = data.weighted ? 0.08 + 0.92 * mean / darkest : 0.15 + 0.85 * Math.sqrt(mean);
    pen.fillStyle = `rgba(22, 40, 60, ${shade})`;
    for (const [row, column] of axes ? [[i, j]] : [[i, j], [j, i]]) {
      const left = x(columns[column]), top = y(rows[row]);
      pen.fillRect(left, top, x(columns[column + 1]) - left, y(rows[row + 1]) - top);
    }
  }
  Object.assign(pen, { lineWidth: 4, strokeStyle: RED }).stroke(boundary);
  Object.assign(pen, { strokeStyle: ORANGE }).strokeRect(2, 2, x(core[1]) - 4, y(core[0]) - 4);
}

function describe(c) {
  const tied = c.tied.filter(Boolean).length, { axes, core } = c.picture;
  const measure = data.weighted ? "Mean weight, on a log scale where a median edge has 1" : "Density";
  return [
    `Members: ${whole(c.node.length)}, with ${whole(c.coreSize)} in the core. Edges: ${whole(c.edges)}. ` +
      `${measure}: ${share(c.density)} in the area, ${share(c.outside)} outside it.`,
    `Shape: ${FAMILIES[c.family]}.`,
    ...listSides(c).map((nodes, side) => `Core${axes ? ` ${axes[side]}s (${whole(core[side])})` : ""}: ` +
      (namesOf(nodes.slice(0, core[side]), axes ? CORE_NAMES / 2 : CORE_NAMES) || "none")),
    tied && `${whole(tied)} members are tied: only the order of the nodes decides which of them are in the core.`,
    "bits" in c && `Against the configuration model: ${whole(c.bits)} bits, p-value ${pValue(c.evidenceP)}.`,
    "shapeP" in c && `Against ${data.against}: ` +
      (c.hasPower ? `adjusted p-value ${pValue(c.shapeP)}.` : "the test has no power, because too few such graphs exist."),
    c.interval && `In 95% of the perturbed samples, the core has ${c.interval.join(" to ")} members.`,
  ].filter(Boolean);
}

function explainMatrix({ axes, log }) {
  return (axes ? `The ${axes[0]}s run down and the ${axes[1]}s run across` : "Rows and columns are the members") +
    `, ranked by their ${has("core_probability") ? "probability of being in the core, and then by their " : ""}` +
    `${data.weighted ? "strength" : "degree"} inside the community` +
    (log.includes(true) ? ", on a logarithmic scale" : "") + ". Dark cells are edges. The red line " +
    "bounds the area in which the fitted shape expects them, and the orange box is the core. " +
    (has("role") ? "Each member has an out-rank as a sender, and an in-rank as a receiver. Its role is \"sender\" or " +
      "\"receiver\" if it is in only that core, \"core\" if it is in both, and \"tail\" if it is in neither. " : "") +
    (has("side") ? "Rows and columns are the two sides of the graph. Each side has its own ranks and its own core. " : "") +
    "Coreness is the share of the other members that the shape links a node to." +
    (has("frequency") ? " Core frequency is the share of the samples that have a node in the core." : "");
}

function show(c, byReader, member = null) {
  const summary = openDetail(`Community ${titleOf(c)}`, byReader);
  beforeShowing(c);
  markCommunity(c, member !== null);
  const canvas = Object.assign(add(summary, "canvas"), { id: "picture", width: 720, height: 720 });
  drawMatrix(Object.assign(canvas, { role: "img", ariaLabel: "The community's adjacency matrix" }), c.picture);
  const words = add(summary, "div");
  for (const text of describe(c)) add(words, "p", text);
  afterShowing(c, words);
  add(summary, "p", explainMatrix(c.picture)).className = "note";
  const markMember = sortableTable(byId("members"), [
    [c.role ? "out-rank" : "rank", (at) => c.rank[at], whole],
    ["node", (at) => data.names[c.node[at]]],
    ...(c.side ? [["side", (at) => c.side[at]]] : []),
    ...(c.role ? [["in-rank", (at) => c.in_rank[at], whole, WIDE]] : []),
    [c.role ? "role" : "part", (at) => partOf(c, at)],
    ["coreness", (at) => c.coreness[at], share, WIDE],
    ...(c.core_probability ? [["core probability", (at) => c.core_probability[at], share, c.frequency && WIDE]] : []),
    ...(c.frequency ? [["core frequency", (at) => c.frequency[at], share]] : []),
    ["internal degree", (at) => c.inside_degree[at], whole, c.frequency && WIDE],
    ...(c.frequency && (c.side || c.role) ? [] : [["degree", (at) => data.degrees[c.node[at]], whole, WIDE]]),
    ...(data.strengths ? [["strength", (at) => data.strengths[c.node[at]], amount, WIDE]] : []),
  ], [...c.node.keys()], 0, false);
  if (member !== null) markMember(member, true);
}

function showLargest(communities) {
  if (communities.length) show(communities.reduce((a, b) => (b.node.length > a.node.length ? b : a)), false);
}

function enablePlaces() {
  const places = data.names.map(() => []);
  for (const c of data.communities) c.node.forEach((node, at) => places[node].push([c, at]));
  enableSearch((node) => (places[node].length ? places[node].map(([c, at]) =>
    [describePlace(c, at), () => show(c, true, at)]) : [["in no community"]]));
}

function listCommunities(communities) {
  const tested = has("evidenceP") || has("shapeP");
  markCommunity = sortableTable(byId("communities"), [
    ["#", (c) => c.position, String],
    ...(has("label") ? [["label", (c) => c.label ?? ""]] : []),
    ["size", (c) => c.node.length, whole],
    ["core", (c) => c.coreSize, whole],
    ...(tested ? [] : [["core share", (c) => c.coreSize / Math.max(c.node.length, 1), share, WIDE]]),
    ...(tested ? [] : [["edges", (c) => c.edges, whole, WIDE]]),
    [`area ${data.weighted ? "mean log weight" : "density"}`, (c) => c.density, share, WIDE],
    ...(has("evidenceP") ? [["p (group)", (c) => c.evidenceP, pValue, WIDE]] : []),
    ...(has("shapeP") ? [["p (shape)", (c) => c.shapeP, pValue, WIDE]] : []),
    ["leading members", nameLeaders],
  ], communities, 1 + has("label"), true, (c) => show(c, true));
}
