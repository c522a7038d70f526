const CLASSES_IN_A_FLOW = 8, CLASSES_IN_A_ROW = 3, STEPS_IN_A_ROW = 8;
const NO_CLASS = "no class";
const FATE_COLOURS = { created: GREEN, deleted: RED, moved: BLUE };

// What an edit did, as words with the class that colours each.
function stepsOf(edit) {
  if (edit.fate !== "moved") return [[edit.fate, ""]];
  return [...edit.drops.map((name) => ["−" + name, "breaking"]), ...edit.adds.map((name) => ["+" + name, "safe"])];
}

function add(parent, tag, content, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: content, className }));
}

function flowTable(edits, counted) {
  const body = element("flow-table").tBodies[0];
  body.replaceChildren();
  for (const edit of edits) {
    const row = body.insertRow();
    add(row, "td", counted(edit.subjects), "n");
    const cell = row.insertCell();
    const steps = stepsOf(edit);
    for (const [step, colour] of steps.slice(0, STEPS_IN_A_ROW)) add(cell, "code", step, colour);
    if (steps.length > STEPS_IN_A_ROW) cell.append(`and ${steps.length - STEPS_IN_A_ROW} more`);
    if (edit.classes.some(([name]) => name !== null)) {
      const classes = edit.classes.slice(0, CLASSES_IN_A_ROW).map(([name, subjects]) => `${name ?? NO_CLASS} ${counted(subjects)}`);
      const others = edit.classes.length - classes.length;
      add(cell, "div", classes.join(", ") + (others ? ` and ${others} more` : ""), "note small");
    }
    add(row, "td", counted(edit.moves), "n wide");
  }
}

// Classes on the left, and the edits that their sets had on the right.
function flowChart(edits, counted) {
  const totals = new Map();
  for (const [name, subjects] of edits.flatMap((edit) => edit.classes)) totals.set(name, (totals.get(name) ?? 0) + subjects);
  const largest = [...totals.keys()].sort((a, b) => totals.get(b) - totals.get(a)).slice(0, CLASSES_IN_A_FLOW);
  const sources = [...largest.map((name) => name ?? NO_CLASS), ...(totals.size > largest.length ? ["other classes"] : [])];
  const links = edits.flatMap((edit, place) => {
    const bySource = new Map();
    for (const [name, subjects] of edit.classes) {
      const source = largest.includes(name) ? largest.indexOf(name) : largest.length;
      bySource.set(source, (bySource.get(source) ?? 0) + subjects);
    }
    return [...bySource].map(([source, value]) => ({ source, target: sources.length + place, value, color: FATE_COLOURS[edit.fate] + "33" }));
  });
  const column = (key) => links.map((link) => link[key]);
  const leaving = (source) => links.reduce((sum, link) => sum + (link.source === source ? link.value : 0), 0);
  const node = {
    label: [
      ...sources.map((name, source) => `${counted(leaving(source))} · ${text(cut(name, 50))}`),
      ...edits.map((edit) => `${text(cut(stepsOf(edit).map(([step]) => step).join(" "), 90))} · ${counted(edit.subjects)}`),
    ],
    color: [...sources.map(() => "#8b98a7"), ...edits.map((edit) => FATE_COLOURS[edit.fate])],
    pad: 16, thickness: 14, line: { width: 0 }, hoverinfo: "skip",
  };
  const link = {
    source: column("source"), target: column("target"), value: column("value"), color: column("color"),
    hovertemplate: "%{value:,d} subjects<extra></extra>",
  };
  const layout = { font, height: 80 + 32 * Math.max(edits.length, sources.length), margin: { t: 10, r: 10, l: 10, b: 20 } };
  Plotly.react("flows", [{ type: "sankey", arrangement: "fixed", node, link }], layout, still);
}

function countsTable({ old, new: next, properties, all_properties }) {
  element("counts").hidden = !properties.length;
  element("counts-title").textContent = `Each property's counts, from ${old} to ${next}`;
  const isCut = properties.length < all_properties;
  element("counts-note").textContent = isCut ? `These are the ${properties.length} most changed of ${number(all_properties)}.` : "";
  const body = element("properties").tBodies[0];
  body.replaceChildren();
  for (const { name, property, before, after, gained, lost } of properties) {
    const row = body.insertRow();
    add(row, "td", name).title = property;
    for (const figure of [number(before), number(after), gained ? `+${number(gained)}` : "", lost ? `-${number(lost)}` : ""]) add(row, "td", figure, "n");
  }
}

function flows(index) {
  const { summary, edits, is_partial } = data.flows[index];
  const counted = (n) => (is_partial ? "≥" : "") + number(n);
  countsTable(data.flows[index]);
  element("flow-note").textContent = summary;
  element("flows").hidden = element("flow-table").hidden = !edits.length;
  flowTable(edits, counted);
  if (edits.length) flowChart(edits, counted);
}

data.flows.forEach((flow, index) => element("pair").add(new Option(`${flow.old} to ${flow.new}`, index)));
element("pair").addEventListener("change", (event) => flows(event.target.value));
flows(0);
