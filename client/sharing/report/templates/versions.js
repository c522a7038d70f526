// A set's commonest class, for plotly. Its name is cut to make it fit in `length`, and its share is kept.
const classLabel = ({ name, share }, length) => `<i>${text(cut(name, length - share.length) + share)}</i>`;

function overTime(id, title, next) {
  const names = data.versions.map((v) => text(v.name));
  const values = data.versions.map((v) => v[id]);
  const last = names.length - 1;
  const hovertemplate = "%{text}: %{y:,}<extra></extra>";
  const traces = [{ x: names.map((_, i) => i), y: values, text: names, hovertemplate, mode: "lines+markers", line: { color: BLUE } }];
  if (next) {
    const error_y = { array: [next.high - next.subjects], arrayminus: [next.subjects - next.low], color: ORANGE };
    traces.push({ x: [last + 1], y: [next.subjects], text: ["forecast"], hovertemplate, mode: "markers", marker: { color: ORANGE }, error_y });
    names.push("forecast");
  }
  const tickvals = names.map((_, i) => i).filter((i) => (names.length - 1 - i) % Math.ceil(names.length / 12) === 0);
  const xaxis = { tickvals, ticktext: tickvals.map((i) => names[i]), tickangle: 30, showgrid: false, zeroline: false, automargin: true };
  const yaxis = { rangemode: "tozero", tickformat: ",d", automargin: true };
  const layout = { title: { text: title }, font, height: 300, showlegend: false, margin: { t: 40, r: 20, l: 50, b: 40 }, xaxis, yaxis, dragmode: false };
  Plotly.newPlot(id, traces, layout, still);
}

function diagram() {
  const { nodes, edges } = data;
  const chart = element("diagram");
  const most = (key) => Math.max(0, ...nodes.map((n) => n[key]));
  const along = (key) => edges.flatMap(([a, b]) => [nodes[a][key], nodes[b][key], null]);
  const sizes = nodes.map((n) => 8 + 34 * Math.sqrt(n.subjects / most("subjects")));
  const lines = { x: along("layer"), y: along("row"), mode: "lines", line: { color: GREY, width: 1.2 }, hoverinfo: "skip" };
  const circles = {
    x: nodes.map((n) => n.layer), y: nodes.map((n) => n.row), mode: "markers", hoverinfo: "text",
    text: nodes.map((n) => `${number(n.subjects)} subjects`), marker: { size: sizes, color: BLUE, opacity: 1 },
  };
  const length = most("layer") > 4 ? 23 : 34;
  const classLine = (n) => (n.leading_class ? [classLabel(n.leading_class, length)] : []);
  const annotations = nodes.map((n, i) => ({
    x: n.layer, y: n.row, xanchor: "left", xshift: sizes[i] / 2 + 1, align: "left", showarrow: false,
    text: [`<b>${number(n.subjects)}</b>`, ...classLine(n), ...n.caption.map((line) => text(cut(line, length)))].join("<br>"),
    font: { size: 11 }, bgcolor: "rgba(255,255,255,0.8)", captureevents: true,
  }));
  const rows = Math.min(most("row") + 1, 18);
  const rowHeight = nodes.some((n) => n.leading_class) ? 80 : 66;
  const layout = {
    font, annotations, showlegend: false, dragmode: "pan", height: rowHeight * rows + 50, margin: { t: 30, r: 0, l: 0, b: 10 },
    xaxis: { visible: false, range: [-0.2, Math.min(most("layer"), 6) + 1] }, yaxis: { visible: false, range: [rows - 0.4, -0.6] },
  };
  const modeBarButtons = [["zoomIn2d", "zoomOut2d", "autoScale2d", "resetScale2d"]];
  Plotly.newPlot(chart, [lines, circles], layout, { responsive: true, scrollZoom: true, displayModeBar: true, displaylogo: false, modeBarButtons });
  // Without Ctrl, the wheel scrolls the page and not the diagram.
  chart.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true });
  if (most("row") + 1 > rows || most("layer") > 6) element("found").textContent = "There is more below or to the right: drag the diagram.";

  function show(index) {
    const n = nodes[index];
    const lead = n.leading_class ? `${n.leading_class.name}${n.leading_class.share}: ` : "";
    element("details").textContent = lead +
      `${number(n.subjects)} subjects have exactly these ${n.names.length} properties, and ${number(n.at_least)} at least them: ` +
      `${n.names.join(", ")}. (Set ${n.id.slice(0, 8)})`;
    Plotly.restyle(chart, { "marker.line.width": [nodes.map((_, i) => (i === index ? 3 : 0))], "marker.line.color": "#1a1a1a" }, 1);
  }
  chart.on("plotly_click", (event) => show(event.points[0].pointIndex));
  chart.on("plotly_clickannotation", (event) => show(event.index));
  element("search").addEventListener("input", (event) => {
    const wanted = event.target.value.trim().toLowerCase();
    const hits = nodes.map((n) => [...n.names, ...n.properties].some((name) => name.toLowerCase().includes(wanted)));
    Plotly.restyle(chart, { "marker.color": [hits.map((hit) => (!wanted ? BLUE : hit ? ORANGE : GREY))] }, 1);
    element("found").textContent = wanted && `${hits.filter(Boolean).length} of the ${nodes.length} sets shown have it.`;
  });
}

