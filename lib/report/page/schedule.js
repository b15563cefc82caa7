
// Finds places on a line for the comparisons of libshacl:timeline. Each is a bound on the distance between two
// points, and point 0 is the origin of dates. The bounds are taken in turn, dates and lengths first, and one that
// contradicts those before it is set aside as a misfit. A date or a month is a range.

const MOST_ROWS = 16;
const MOST_ALIASES = 4; // of one another
const [MILLISECOND, HOUR, DAY] = [0.001, 3600, 86400];
const DATE = /^(-?\d{4,})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?)?)?)?(Z|[+-]\d\d:\d\d)?$/;

function readOperand([part, sort, text, inWords]) {
  return {
    part: ["value", "start", "end", "length"][part],
    sort: ["named", "unnamed", "literal", "maybeYear"][sort],
    isNode: sort < 2,
    text: words[text],
    inWords: words[inWords],
  };
}

function readComparison([sign, ...operands]) {
  const [left, right] = operands.map(readOperand);
  return { sign: ["<", "<=", "="][sign], left, right };
}

function numberRange(text) {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))
    ? { least: Number(text), most: Number(text) }
    : null;
}

// In seconds since 1970. A day, a month or a year is all of it.
function dateRange({ text, sort }) {
  const match = DATE.exec(text);
  if (!match || (!match[2] && sort !== "maybeYear")) return numberRange(text);
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map((field) => field && Number(field));
  const zone = match[7] ?? "";
  const offset = zone.length > 1 ? Number(`${zone[0]}1`) * (zone.slice(1, 3) * HOUR + zone.slice(4) * 60) : 0;
  const midnight = (...date) => new Date(0).setUTCFullYear(...date) / 1000 - offset;
  const least = midnight(year, (month ?? 1) - 1, day ?? 1) + (hour ?? 0) * HOUR + (minute ?? 0) * 60 + (second ?? 0);
  const most = hour !== undefined ? least : day ? least + DAY : midnight(year, month ?? 12, 1);
  return Number.isFinite(most - least) ? { least, most, isSpan: most > least, isZoned: zone !== "" } : null;
}

function lengthRange({ text }) {
  const match = /^(-?)P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*)S)?)?$/.exec(text);
  if (!match) return numberRange(text);
  const [years, months, days, hours, minutes, seconds] = match.slice(2).map((field) => Number(field ?? 0));
  const total = (year, month) =>
    Number(`${match[1]}1`) * ((years * year + months * month + days) * DAY + hours * HOUR + minutes * 60 + seconds);
  const ends = [total(365, 28), total(366, 31)];
  return Number.isFinite(ends[1]) ? { least: Math.min(...ends), most: Math.max(...ends) } : null;
}

// A node without a name of its own gets no row if it is just an end of a bar, or has both its ends.
function withoutAliases(comparisons) {
  const meanings = new Map();
  const sharedEnds = new Set();
  const learn = (alias, meant) => {
    if (alias.sort !== "unnamed" || !meant.isNode || alias.text === meant.text) return;
    if (meanings.has(alias.text) || meanings.has(meant.text)) return;
    const key = (part) => [alias.text, meant.text, part].join("\n");
    if (alias.part === meant.part) sharedEnds.add(key(alias.part));
    if (alias.part === "value" && ["start", "end"].includes(meant.part)) meanings.set(alias.text, meant);
    if (sharedEnds.has(key("start")) && sharedEnds.has(key("end"))) meanings.set(alias.text, { text: meant.text });
  };
  for (const { left, right } of comparisons.filter((each) => each.sign === "=")) {
    learn(left, right);
    learn(right, left);
  }
  const resolved = (operand) => {
    for (let steps = 0; steps < MOST_ALIASES && operand.isNode && meanings.has(operand.text); ++steps) {
      const meant = meanings.get(operand.text);
      if (operand.part === "length" && meant.part) break;
      operand = { ...operand, ...meant };
    }
    return operand;
  };
  return comparisons
    .map(({ sign, left, right }) => ({ sign, left: resolved(left), right: resolved(right) }))
    .filter(({ sign, left, right }) => sign !== "=" || left.text !== right.text || left.part !== right.part);
}

// A row for each node, with its points. A node that is compared as it stands, or ends as it starts, is an instant.
// Of many rows, those at both ends of the chain are shown, and their points are the ones below `points`.
function makeRows(comparisons) {
  const nodes = comparisons.flatMap(({ left, right }) => [left, right]).filter((operand) => operand.isNode);
  const instants = new Set(nodes.filter((node) => node.part === "value").map((node) => node.text));
  for (const { sign, left, right } of comparisons) {
    const parts = [left.part, right.part].sort().join();
    if (sign === "=" && left.text === right.text && parts === "end,start") instants.add(left.text);
  }
  const names = [...new Set(nodes.map((node) => node.text))];
  const middle = names.splice(MOST_ROWS / 2, Math.max(names.length - MOST_ROWS, 0));
  let next = 1;
  const makeRow = (name) => {
    const [start, isInstant] = [next++, instants.has(name)];
    return { name, isInstant, start, end: isInstant ? start : next++ };
  };
  const rows = names.map(makeRow);
  return { rows, points: next, hiddenRows: middle.map(makeRow) };
}

