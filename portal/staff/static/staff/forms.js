// Conveniences only: every form works without them.
"use strict";

function addRow(list) {
  const rows = list.querySelectorAll(":scope > .parts");
  const row = rows[rows.length - 1].cloneNode(true);
  const prefix = `${list.dataset.rows}_`;
  for (const field of row.querySelectorAll("[name]")) {
    field.name = prefix + field.name.slice(prefix.length).replace(/^\d+/, rows.length);
    if (field.type === "checkbox") field.checked = false;
    else field.value = "";
  }
  rows[rows.length - 1].after(row);
  return row;
}

// Cells copied from a spreadsheet fill the rows from the one that has the focus.
function pasteCells(event) {
  const list = event.target.closest("[data-rows]");
  const text = event.clipboardData.getData("text").trim();
  if (!list || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  let row = event.target.closest("[data-rows] > .parts");
  const start = [...row.querySelectorAll("[name]")].indexOf(event.target);
  let lines = text.split(/\r?\n/).map((line) => line.split("\t"));
  const room = row.querySelectorAll("[name]").length - start;
  if (lines[0].length > room) {
    if (lines.length > room) return; // A block that fits neither way would lose cells.
    lines = lines[0].map((_, column) => lines.map((cells) => cells[column] ?? ""));
  }
  for (const cells of lines) {
    if (!row.matches(".parts")) row = addRow(list);
    const fields = row.querySelectorAll("[name]");
    cells.forEach((cell, column) => { fields[start + column].value = cell.trim(); });
    row = row.nextElementSibling;
  }
  list.dispatchEvent(new Event("input", { bubbles: true }));
}

for (const button of document.querySelectorAll("[data-add-row]")) {
  button.hidden = false;
  button.addEventListener("click", () => addRow(button.parentElement).querySelector("[name]").focus());
}
document.addEventListener("paste", pasteCells);

let unsaved = !!document.querySelector("form.settings [role=alert], [data-when-unsaved]:not([hidden])");
document.addEventListener("input", ({ target }) => {
  unsaved ||= !!target.closest("form.settings, form[data-editable]") && !target.matches("[data-no-setting]");
});
window.addEventListener("beforeunload", (event) => { if (unsaved) event.preventDefault(); });

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.matches(".settings, [data-editable]")) unsaved = false;
  if (form.hasAttribute("aria-busy")) event.preventDefault(); // A double click.
  form.setAttribute("aria-busy", "true");
  setTimeout(() => form.removeAttribute("aria-busy"), 3000);
});
