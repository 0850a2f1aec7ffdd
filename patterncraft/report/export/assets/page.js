"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const collator = new Intl.Collator(undefined, { numeric: true });

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const compare = heading.classList.contains("words")
    ? collator.compare
    : (a, b) => parseFloat(a) - parseFloat(b);
  const text = (row) => row.cells[heading.cellIndex].textContent;
  // Empty cells stay last, and equal ones keep the order in which they were written.
  body.written ??= [...body.rows];
  const rows = [...body.written].sort(
    (a, b) => !text(a) - !text(b) || sign * compare(text(a), text(b)),
  );
  for (const row of rows) body.append(row);
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
}

function show(group, isOn) {
  for (const box of all(`.legend input[value="${group}"]`)) box.checked = isOn;
  for (const part of all(`[data-group="${group}"]`)) part.classList.toggle("off", !isOn);
}

for (const heading of all("th")) heading.addEventListener("click", () => sortBy(heading));
for (const box of all(".legend input")) box.addEventListener("change", () => show(box.value, box.checked));

let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = all("details:not([open])");
  for (const part of unfolded) part.open = true;
});
addEventListener("afterprint", () => {
  for (const part of unfolded) part.open = false;
});
