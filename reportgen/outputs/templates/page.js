"use strict";
// Sorting and filtering. Without scripts the page still shows every table.
const collator = new Intl.Collator(undefined, { numeric: true });
const FEWEST_TO_FILTER = 2;

function sortKey(cell, numeric) {
  const text = cell.dataset.value ?? cell.textContent;
  if (text === "") return null;
  return numeric || "value" in cell.dataset ? Number(text.replace("inf", "Infinity")) : text;
}

// Numbers come before text, and blanks last whichever way it sorts.
function compare(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return direction * (typeof a === "number" ? (a > b) - (a < b) : collator.compare(a, b));
}

// A word matches any part of a line. `plant=3` matches the whole cell under that heading.
function matcher(word, headings) {
  const [, heading, wanted] = word.match(/^([^=]+)=(.*)$/) ?? [];
  const column = headings.indexOf(heading);
  if (column >= 0) return (texts) => texts[column] === wanted;
  return (texts) => texts.some((text) => text.includes(word) || text.replaceAll(",", "").includes(word));
}

function enliven(sheet) {
  const table = sheet.querySelector("table");
  const body = table.tBodies[0];
  const headers = [...table.tHead.rows[0].cells];
  const original = [...body.rows];
  const isTotal = (row) => row.classList.contains("total");
  if (original.length < FEWEST_TO_FILTER) return;
  const keys = headers.filter((header) => header.classList.contains("key")).length;
  const depth = Number(table.dataset.depth);
  const cut = Number(sheet.dataset.cut);
  const headings = headers.map((header) => header.textContent.toLowerCase());
  const count = document.createElement("span");
  const filter = document.createElement("input");
  let order = original;

  function showCount(shown) {
    const all = shown === original.length;
    count.className = all ? "count all" : "count";
    const [some, here, whole] = [shown, original.length, original.length + cut].map((n) => n.toLocaleString());
    count.textContent = `${all ? "" : `${some} of `}${cut ? `the first ${here} of ` : ""}${whole} lines`;
  }

  function refresh() {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const tests = words.map((word) => matcher(word, headings));
    let above = null;
    let shown = 0;
    for (const row of order) {
      const cells = [...row.cells];
      const texts = cells.map((cell) => cell.textContent.toLowerCase());
      // A total would not be that of the lines which a filter leaves.
      row.hidden = isTotal(row) ? tests.length > 0 : !tests.every((test) => test(texts));
      if (row.hidden) continue;
      let same = 0;
      while (above && same < keys && cells[same].textContent === above[same].textContent) same++;
      if (same < depth) same = 0;
      for (let c = 0; c < keys; c++) cells[c].classList.toggle("repeat", c < same);
      row.classList.toggle("opens", same < depth);
      above = cells;
      shown++;
    }
    showCount(shown);
  }

  // Ascending, then descending, then back to the report's own order.
  function sortBy(header, column) {
    const next = { ascending: "descending", descending: null, none: "ascending" }[header.ariaSort ?? "none"];
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    order = original;
    if (next) {
      header.ariaSort = next;
      const numeric = header.classList.contains("ordinal");
      order = original
        .map((row) => [sortKey(row.cells[column], numeric), row])
        .sort((a, b) => isTotal(a[1]) - isTotal(b[1]) || compare(a[0], b[0], next === "ascending" ? 1 : -1))
        .map((pair) => pair[1]);
    }
    body.replaceChildren(...order);
    refresh();
  }

  headers.forEach((header, column) => {
    const button = document.createElement("button");
    button.type = "button";
    button.title = "Sort by this column";
    button.append(...header.childNodes);
    header.append(button);
    header.addEventListener("click", () => sortBy(header, column));
  });
  filter.type = "search";
  filter.placeholder = "Filter";
  filter.ariaLabel = "Filter the lines of this table";
  filter.title = "Words to look for, or heading=value for an exact match";
  filter.addEventListener("input", refresh);
  showCount(original.length);
  sheet.querySelector(".tools").append(count, filter);
}

document.querySelectorAll(".sheet").forEach(enliven);
