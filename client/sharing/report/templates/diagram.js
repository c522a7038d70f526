const LEAST_PITCH = 158, CHARACTER_WIDTH = 5.8, CIRCLE_ROOM = 40;

// A name that is too long for a caption first loses its prefix, and only then its middle.
const fit = (name, length) => cut(name.length > length ? name.replace(/^(\+?)[\w-]+:(?!\/)/, "$1") : name, length);
// A set's commonest class, for plotly. Its share is never cut.
const classLabel = ({ name, share }, length) => `<i>${text(fit(name, length - share.length) + share)}</i>`;

function diagram() {
  const { nodes, edges } = data.diagram;
  const chart = element("diagram");
  const most = (key) => Math.max(0, ...nodes.map((n) => n[key]));
  const along = (key) => edges.flatMap(([a, b]) => [nodes[a][key], nodes[b][key], null]);
  const sizes = nodes.map((n) => 8 + 34 * Math.sqrt(n.subjects / most("subjects")));
  const lines = { x: along("layer"), y: along("row"), mode: "lines", line: { color: GREY, width: 1.2 }, hoverinfo: "skip" };
  const circles = {
    x: nodes.map((n) => n.layer), y: nodes.map((n) => n.row), mode: "markers", hoverinfo: "text",
    text: nodes.map((n) => `${number(n.subjects)} subjects`), marker: { size: sizes, color: BLUE, opacity: 1 },
  };
  const frame = chart.parentElement;
  const span = most("layer") + 1.2;
  const length = Math.floor((Math.max(frame.clientWidth / span, LEAST_PITCH) - CIRCLE_ROOM) / CHARACTER_WIDTH);
  const classLine = (n) => (n.leading_class ? [classLabel(n.leading_class, length)] : []);
  const annotations = nodes.map((n, i) => ({
    x: n.layer, y: n.row, xanchor: "left", xshift: sizes[i] / 2 + 1, align: "left", showarrow: false,
    text: [`<b>${number(n.subjects)}</b>`, ...classLine(n), ...n.caption.map((line) => text(fit(line, length)))].join("<br>"),
    font: { size: 10.5 }, bgcolor: "rgba(255,255,255,0.6)", captureevents: true,
  }));
  const rowHeight = nodes.some((n) => n.leading_class) ? 80 : 66;
  // The picture is as large as its captions need, and its frame scrolls, so that a finger can still move the page.
  chart.style.minWidth = `${span * LEAST_PITCH}px`;
  const layout = {
    font, annotations, showlegend: false, dragmode: false, height: rowHeight * (most("row") + 1) + 40, margin: { t: 30, r: 0, l: 0, b: 10 },
    xaxis: { visible: false, range: [-0.2, most("layer") + 1] }, yaxis: { visible: false, range: [most("row") + 0.6, -0.6] },
  };
  Plotly.newPlot(chart, [lines, circles], layout, still);
  if (frame.scrollWidth > frame.clientWidth || frame.scrollHeight > frame.clientHeight) {
    element("found").textContent = "The picture scrolls.";
  }

  function show(index) {
    const n = nodes[index];
    element("chosen-set").value = index;
    const lead = n.leading_class ? `${n.leading_class.name}${n.leading_class.share}: ` : "";
    element("details").textContent = lead +
      `${number(n.subjects)} subjects have exactly these ${n.names.length} properties, and ${number(n.at_least)} at least them: ` +
      `${n.names.join(", ")}. (Set ${n.id.slice(0, 8)})`;
    Plotly.restyle(chart, { "marker.line.width": [nodes.map((_, i) => (i === index ? 3 : 0))], "marker.line.color": "#1a1a1a" }, 1);
  }
  nodes.forEach((n, i) => {
    const words = [number(n.subjects), n.leading_class?.name, ...n.caption].filter(Boolean);
    element("chosen-set").add(new Option(cut(words.join(" "), 90), i));
  });
  element("chosen-set").addEventListener("change", (event) => show(Number(event.target.value)));
  chart.on("plotly_click", (event) => show(event.points[0].pointIndex));
  chart.on("plotly_clickannotation", (event) => show(event.index));
  element("search").addEventListener("input", (event) => {
    const wanted = event.target.value.trim().toLowerCase();
    const hits = nodes.map((n) => [...n.names, ...n.properties].some((name) => name.toLowerCase().includes(wanted)));
    Plotly.restyle(chart, { "marker.color": [hits.map((hit) => (!wanted ? BLUE : hit ? ORANGE : GREY))] }, 1);
    element("found").textContent = wanted && `${hits.filter(Boolean).length} of the ${nodes.length} sets shown have it.`;
  });
}

diagram();
