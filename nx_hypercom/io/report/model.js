// The report of a fitted model.
function drawOverview({ discs, lines }) {
  if (!discs.length) return;
  const [left, right, top, bottom] = [[1, -1], [1, 1], [2, -1], [2, 1]].map(
    ([axis, way]) => way * Math.max(...discs.map((disc) => way * disc[axis] + disc[3] + 0.5)));
  const viewBox = `${left} ${top} ${right - left} ${bottom - top}`;
  const svg = addShape(byId("overview"), "svg", { viewBox, class: "discs", role: "img", "aria-label": "The communities as discs" });
  for (const [a, b, count] of lines) {
    const [[, x1, y1], [, x2, y2]] = [discs[a], discs[b]];
    addShape(svg, "line", { x1, y1, x2, y2, stroke: GREY, opacity: 0.6, "stroke-width": 2.5 * count / lines[0][2] });
  }
  const size = Math.max(right - left, bottom - top) / 24;
  for (const [position, cx, cy, r] of discs) {
    const c = data.communities[position], weak = c.evidenceP > LEVEL;
    const title = `${titleOf(c)}: ${nameLeaders(c)}`;
    const group = makeChoice(addShape(svg, "g", {}), title, () => show(c, true));
    c.disc = addShape(group, "circle", { cx, cy, r, fill: weak ? "#dfe3e8" : "#b7d4ee" });
    addShape(group, "circle", { cx, cy, r: r * Math.sqrt(c.coreSize / c.node.length), fill: weak ? GREY : ORANGE });
    const look = { x: cx, y: cy + size / 3, "font-size": size, "font-weight": "bold", "text-anchor": "middle" };
    const fits = c.label !== null && c.label.length * size < 3.2 * r;
    if (r > 0.8 * size) addShape(group, "text", look, fits ? c.label : `#${position}`);
  }
  byId("legend").textContent = "Each disc is a community, and its area shows the number of members. " +
    "The inner disc is its core, and the ring is its tail (the periphery). " +
    (lines.length ? `The width of a line shows the number of edges between two communities, up to ${whole(lines[0][2])}. ` : "") +
    (data.communities.some((c) => c.evidenceP > LEVEL) ? "Grey communities are not significant against the configuration model. " : "") +
    (discs.length < data.communities.length ? `Only the ${discs.length} largest are drawn.` : "");
}

data.communities.forEach((c, position) => { c.position = position; });
beforeShowing = (c) => data.communities.forEach((each) => each.disc?.classList.toggle("chosen", each === c));
enablePlaces();
listCommunities(data.communities);
byId("columns").textContent = "Choose a row or a disc to see the community. ";
add(byId("columns"), "span", (has("evidenceP") ? "The p-value of a group tests it against a random graph with the same degrees. " : "") +
  (has("shapeP") ? `The p-value of a shape tests it against ${data.against}, and is adjusted for the number of communities.` : ""),
).className = WIDE;
for (const text of [...data.findings, ...data.caveats, data.remark].filter(Boolean)) add(byId("findings"), "li", text);
drawOverview(data.overview);
showLargest(data.communities);
