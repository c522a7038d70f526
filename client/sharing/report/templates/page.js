"use strict";
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const number = (n) => n.toLocaleString("en-US");
// plotly reads a little HTML in labels, and templates in hover text, so whatever comes from a dump is escaped.
const text = (s) => s.replace(/[&<>%]/g, (c) => `&#${c.charCodeAt(0)};`);
// A long name loses its middle, since similar names mostly differ at one end.
const cut = (s, length) => (s.length <= length ? s : `${s.slice(0, Math.ceil(length / 2))}…${s.slice(1 - Math.floor(length / 2))}`);
const BLUE = "#3b78b5", ORANGE = "#d9822b", GREEN = "#4e9a47", RED = "#c4504a", GREY = "#c9d3de";
const font = { family: "system-ui, Helvetica, Arial, sans-serif", size: 12, color: "#1a1a1a" };
const still = { displayModeBar: false, responsive: true };

function findClass(wanted) {
  const rows = [...document.querySelectorAll(".class")];
  for (const row of rows) row.hidden = !row.dataset.name.toLowerCase().includes(wanted);
  element("more-classes").open = Boolean(wanted);
  element("more-classes").firstElementChild.hidden = Boolean(wanted);
  element("classes-found").textContent = wanted && `${rows.filter((row) => !row.hidden).length} of the ${rows.length} listed.`;
}

element("class-search")?.addEventListener("input", (event) => findClass(event.target.value.trim().toLowerCase()));

// A finding's link to its class opens that class, also where it is folded away or hidden by a search.
for (const link of document.querySelectorAll("a.to-class")) {
  const row = [...document.querySelectorAll(".class")].find((each) => each.dataset.iri === link.dataset.iri);
  link.hidden = !row;
  link.addEventListener("click", (event) => {
    event.preventDefault();
    row.hidden = false;
    for (let box = row; box; box = box.parentElement.closest("details")) box.open = true;
    row.scrollIntoView({ block: "start" });
  });
}
