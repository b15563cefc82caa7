
// Finds places on a line for the comparisons of libshacl:timeline. Each is a bound on the distance between two
// points, and point 0 is the origin of dates. The bounds are taken in turn, dates and lengths first, and one that
// contradicts those before it is set aside as a misfit. A date or a month is a range, wide enough that what can
// be true is never called a misfit.

const MOST_ROWS = 16;
const [HOUR, DAY] = [3600, 86400];
const TOLERANCE = 1e-4;

function readOperand([part, sort, text, inWords]) {
  return {
    part: ["value", "start", "end", "length"][part],
    sort: ["named", "unnamed", "literal", "year"][sort],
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
  const match = /^(-?\d{4,})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?)?)?)?(Z|[+-]\d\d:\d\d)?$/.exec(text);
  if (!match || (!match[2] && sort !== "year")) return numberRange(text);
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map((field) => field && Number(field));
  const zone = match[7] ?? "";
  const offset = zone.length > 1 ? Number(`${zone[0]}1`) * (zone.slice(1, 3) * HOUR + zone.slice(4) * 60) : 0;
  const midnight = (...date) => new Date(0).setUTCFullYear(...date) / 1000 - offset;
  const least = midnight(year, (month ?? 1) - 1, day ?? 1) + (hour ?? 0) * HOUR + (minute ?? 0) * 60 + (second ?? 0);
  const most = hour !== undefined ? least : day ? least + DAY : midnight(year, month ?? 12, 1);
  return Number.isFinite(most - least) ? { least, most, isZoned: zone !== "" } : null;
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

// An instant without a name of its own that is said to be an end of a bar is just that end.
function withoutAliases(comparisons) {
  const isAlias = (one, other) => one.sort === "unnamed" && one.part === "value" && ["start", "end"].includes(other.part);
  const meanings = new Map();
  const rest = comparisons.filter(({ sign, left, right }) => {
    const [alias, meant] = isAlias(left, right) ? [left, right] : [right, left];
    if (sign !== "=" || !isAlias(alias, meant) || alias.text === meant.text || meanings.has(alias.text)) return true;
    meanings.set(alias.text, meant);
    return false;
  });
  const resolved = (operand) => (operand.isNode && operand.part !== "length" && meanings.get(operand.text)) || operand;
  return rest.map((each) => ({ ...each, left: resolved(each.left), right: resolved(each.right) }));
}

// The first nodes, each with its points. A node that is compared as it stands is an instant.
function makeRows(comparisons) {
  const nodes = comparisons.flatMap(({ left, right }) => [left, right]).filter((operand) => operand.isNode);
  const instants = new Set(nodes.filter((node) => node.part === "value").map((node) => node.text));
  const names = [...new Set(nodes.map((node) => node.text))];
  let points = 1;
  const rows = names.slice(0, MOST_ROWS).map((name) => {
    const [start, isInstant] = [points++, instants.has(name)];
    return { name, isInstant, start, end: isInstant ? start : points++ };
  });
  return { rows, points, hiddenRows: names.length - rows.length };
}