// A comparison as { from, to, least, most }: limits of the distance from one point to another. Null if it says
// nothing that can be drawn.
function toDistance(comparison, rowOf) {
  const { sign, left, right } = comparison;
  const point = ({ text, part }) => rowOf.get(text)[part === "end" ? "end" : "start"];
  const common = { comparison, isStrict: sign === "<" };
  if (left.isNode && right.isNode) {
    if (left.part === "length" || right.part === "length") return null;
    const most = sign === "=" ? 0 : Infinity;
    return { ...common, kind: "order", from: point(left), to: point(right), least: 0, most };
  }
  const [node, literal] = left.isNode ? [left, right] : [right, left];
  const range = node.isNode && (node.part === "length" ? lengthRange(literal) : dateRange(literal));
  if (!range) return null;
  const row = rowOf.get(node.text);
  const ends = node.part === "length" ? { from: row.start, to: row.end } : { from: 0, to: point(node) };
  const open = sign === "=" ? {} : node === left ? { least: -Infinity } : { most: Infinity };
  return { ...common, kind: node.part === "length" ? "length" : "date", row, ...ends, ...range, ...open };
}

// Beside a date with a time zone, one without may be in any.
function withUnknownZones(bounds) {
  const widen = (bound) => ({ ...bound, least: bound.least - 14 * HOUR, most: bound.most + 14 * HOUR });
  const anyIsZoned = bounds.some((bound) => bound.isZoned);
  return bounds.map((bound) => (anyIsZoned && bound.isZoned === false ? widen(bound) : bound));
}

function extents(rows, isStrict) {
  const bars = rows.filter((row) => !row.isInstant);
  return bars.map((row) => ({ kind: "order", from: row.start, to: row.end, least: 0, most: Infinity, isStrict }));
}

// With the widest gap for "earlier than" that fits, up to a share of the whole.
function placePoints(points, bounds) {
  const limitsOf = (kind) =>
    bounds.flatMap((bound) => (bound.kind === kind ? [bound.least, bound.most] : [])).filter(Number.isFinite);
  const spread = (numbers) => numbers.sort((one, other) => one - other).at(-1) - numbers[0] || 0;
  const extent = Math.max(spread([0, ...limitsOf("length")]), spread(limitsOf("date"))) || points;
  for (let gap = extent / Math.max(points - 1, 6); ; gap = gap > TOLERANCE ? gap / 2 : 0) {
    const distances = new Distances(points, gap);
    if (bounds.every((bound) => distances.add(bound)) || gap === 0) return distances.places();
  }
}

function fit({ rows, points, hiddenRows }, bounds) {
  const isShown = (bound) => bound.from < points && bound.to < points;
  const rank = ({ kind, comparison }) => ({ date: 0, length: 1, order: comparison.sign === "=" ? 2 : 3 })[kind];
  const stated = bounds.filter(isShown).sort((one, other) => rank(one) - rank(other));
  const implied = eliminate([...bounds.filter((bound) => !isShown(bound)), ...extents(hiddenRows, false)], points);
  const distances = new Distances(points, 0);
  const inTurn = [...extents(rows, false), ...implied, ...stated, ...extents(rows, true)];
  const fitting = new Set(inTurn.filter((bound) => distances.add(bound)));
  const misfits = stated.filter((bound) => !fitting.has(bound));
  return { rows, hiddenRows: hiddenRows.length, stated, misfits, places: placePoints(points, [...fitting]) };
}

// A day may be meant to reach to the next midnight, so that is ruled out only if nothing else is wrong.
function schedule(written) {
  const comparisons = withoutAliases(written.map(readComparison));
  const layout = makeRows(comparisons);
  const rowOf = new Map([...layout.rows, ...layout.hiddenRows].map((row) => [row.name, row]));
  const bounds = withUnknownZones(comparisons.map((each) => toDistance(each, rowOf)).filter(Boolean));
  if (bounds.length === 0) return null;
  const lenient = fit(layout, bounds);
  if (lenient.misfits.length > 0) return lenient;
  const shortened = (bound) => (bound.isSpan ? { ...bound, most: bound.most - MILLISECOND } : bound);
  const strict = fit(layout, bounds.map(shortened));
  return strict.misfits.length > 0 ? strict : lenient;
}
