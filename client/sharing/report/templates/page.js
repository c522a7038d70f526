"use strict";
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const number = (n) => n.toLocaleString("en-US");
// plotly reads a little HTML in labels, and templates in hover text, so whatever comes from a dump is escaped.
const text = (s) => s.replace(/[&<>%]/g, (c) => `&#${c.charCodeAt(0)};`);
const cut = (s, length) => (s.length <= length ? s : s.slice(0, length - 1) + "…");
const BLUE = "#3b78b5", ORANGE = "#d9822b", GREEN = "#4e9a47", RED = "#c4504a", GREY = "#c9d3de";
const font = { family: "Helvetica, Arial, sans-serif", size: 12, color: "#1a1a1a" };
const still = { displayModeBar: false, responsive: true };
