// The report of a hierarchy.
const ROW = 26, LEFT = 58, THINNEST = 1.5;
const levels = data.levels;
levels.forEach((level, depth) => level.communities.forEach((c, position) => {
  Object.assign(c, { level: depth, position, children: [] });
  c.parent = depth ? levels[depth - 1].communities[c.parent] : null;
  c.parent?.children.push(c);
}));
data.communities = levels.flatMap((level) => level.communities);
const total = levels[0].communities.reduce((sum, c) => sum + c.node.length, 0);
let listed = null;

// A chosen community that would be a thin bar is widened: an ancestor of it then fills the picture.
function drawTree(chosen) {
  const parent = byId("overview"), width = Math.min(Math.max(parent.clientWidth, 300), 900);
  let root = null;
  if (chosen && chosen.node.length < total / 20) {
    for (root = chosen; root.parent?.node.length < 20 * chosen.node.length;) root = root.parent;
  }
  const [first, span] = root ? [root.start, root.node.length] : [0, total];
  const x = (at) => LEFT + (width - LEFT) * Math.min(Math.max((at - first) / span, 0), 1);
  parent.querySelector("svg")?.remove();
  const svg = addShape(parent, "svg", { viewBox: `0 0 ${width} ${ROW * levels.length}`, role: "img", "aria-label": "The levels as rows of bars" });
  levels.forEach(({ communities, significant }, depth) => {
    const y = ROW * depth + 2, height = ROW - 4, [tail, core] = significant ? ["#b7d4ee", ORANGE] : ["#dfe3e8", GREY];
    const weight = depth === data.best ? "bold" : "normal";
    addShape(svg, "text", { x: 0, y: y + 15, "font-size": 12, "font-weight": weight }, `level ${depth}`);
    addShape(svg, "rect", { x: LEFT, y, width: width - LEFT, height, fill: "#f5f7fa" });
    for (const c of communities) {
      const left = x(c.start), wide = x(c.start + c.node.length) - left - 1;
      if (wide + 1 < THINNEST) continue;
      const group = makeChoice(addShape(svg, "g", {}), `${titleOf(c)}: ${nameLeaders(c)}`, () => show(c, true));
      addShape(group, "rect", { x: left, y, width: wide, height, fill: tail });
      addShape(group, "rect", { x: left, y, width: wide, height: height * c.coreSize / c.node.length, fill: core });
      if (c === chosen) addShape(group, "rect", { x: left, y, width: wide, height, fill: "none", class: "chosen" });
      if (wide > 28) addShape(group, "text", { x: left + wide / 2, y: y + 15, "font-size": 11, "text-anchor": "middle" }, `#${c.position}`);
    }
  });
  byId("legend").textContent = "Each bar is a community, and lies below the community that holds it. " +
    "Its width shows the number of members, and its upper part is its core. " +
    (levels.every((level) => level.significant) ? "" : "Grey levels are not significant. ") +
    (root ? `The picture is enlarged to ${titleOf(root)}; choose a larger community to see more.` : "");
}

function addRelatives(parent, text, relatives) {
  const line = add(parent, "p", text);
  line.className = "relatives";
  for (const c of relatives.slice(0, HITS)) {
    add(line, "button", `${titleOf(c)} (${counted(c.node.length, "node")})`, () => show(c, true));
    line.append(" ");
  }
  if (relatives.length > HITS) line.append(`… and ${whole(relatives.length - HITS)} more`);
}

// A community can stay the same over several levels, so these lead to the next that differs.
function findChildren(c) {
  return c.children.length === 1 ? findChildren(c.children[0]) : c.children.slice().sort((a, b) => a.start - b.start);
}
function findParent(c) {
  return c.parent?.children.length === 1 ? findParent(c.parent) : c.parent;
}

function listLevel(depth) {
  if (depth !== listed) listCommunities(levels[depth].communities);
  menu.value = listed = depth;
}

const menu = Object.assign(document.createElement("select"), { ariaLabel: "The level to list" });
byId("list").append(" of ", menu);
levels.forEach(({ communities, significant }, depth) => {
  const notes = [whole(communities.length), depth === data.best && "best", !significant && "not significant"];
  add(menu, "option", `level ${depth} (${notes.filter(Boolean).join(", ")})`).value = depth;
});
menu.onchange = () => showLargest(levels[menu.value].communities);
beforeShowing = (c) => {
  listLevel(c.level);
  drawTree(c);
};
afterShowing = (c, words) => {
  const [parent, children] = [findParent(c), findChildren(c)];
  if (parent) addRelatives(words, "It lies in: ", [parent]);
  if (children.length) addRelatives(words, "It divides into: ", children);
};
enablePlaces();
byId("columns").textContent = "Choose a row or a bar to see the community.";
for (const text of data.findings) add(byId("findings"), "li", text);
showLargest(levels[data.best].communities);
