function upset(logarithmic) {
  const { sets, datasets } = data.overlap;
  const shown = datasets.filter((d) => sets.some((set) => set.datasets.includes(d.name))).sort((a, b) => b.shared - a.shared);
  const row = new Map(shown.map((d, i) => [d.name, i]));
  const x = sets.map((_, i) => i);
  const rowsOf = (set) => set.datasets.map((name) => row.get(name));
  const told = sets.map((set) => `${text(cut(set.datasets.join(", "), 120))}<br>${number(set.entities)} in exactly these, ${number(set.common)} in common`);
  const matrix = { xaxis: "x", yaxis: "y2", hoverinfo: "skip", mode: "markers" };
  const traces = [
    {
      type: "bar", x, y: sets.map((set) => set.entities), marker: { color: BLUE }, hoverinfo: "text", hovertext: told,
      text: sets.map((set) => number(set.entities)), textposition: "auto", textangle: 0, textfont: { size: 10 }, cliponaxis: false,
    },
    {
      x, y: sets.map((set) => (set.common > set.entities ? set.common : null)), mode: "markers",
      marker: { symbol: "line-ew", size: 16, line: { width: 2, color: ORANGE } }, hoverinfo: "text", hovertext: told, cliponaxis: false,
    },
    { ...matrix, x: x.flatMap((i) => shown.map(() => i)), y: x.flatMap(() => shown.map((_, j) => j)), marker: { size: 11, color: "#e6ebf0" } },
    {
      ...matrix, mode: "lines+markers", marker: { size: 11 }, line: { color: "#1a1a1a", width: 2 },
      x: sets.flatMap((set, i) => [...rowsOf(set).map(() => i), null]), y: sets.flatMap((set) => [...rowsOf(set), null]),
    },
  ];
  const bars = 280, height = bars + 22 * shown.length + 50, split = 1 - bars / (height - 30);
  const layout = {
    font, height, showlegend: false, dragmode: false, margin: { t: 20, r: 10, l: 10, b: 10 },
    xaxis: { visible: false, range: [-0.6, Math.max(sets.length, 8) - 0.4] },
    yaxis: { domain: [split + 15 / height, 1], type: logarithmic ? "log" : "linear", range: logarithmic ? [-0.3, Math.log10(Math.max(...sets.map((set) => set.common))) + 0.4] : undefined,
      tickformat: ",d", dtick: logarithmic ? 1 : undefined, automargin: true, title: { text: "Entities" } },
    yaxis2: {
      domain: [0, split], range: [shown.length - 0.5, -0.5], tickvals: shown.map((_, i) => i), showgrid: false, zeroline: false, automargin: true,
      ticktext: shown.map((d) => text(cut(d.name, 36))),
    },
  };
  Plotly.react("upset", traces, layout, still);
}

function map() {
  const { pairs } = data.overlap;
  const nodes = data.overlap.datasets.filter((d) => d.at).sort((a, b) => b.shared - a.shared);
  const at = new Map(nodes.map((d) => [d.name, d.at]));
  const width = (pair) => 1 + Math.round((4 * Math.log(pair.entities)) / Math.log(pairs[0].entities + 1));
  const strokes = new Map();
  for (const pair of pairs) {
    const key = [width(pair), !pair.same_iri].join();
    const line = { width: width(pair) / (pairs.length > 100 ? 4 : 1), color: pair.same_iri ? "rgba(120,140,165,0.45)" : ORANGE, dash: pair.same_iri ? "solid" : "dash" };
    if (!strokes.has(key)) strokes.set(key, { x: [], y: [], mode: "lines", line, hoverinfo: "skip", showlegend: false });
    ["x", "y"].forEach((axis, i) => strokes.get(key)[axis].push(...pair.datasets.map((name) => at.get(name)[i]), null));
  }
  const domains = [...new Set(nodes.map((d) => d.domain))].sort();
  const palette = [BLUE, GREEN, RED, "#8a63b8", "#2a9d9d", "#b59a1f", "#c667a3", "#7a5c45", "#55606c"];
  const largest = nodes.length > 60 ? 18 : 34;
  const circles = domains.map((domain, i) => {
    const own = nodes.filter((d) => d.domain === domain);
    return {
      x: own.map((d) => d.at[0]), y: own.map((d) => d.at[1]), mode: "markers+text", name: text(domain ?? "no domain"), customdata: own.map((d) => d.name),
      text: own.map((d) => (nodes.indexOf(d) < 40 ? text(cut(d.name, 28)) : "")), textposition: "top center", cliponaxis: false,
      hoverinfo: "text", hovertext: own.map((d) => `${text(d.name)}: ${number(d.shared)} shared entities`),
      marker: { size: own.map((d) => 7 + largest * Math.sqrt(d.shared / nodes[0].shared)), color: domain || domains.length === 1 ? palette[i % palette.length] : "#8b98a7", opacity: 1, line: { color: "white", width: 1 } },
    };
  });
  const axis = { visible: false, range: [-1.25, 1.25] };
  const layout = { font, height: nodes.length > 8 ? 640 : 400, showlegend: domains.some(Boolean),
    legend: { orientation: "h", itemsizing: "constant", y: 0, x: 0.01 }, dragmode: "pan", margin: { t: 10, r: 10, l: 10, b: 10 }, xaxis: axis, yaxis: { ...axis } };
  const modeBarButtons = [["zoomIn2d", "zoomOut2d", "resetScale2d"]];
  Plotly.newPlot("map", [...strokes.values(), ...circles], layout, { responsive: true, displayModeBar: true, displaylogo: false, modeBarButtons });
  element("map").on("plotly_click", (event) => {
    const name = event.points[0].customdata;
    const own = pairs.filter((pair) => pair.datasets.includes(name));
    const others = own.map((pair) => `${number(pair.entities)} with ${pair.datasets.find((other) => other !== name)}`);
    element("map-details").textContent = `${name} shares ${others.join(", ")}.`;
  });
}

if (element("upset")) {
  const counts = data.overlap.sets.map((set) => set.entities);
  upset((element("log").checked = counts[0] > 100 * counts.at(-1)));
  element("log").addEventListener("change", (event) => upset(event.target.checked));
  map();
}
