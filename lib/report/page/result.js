
// One result as a card. The orders of items here are those in which html.c writes them.

const { results: rows, words } = JSON.parse(document.getElementById("data").textContent);

function placeText(file, line) {
  return words[file] && line ? `${words[file]}:${line}` : words[file];
}

function readResult(row) {
  const [severity, shape, check, path, focus, value, message, why] = row.slice(0, 8).map((word) => words[word]);
  const [file, line, shapeFile, shapeLine, notes, causes, proof] = row.slice(8);
  const [at, shapeAt] = [placeText(file, line), placeText(shapeFile, shapeLine)];
  return { severity, shape, check, path, focus, value, message, why, at, shapeAt, notes, causes, proof };
}

// The subject of a result is its focus node.
function readStep([kind, isHelper, file, line, rule, premises, ...parts]) {
  const [subject, predicate, object] = parts.map((word) => words[word]);
  return {
    kind: ["result", "inferred", "asserted", "absent"][kind],
    text: parts.map((word) => words[word]).join(" "),
    at: placeText(file, line),
    rule: words[rule],
    isHelper,
    premises,
    subject,
    predicate,
    object,
  };
}

function stepTitle(step) {
  const origin = { inferred: `by ${step.rule}${step.at && ` (${step.at})`}`, absent: "no such triple" }[step.kind];
  return [element("code", "", step.text), element("span", "aside", origin || step.at)];
}

function proofTree(steps, parent, levelsOpen) {
  return longList("proof", parent.premises, (index) => {
    const step = steps[index];
    if (step.premises.length === 0) return element("li", step.kind, ...stepTitle(step));
    const open = levelsOpen > 0 && parent.premises.length <= 4;
    return element("li", "", fold(step.kind, stepTitle(step), () => [proofTree(steps, step, levelsOpen - 1)], open));
  });
}

function explanation(result) {
  const steps = result.proof[0].map(readStep);
  const asserted = result.proof[1].map((index) => steps[index]);
  const [sentences, comparisons] = result.proof.slice(2);
  const sentence = ([text, lines]) =>
    element("li", "", words[text], words[lines] && element("span", "aside", ` (${words[lines]})`));
  const addsProof = sentences.length === 0 || steps.length > asserted.length + 1;
  return [
    sentences.length > 0 && longList("chain", sentences, sentence),
    timeline(comparisons) ?? diagram(steps, asserted),
    asserted.length > 0 && element("h3", "", "Asserted triples"),
    longList("asserted", asserted, (step) => element("li", "", ...stepTitle(step))),
    addsProof && element("h3", "", steps[0].premises.length > 0 ? "Proof" : "The result rests on no triple."),
    addsProof && proofTree(steps, steps[0], 1),
  ].filter(Boolean);
}

function fields(result, isCause) {
  const named = [
    ["Why", result.why],
    ["Focus", result.focus],
    ["Path", result.path],
    ["Value", result.value],
    ...result.notes.map((note) => ["Note", words[note]]),
    ["At", result.at],
    ["Shape", !isCause && result.shape],
    ["Check", result.check + (result.shapeAt && ` (${result.shapeAt})`)],
  ].filter(([, value]) => value);
  return element("dl", "", ...named.flatMap(([name, value]) => [element("dt", "", name), element("dd", "", value)]));
}

// `depth` is 0 for a top-level result.
function card(row, depth, showsProof) {
  const result = readResult(row);
  const tone = { Warning: "warning", Info: "info", Debug: "info", Trace: "info" }[result.severity] || "violation";
  const causes = () => [longList("", result.causes, (cause) => card(cause, depth + 1, false))];
  const fewCauses = depth < 2 && result.causes.length <= 4;
  return element(
    "li",
    `result ${tone}`,
    element("p", "message", element("strong", "", result.severity), " ", element("bdi", "", result.message)),
    fields(result, depth > 0),
    result.causes.length > 0 && fold("causes", [`Causes (${counted(result.causes.length)})`], causes, fewCauses),
    result.proof && fold("why", ["Why"], () => explanation(result), showsProof),
  );
}

// All that a search looks at, in lower case.
function searchText(row) {
  const { notes, causes, proof, ...texts } = readResult(row);
  const parts = [...Object.values(texts), ...notes.map((note) => words[note]), ...causes.map(searchText)];
  return parts.join("\n").toLowerCase();
}