function flows(index) {
  const { moves, pairs, changed } = data.flows[index];
  const shown = moves.reduce((sum, move) => sum + move.subjects, 0);
  element("flow-note").textContent = !moves.length ? "No subject changed." :
    `${moves.length < pairs ? `The ${moves.length} largest of` : "All"} ${number(pairs)} moves, with ${number(shown)} of the ${number(changed)} subjects that changed.`;
  const hasClasses = moves.some((move) => move.classes.some(Boolean));
  if (hasClasses) element("flow-note").append(" In italics is the commonest class of the whole set.");
  const places = new Map(), label = [], color = [];
  function node(side, move) {
    const isBottom = !move.sizes[side];
    const steps = [...move.adds.map((name) => "+" + name), ...move.drops.map((name) => "−" + name)];
    const more = move.sizes[0] - move.telling.length;
    const departure = move.telling.join(", ") + (more ? ` and ${more} more` : "");
    const arrival = move.sizes[0] ? steps.join(" ") : "new: " + move.adds.join(" ");
    // A set that is reached in two ways is drawn twice, so that each label is true of all that it counts.
    const key = [side, move.ids[side], side && !isBottom ? arrival : ""].join();
    if (!places.has(key)) {
      const lead = move.classes[side] ? classLabel(move.classes[side], 70) + "<br>" : "";
      places.set(key, label.length);
      label.push(isBottom ? ["created", "deleted"][side] : lead + text(cut(side ? arrival : departure, 80)));
      color.push(isBottom ? [GREEN, RED][side] : BLUE);
    }
    return places.get(key);
  }
  const link = {
    source: moves.map((move) => node(0, move)), target: moves.map((move) => node(1, move)), value: moves.map((move) => move.subjects),
    customdata: moves.map((move) => text(move.text)), hovertemplate: "%{value:,d} %{customdata}<extra></extra>",
    color: moves.map((move) => (!move.sizes[0] ? GREEN : !move.sizes[1] ? RED : BLUE) + "33"),
  };
  const total = (i) => link.value.reduce((sum, value, j) => sum + (link.source[j] === i || link.target[j] === i ? value : 0), 0);
  const nodes = { label: label.map((name, i) => `${number(total(i))} · ${name}`), color, pad: hasClasses ? 32 : 18, thickness: 14, line: { width: 0 }, hoverinfo: "skip" };
  const layout = { font, height: 60 + (hasClasses ? 50 : 36) * moves.length, margin: { t: 10, r: 10, l: 10, b: 20 } };
  Plotly.react("flows", moves.length ? [{ type: "sankey", arrangement: "fixed", node: nodes, link }] : [], layout, still);
  element("flows").hidden = !moves.length;
}

if (element("subjects")) {
  overTime("subjects", "Subjects", data.next);
  overTime("sets", "Sets");
}
diagram();
if (data.flows.length) {
  data.flows.forEach((flow, index) => element("pair").add(new Option(`${flow.old} to ${flow.new}`, index)));
  element("pair").addEventListener("change", (event) => flows(event.target.value));
  flows(0);
}
