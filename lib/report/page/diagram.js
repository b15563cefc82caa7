
// Triples as a small graph. The nodes stand on an ellipse in depth-first order, so that chains and cycles run
// along its rim, and arrows between the same two nodes bend apart.

const MOST_NODES = 10;
const MOST_ARROWS = 16;
const LONGEST_LABEL = 30;
const LETTER_WIDTH = 7.3;
const NODE_HEIGHT = 26;

function label(words, x, y, longest = LONGEST_LABEL) {
  const letters = [...words];
  const half = longest / 2;
  const short = [...letters.slice(0, half - 1), "\u2026", ...letters.slice(-half)].join("");
  return svgElement("text", { x, y }, letters.length > longest ? short : words, svgElement("title", {}, words));
}

function labelWidth(words) {
  return Math.min(words.length, LONGEST_LABEL) * LETTER_WIDTH + 16;
}

function triplesThatFit(triples) {
  const names = new Set();
  const fitting = [];
  for (const triple of triples) {
    const added = new Set([triple.subject, triple.object].filter((name) => !names.has(name)));
    if (names.size + added.size > MOST_NODES) continue;
    added.forEach((name) => names.add(name));
    if (fitting.push(triple) === MOST_ARROWS) break;
  }
  return fitting;
}

function placeNodes(triples) {
  const nodes = new Map();
  const visit = (name) => {
    if (nodes.has(name)) return;
    nodes.set(name, { name, width: labelWidth(name) });
    for (const { subject, object } of triples) {
      if (subject === name) visit(object);
      else if (object === name) visit(subject);
    }
  };
  triples.forEach((triple) => visit(triple.subject));
  const widestArrow = Math.max(...triples.map((triple) => labelWidth(triple.predicate)));
  const widestNode = Math.max(...[...nodes.values()].map((node) => node.width));
  const across = nodes.size <= 2 ? (widestArrow + widestNode) / 2 + 30 : Math.min(200 + 25 * nodes.size, 370);
  [...nodes.values()].forEach((node, index) => {
    const angle = Math.PI * (1 + (2 * index) / nodes.size);
    node.x = across * Math.cos(angle);
    node.y = (22 * nodes.size - 10) * Math.sin(angle);
  });
  return nodes;
}

// Where the line from a node's centre towards a point leaves its box.
function rim(node, towards) {
  const [dx, dy] = [towards.x - node.x, towards.y - node.y];
  const share = Math.min((node.width / 2 + 2) / Math.abs(dx), (NODE_HEIGHT / 2 + 2) / Math.abs(dy));
  return { x: node.x + dx * share, y: node.y + dy * share };
}

// The ends, the control point and the label's place of the `rank`th of `count` arrows between two nodes.
function route(from, to, rank, count) {
  if (from === to) {
    const side = from.y > 1 ? 1 : -1;
    const y = from.y + (side * NODE_HEIGHT) / 2;
    const height = side * (24 + 20 * rank);
    const [start, end] = [-16, 16].map((offset) => ({ x: from.x + offset, y }));
    return { start, end, bend: { x: from.x, y: y + 2 * height }, text: { x: from.x, y: y + height + side * 9 } };
  }
  const sign = from.name < to.name ? 1 : -1;
  const [dx, dy] = [(to.x - from.x) * sign, (to.y - from.y) * sign];
  const spread = rank - (count - 1) / 2;
  const offset = (spread * 64) / Math.hypot(dx, dy);
  const bend = { x: (from.x + to.x) / 2 - dy * offset, y: (from.y + to.y) / 2 + dx * offset };
  const [start, end] = [rim(from, bend), rim(to, bend)];
  // Labels on steep arrows would lie side by side, so they are staggered along them too.
  const t = 0.5 + (Math.abs(dy) > Math.abs(dx) ? (sign * spread * 0.5) / count : 0);
  const along = (axis) => (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * bend[axis] + t ** 2 * end[axis];
  return { start, end, bend, text: { x: along("x"), y: along("y") } };
}

function drawArrow(triple, { start, end, bend }) {
  const degrees = (Math.atan2(end.y - bend.y, end.x - bend.x) * 180) / Math.PI;
  return svgElement(
    "g",
    { class: `edge ${triple.kind}` },
    svgElement("path", { d: `M${start.x} ${start.y}Q${bend.x} ${bend.y} ${end.x} ${end.y}` }),
    svgElement("polygon", { points: "0,0 -9,4 -9,-4", transform: `translate(${end.x} ${end.y}) rotate(${degrees})` }),
  );
}

function drawNode({ name, x, y, width }, focus) {
  const box = { x: x - width / 2, y: y - NODE_HEIGHT / 2, width, height: NODE_HEIGHT, rx: name[0] === '"' ? 2 : 13 };
  return svgElement("g", { class: name === focus ? "node focus" : "node" }, svgElement("rect", box), label(name, x, y));
}

function drawTriples(triples, focus) {
  const nodes = placeNodes(triples);
  const pairOf = (triple) => [triple.subject, triple.object].sort().join("\n");
  const routes = triples.map((triple) => {
    const fellows = triples.filter((other) => pairOf(other) === pairOf(triple));
    return route(nodes.get(triple.subject), nodes.get(triple.object), fellows.indexOf(triple), fellows.length);
  });
  const labels = triples.map(({ kind, predicate }, i) => ({ ...routes[i].text, kind, predicate }));
  const boxes = [...nodes.values(), ...labels.map((each) => ({ ...each, width: labelWidth(each.predicate) }))];
  const left = Math.min(...boxes.map((box) => box.x - box.width / 2)) - 4;
  const top = Math.min(...boxes.map((box) => box.y)) - NODE_HEIGHT;
  const width = Math.max(...boxes.map((box) => box.x + box.width / 2)) + 4 - left;
  const height = Math.max(...boxes.map((box) => box.y)) + NODE_HEIGHT - top;
  return svgElement(
    "svg",
    { viewBox: `${left} ${top} ${width} ${height}`, width, height, role: "img", "aria-label": "The triples involved" },
    ...triples.map((triple, i) => drawArrow(triple, routes[i])),
    ...labels.map(({ kind, predicate, x, y }) => svgElement("g", { class: `edge ${kind}` }, label(predicate, x, y))),
    ...[...nodes.values()].map((node) => drawNode(node, focus)),
  );
}

// The asserted triples, and those that the constraint matched. The rest of what rules inferred, and their helper
// triples, would crowd these out, and are in the proof.
function diagram(steps, asserted) {
  const matched = steps[0].premises
    .map((index) => steps[index])
    .filter((step) => step.kind === "inferred" && !step.isHelper);
  const triples = triplesThatFit([...asserted, ...matched]);
  if (triples.length === 0) return null;
  const hidden = asserted.length + matched.length - triples.length;
  const notes = [
    triples.some((triple) => triple.kind === "inferred") && "Dashed arrows are inferred. ",
    hidden > 0 && `${counted(hidden)} more ${hidden === 1 ? "triple is" : "triples are"} not drawn.`,
  ];
  return element("figure", "", drawTriples(triples, steps[0].subject), element("figcaption", "", ...notes));
}
