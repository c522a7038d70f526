function overTime(id, title, next) {
  const names = data.history.versions.map((v) => v.name);
  const values = data.history.versions.map((v) => v[id]);
  const last = names.length - 1;
  const hovertemplate = "%{text}: %{y:,}<extra></extra>";
  const traces = [{ x: names.map((_, i) => i), y: values, text: names.map(text), hovertemplate, mode: "lines+markers", line: { color: BLUE } }];
  if (next) {
    const error_y = { array: [next.high - next.subjects], arrayminus: [next.subjects - next.low], color: ORANGE };
    traces.push({ x: [last + 1], y: [next.subjects], text: ["forecast"], hovertemplate, mode: "markers", marker: { color: ORANGE }, error_y });
    names.push("forecast");
  }
  const tickvals = names.map((_, i) => i).filter((i) => (names.length - 1 - i) % Math.ceil(names.length / 8) === 0);
  const xaxis = { tickvals, ticktext: tickvals.map((i) => text(cut(names[i], 20))), tickangle: 30, ticklabeloverflow: "allow", showgrid: false, zeroline: false, automargin: true };
  const yaxis = { rangemode: "tozero", tickformat: ",d", automargin: true };
  const layout = { title: { text: title }, font, height: 240, showlegend: false, margin: { t: 40, r: 60, l: 50, b: 40 }, xaxis, yaxis, dragmode: false };
  Plotly.newPlot(id, traces, layout, still);
}

overTime("subjects", "Subjects", data.history.next);
overTime("sets", "Sets of properties");

// A search leaves the edits whose sentence or IRIs have the text, and opens their releases.
function findInChangelog(wanted) {
  let edits = 0, releases = 0;
  for (const release of document.querySelectorAll("#changelog .release")) {
    const items = [...release.querySelectorAll(".edits > li")];
    for (const item of items) item.hidden = !`${item.textContent} ${item.dataset.terms}`.toLowerCase().includes(wanted);
    const found = items.filter((item) => !item.hidden).length;
    release.hidden = Boolean(wanted) && !found;
    release.open = Boolean(wanted && found);
    edits += found;
    releases += Boolean(found);
  }
  element("changelog-found").textContent = wanted && `Edits: ${number(edits)}. Releases: ${number(releases)}.`;
}

element("changelog-search").addEventListener("input", (event) => findInChangelog(event.target.value.trim().toLowerCase()));