// A comparison as { from, to, least, most }: limits of the distance from one point to another. Null if it says
// nothing that can be drawn.
function toDistance(comparison, rowOf) {
  const { sign, left, right } = comparison;
  if ([left, right].some((operand) => operand.isNode && !rowOf.has(operand.text))) return null;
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

// limits[a][b] is the most that point b may lie after point a. A strict bound leaves `gap` to spare; where `gap`
// is 0, strict[a][b] says that the limit may not be reached.
class Distances {
  constructor(points, gap) {
    const square = (value) => Array.from({ length: points }, (_, a) => Array.from({ length: points }, (_, b) => value(a, b)));
    Object.assign(this, { gap, limits: square((a, b) => (a === b ? 0 : Infinity)), strict: square(() => false) });
  }

  allows(from, to, most, isStrict) {
    const room = this.limits[to][from] + most;
    return room > TOLERANCE || (room >= -TOLERANCE && !isStrict && !this.strict[to][from]);
  }

  limit(from, to, most, isStrict) {
    const { limits, strict } = this;
    limits.forEach((row, a) =>
      row.forEach((known, b) => {
        const through = limits[a][from] + most + limits[to][b];
        const isOpen = isStrict || strict[a][from] || strict[to][b];
        if (through < known - TOLERANCE) [row[b], strict[a][b]] = [through, isOpen];
        else if (through <= known + TOLERANCE && through < Infinity) strict[a][b] ||= isOpen;
      }),
    );
  }

  // False, with nothing changed, if it does not fit.
  add({ from, to, least, most, isStrict }) {
    const [spare, isOpen] = [isStrict ? this.gap : 0, Boolean(isStrict) && this.gap === 0];
    const bounds = [[from, to, most - spare, isOpen], [to, from, -least - spare, isOpen]];
    return bounds.every((bound) => this.allows(...bound)) && (bounds.forEach((bound) => this.limit(...bound)), true);
  }

  // Each point goes as early as those before it allow, or failing a limit, as late.
  places() {
    const placed = new Map([[0, 0]]);
    const window = (point) => [
      Math.max(...[...placed].map(([other, at]) => at - this.limits[point][other])),
      Math.min(...[...placed].map(([other, at]) => at + this.limits[other][point])),
    ];
    while (placed.size < this.limits.length) {
      const waiting = [...this.limits.keys()].filter((point) => !placed.has(point));
      const next = waiting.find((point) => window(point).every(Number.isFinite)) ??
        waiting.find((point) => window(point).some(Number.isFinite)) ?? waiting[0];
      placed.set(next, window(next).find(Number.isFinite) ?? [...placed.values()].at(-1));
    }
    return placed;
  }
}

// With the widest gap for "earlier than" that fits, up to a share of the whole.
function placePoints(points, bounds) {
  const known = bounds.filter((bound) => bound.kind !== "order");
  const finite = (kind) => known.filter((bound) => bound.kind === kind).flatMap(({ least, most }) => [least, most]).filter(Number.isFinite);
  const dates = finite("date");
  const extent = Math.max(0, ...finite("length"), Math.max(...dates) - Math.min(...dates)) || points;
  for (let gap = extent / Math.max(points - 1, 6); ; gap = gap > TOLERANCE ? gap / 2 : 0) {
    const distances = new Distances(points, gap);
    if (bounds.every((bound) => distances.add(bound)) || gap === 0) return distances.places();
  }
}

function schedule(written) {
  const comparisons = withoutAliases(written.map(readComparison));
  const { rows, points, hiddenRows } = makeRows(comparisons);
  const rowOf = new Map(rows.map((row) => [row.name, row]));
  const stated = comparisons.map((each) => toDistance(each, rowOf)).filter(Boolean);
  if (stated.length === 0) return null;
  // Beside a date with a time zone, one without may be in any.
  const mixesZones = stated.some((bound) => bound.isZoned) && stated.some((bound) => bound.isZoned === false);
  const widened = (bound) =>
    mixesZones && bound.isZoned === false ? { ...bound, least: bound.least - 14 * HOUR, most: bound.most + 14 * HOUR } : bound;
  const extents = (isStrict) =>
    rows.filter((row) => !row.isInstant).map((row) => ({ kind: "order", from: row.start, to: row.end, least: 0, most: Infinity, isStrict }));
  const inTurn = ["date", "length", "order"].flatMap((kind) => stated.filter((bound) => bound.kind === kind));
  const distances = new Distances(points, 0);
  const fitting = extents(false).filter((bound) => distances.add(bound));
  const misfits = inTurn.filter((bound) => !(distances.add(widened(bound)) && fitting.push(widened(bound))));
  fitting.push(...extents(true).filter((bound) => distances.add(bound)));
  return { rows, hiddenRows, stated, misfits, places: placePoints(points, fitting) };
}
