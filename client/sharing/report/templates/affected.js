// A finding opens to its rows. Each is [subject, place, old, new, marked, whole], as affected.py writes it.
const ROWS_AT_ONCE = 100;
const CSV_COLUMNS = ["subject", "label", "property", "path", "old", "new", "successors", "guesses"];

function cellOf(row, content) {
  const cell = row.insertCell();
  cell.append(...content);
  return cell;
}

function markedSide(pieces, side) {
  return pieces.filter(([, of]) => of === side || !of).map(([words, of]) => {
    if (!of) return words;
    const mark = document.createElement(side === "old" ? "del" : "ins");
    mark.textContent = words;
    return mark;
  });
}

function addRow(body, [subject, place, oldValue, newValue, marked, whole]) {
  const row = body.insertRow();
  const name = document.createElement("a");
  name.textContent = subject;
  name.title = whole[0];
  if (/^https?:\/\//.test(whole[0])) Object.assign(name, { href: whole[0], rel: "noreferrer" });
  cellOf(row, [name]);
  cellOf(row, [place]);
  cellOf(row, marked ? markedSide(marked, "old") : [oldValue]);
  cellOf(row, marked ? markedSide(marked, "new") : [newValue]);
}

// A spreadsheet would run a cell that starts like a formula, so that gets an apostrophe.
function csvCell(value) {
  const content = Array.isArray(value) ? value.join(" ") : (value ?? "");
  return `"${(/^\s*[=+\-@]/.test(content) ? `'${content}` : content).replaceAll('"', '""')}"`;
}

function download(rows, name) {
  const lines = [CSV_COLUMNS, ...rows.map((row) => row[5])].map((cells) => cells.map(csvCell).join(",") + "\r\n");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(lines, { type: "text/csv" }));
  link.download = name;
  link.click();
}

function listRows(box) {
  const numbers = box.dataset.findings.split(" ");
  const all = numbers.flatMap((finding) => data.affected[finding - 1]);
  const body = box.querySelector("tbody");
  const more = box.querySelector(".more");
  let found = all;

  function showMore() {
    for (const row of found.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE)) addRow(body, row);
    box.querySelector(".found").textContent = `Showing ${number(body.rows.length)} of ${number(found.length)}.`;
    more.hidden = body.rows.length === found.length;
  }

  box.querySelector("input").addEventListener("input", (event) => {
    const wanted = event.target.value.trim().toLowerCase();
    found = all.filter((row) => [...row.slice(0, 4), row[5][0]].some((cell) => cell.toLowerCase().includes(wanted)));
    body.replaceChildren();
    showMore();
  });
  more.addEventListener("click", showMore);
  box.querySelector(".download").addEventListener("click", () => download(found, `finding-${numbers[0]}.csv`));
  showMore();
}

for (const box of document.querySelectorAll("details.affected")) {
  box.addEventListener("toggle", () => listRows(box), { once: true });
}
