
// The summary, the filters and the pages. Only one page of results is in the document at a time.

const PAGE_SIZE = 100;
const PROOFS_SHOWN = 10;
const FILTERS = ["severity", "shape", "check"]; // the first items of a row
const control = (id) => document.getElementById(id);

let matching = rows;
let searchTexts;

function showPage(wanted) {
  const pages = Math.max(1, Math.ceil(matching.length / PAGE_SIZE));
  const page = Math.min(Math.max(Math.floor(wanted) || 1, 1), pages);
  const start = (page - 1) * PAGE_SIZE;
  const shown = matching.slice(start, start + PAGE_SIZE);
  const range = pages > 1 ? `${counted(start + 1)}\u2013${counted(start + shown.length)} of ` : "";
  const total = `${counted(matching.length)} result${matching.length === 1 ? "" : "s"}`;
  const filtered = matching.length < rows.length ? `, filtered from ${counted(rows.length)}` : "";
  control("count").textContent = range + total + filtered;
  control("results").replaceChildren(...shown.map((row, index) => card(row, 0, index < PROOFS_SHOWN)));
  Object.assign(control("page"), { value: page, max: pages });
  control("pages").textContent = counted(pages);
  control("previous").disabled = page === 1;
  control("next").disabled = page === pages;
  if (control("results-title").getBoundingClientRect().top < 0) control("results-title").scrollIntoView();
}

function applyFilters() {
  const chosen = FILTERS.map((id) => control(id).value).map((value) => (value === "" ? null : Number(value)));
  const sought = control("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  if (sought.length > 0) searchTexts ??= rows.map(searchText);
  matching = rows.filter(
    (row, index) =>
      chosen.every((word, column) => word === null || row[column] === word) &&
      sought.every((part) => searchTexts[index].includes(part)),
  );
  showPage(1);
}

function choose(severity = "", shape = "") {
  control("filters").reset();
  control("severity").value = severity;
  control("shape").value = shape;
  applyFilters();
}

// A map from each word in a column to its rows, the most frequent first.
function groupBy(someRows, column) {
  const groups = new Map();
  for (const row of someRows) {
    if (!groups.has(row[column])) groups.set(row[column], []);
    groups.get(row[column]).push(row);
  }
  return new Map([...groups].sort((one, other) => other[1].length - one[1].length));
}

function showSummary(bySeverity, byShape) {
  const rank = (severity) => ["Trace", "Debug", "Info", "Warning", "Violation"].indexOf(words[severity]);
  const severities = [...bySeverity.keys()].sort((one, other) => rank(other) - rank(one));
  const link = (text, severity, shape) => {
    const button = element("button", "", text);
    button.addEventListener("click", () => choose(severity, shape));
    return button;
  };
  const line = (title, shape, its) => {
    const groups = groupBy(its, 0);
    const cell = (some, severity) => element("td", "", some && link(counted(some.length), severity, shape));
    const cells = severities.map((severity) => cell(groups.get(severity), severity));
    return element("tr", "", element("th", "", link(title, "", shape)), ...cells, cell(its, ""));
  };
  const headings = ["Shape", ...severities.map((severity) => words[severity]), "All"];
  const body = element("tbody");
  byShape.forEach((its, shape) => body.append(line(words[shape], shape, its)));
  control("summary").append(
    element("thead", "", element("tr", "", ...headings.map((heading) => element("th", "", heading)))),
    body,
    element("tfoot", "", line("All shapes", "", rows)),
  );
}

function start() {
  const groups = FILTERS.map((id, column) => groupBy(rows, column));
  FILTERS.forEach((id, column) => {
    groups[column].forEach((its, word) => control(id).add(new Option(`${words[word]} (${counted(its.length)})`, word)));
    control(id).addEventListener("change", applyFilters);
  });
  showSummary(groups[0], groups[1]);
  const turnBy = (step) => () => showPage(Number(control("page").value) + step);
  control("previous").addEventListener("click", turnBy(-1));
  control("next").addEventListener("click", turnBy(1));
  control("page").addEventListener("change", turnBy(0));
  control("search").addEventListener("input", applyFilters);
  control("clear").addEventListener("click", () => choose());
  control("filters").addEventListener("submit", (event) => event.preventDefault());
  document.querySelector("main").hidden = false;
  applyFilters();
}

if (rows.length > 0) start();
