
// A schedule as bars on a time line, a row for each node.

const ROW_HEIGHT = 48;
const BAR_HEIGHT = 14;
const LINE_WIDTH = 620;
const LINE_MARGIN = 16;
const LONGEST_NOTE = 84;

// Such as "the end of ex:a is no later than the start of ex:b".
function comparisonText({ sign, left, right }) {
  const name = ({ part, text, isNode, inWords }) =>
    !isNode ? inWords : part === "value" ? text : `the ${part} of ${text}`;
  const [first, second] = left.isNode ? [left, right] : [right, left];
  const signs =
    first.part === "length"
      ? { "<": ["less than ", "more than "], "<=": ["at most ", "at least "], "=": ["", ""] }
      : { "<": ["before ", "after "], "<=": ["no later than ", "no earlier than "], "=": ["at ", "at "] };
  const relation = signs[sign][first === left ? 0 : 1] + name(second);
  const verb = { start: "starts", end: "ends", length: "lasts", value: "is" }[first.part];
  return { whole: `${name(first)} is ${relation}`, ofRow: `${verb} ${relation}` };
}

function drawRow(row, xOf, bounds, left) {
  const [start, end, y] = [xOf(row.start), xOf(row.end), row.y];
  const own = bounds.filter((bound) => bound.row === row).sort((one, other) => one.to - other.to);
  const note = [...new Set(own.map((bound) => comparisonText(bound.comparison).ofRow))].join(", ");
  const isGiven = (kind, point) =>
    own.some((bound) => bound.kind === kind && bound.to === point && bound.comparison.sign === "=");
  const isMeasured = isGiven("length", row.end) || (isGiven("date", row.start) && isGiven("date", row.end));
  const half = BAR_HEIGHT / 2;
  const shape = row.isInstant
    ? svgElement("polygon", { points: [start - half, y, start, y - half, start + half, y, start, y + half].join(" ") })
    : svgElement("rect", { x: start, y: y - half, width: Math.max(end - start, 2), height: BAR_HEIGHT, rx: 3 });
  const noteWidth = Math.min(note.length, LONGEST_NOTE) * LETTER_WIDTH;
  const noteX = Math.max(left, Math.min(start + 4, left + LINE_WIDTH - 6 - noteWidth));
  return svgElement(
    "g",
    { class: isMeasured ? "bar measured" : "bar" },
    svgElement("g", { class: "name" }, label(row.name, left - LINE_MARGIN, y)),
    shape,
    ...(note ? [svgElement("g", { class: "note" }, label(note, noteX, y + BAR_HEIGHT + 5, LONGEST_NOTE))] : []),
  );
}

// A line between the two points of a bound. A date or a length that does not fit is marked where it stands.
function drawBound(bound, className, xOf, yOf) {
  const ends = [bound.kind === "date" ? bound.to : bound.from, bound.to];
  const [from, to] = ends.map((point) => ({ x: xOf(point), y: yOf(point) }));
  const bend = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 - (from.y === to.y ? 2 * BAR_HEIGHT + 4 : 0) };
  const dot = ({ x, y }) => svgElement("circle", { cx: x, cy: y, r: 3.5 });
  return svgElement(
    "g",
    { class: className },
    svgElement("title", {}, comparisonText(bound.comparison).whole),
    svgElement("path", { d: `M${from.x} ${from.y}Q${bend.x} ${bend.y} ${to.x} ${to.y}` }),
    ...(className === "misfit" ? [dot(from), dot(to)] : []),
  );
}

function drawSchedule({ rows, stated, misfits, places }) {
  const spots = rows.flatMap((row) => [places.get(row.start), places.get(row.end)]);
  const [first, extent] = [Math.min(...spots), Math.max(...spots) - Math.min(...spots)];
  const left = Math.max(...rows.map((row) => labelWidth(row.name))) + LINE_MARGIN;
  const xOf = (point) => left + (extent > 0 ? ((places.get(point) - first) / extent) * LINE_WIDTH : LINE_WIDTH / 2);
  const sorted = [...rows].sort((one, other) => xOf(one.start) - xOf(other.start) || xOf(other.end) - xOf(one.end));
  sorted.forEach((row, index) => (row.y = (index + 0.5) * ROW_HEIGHT));
  const yOf = (point) => rows.find((row) => row.start === point || row.end === point).y;
  const [width, axis] = [left + LINE_WIDTH + LINE_MARGIN, rows.length * ROW_HEIGHT + 12];
  // Slanting lines would hide the bars, whose order is plain to see.
  const ties = stated.filter(
    (bound) => bound.kind === "order" && !misfits.includes(bound) && Math.abs(xOf(bound.from) - xOf(bound.to)) < 1,
  );
  const summary = `A time line. In the order of their starts: ${sorted.map((row) => row.name).join(", ")}.`;
  return svgElement(
    "svg",
    { viewBox: `0 0 ${width} ${axis + 10}`, width, height: axis + 10, role: "img", "aria-label": summary },
    svgElement(
      "g",
      { class: "axis" },
      svgElement("path", { d: `M${left} ${axis}h${LINE_WIDTH}m-7 -4l7 4l-7 4` }),
      svgElement("text", { x: left - LINE_MARGIN, y: axis }, "time"),
    ),
    ...ties.map((bound) => drawBound(bound, "tie", xOf, yOf)),
    ...sorted.map((row) => drawRow(row, xOf, stated, left)),
    ...misfits.map((bound) => drawBound(bound, "misfit", xOf, yOf)),
  );
}

// Null if the proof's rules say nothing that can be drawn.
function timeline(written) {
  const planned = schedule(written);
  if (!planned) return null;
  const { misfits, hiddenRows } = planned;
  const picture = drawSchedule(planned);
  const said = misfits.map((bound) => comparisonText(bound.comparison).whole).join("; ");
  const notes = [
    misfits.length > 0 && element("strong", "", `Marked in red, as it does not fit with the rest: ${said}. `),
    picture.querySelector(".bar:not(.measured) rect") && "The length of a hollow bar is not given. ",
    hiddenRows > 0 && `Room is left for ${counted(hiddenRows)} more from the middle of the chain.`,
  ];
  return element("figure", "timeline", picture, element("figcaption", "", ...notes));
}
