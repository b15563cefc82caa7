
// Bounds on the distances between numbered points on a line. A bound is { from, to, least, most, isStrict }.

const TOLERANCE = 1e-4;
const MOST_JOINS = 64;

// limits[a][b] is the most that point b may lie after point a. A strict bound leaves `gap` to spare; where `gap`
// is 0, strict[a][b] says that the limit may not be reached.
class Distances {
  constructor(points, gap) {
    const numbers = [...Array(points).keys()];
    this.gap = gap;
    this.limits = numbers.map((a) => numbers.map((b) => (a === b ? 0 : Infinity)));
    this.strict = numbers.map(() => numbers.map(() => false));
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
    const fits = bounds.every((bound) => this.allows(...bound));
    if (fits) bounds.forEach((bound) => this.limit(...bound));
    return fits;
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

// What bounds imply for the points below `kept`. Each other point is taken out by joining its neighbours; one
// that has too many is just dropped, so that the work is linear.
function eliminate(bounds, kept) {
  const [leaving, entering] = [new Map(), new Map()];
  const edges = (side, point) => side.get(point) ?? side.set(point, new Map()).get(point);
  const connect = (from, to, most, isStrict) => {
    const known = edges(leaving, from).get(to)?.most ?? Infinity;
    if (from === to || most === Infinity || most > known || (most === known && !isStrict)) return;
    const edge = { from, to, least: -Infinity, most, isStrict };
    edges(leaving, from).set(to, edge);
    edges(entering, to).set(from, edge);
  };
  for (const { from, to, least, most, isStrict } of bounds) {
    connect(from, to, most, isStrict);
    connect(to, from, -least, isStrict);
  }
  for (const point of [...new Set([...leaving.keys(), ...entering.keys()])].filter((each) => each >= kept)) {
    const [ins, outs] = [entering, leaving].map((side) => [...edges(side, point).values()]);
    ins.forEach((edge) => leaving.get(edge.from).delete(point));
    outs.forEach((edge) => entering.get(edge.to).delete(point));
    leaving.delete(point);
    for (const first of ins.length * outs.length <= MOST_JOINS ? ins : []) {
      outs.forEach((then) => connect(first.from, then.to, first.most + then.most, first.isStrict || then.isStrict));
    }
  }
  return [...leaving.values()].flatMap((some) => [...some.values()]);
}
