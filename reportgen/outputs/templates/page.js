// Tables that sort, filter and scroll through all their lines. Without scripts, the page shows what was written into it.
const SPARE_LINES = 20; // drawn above and below those in view
const MOST_UNFOLDED = 6;
const NOISE = 1e-9;
const LONGEST_UNBROKEN = 40;
const KEYS_SHARE = 0.62; // of a table's width, at most, stays in place as the rest scrolls

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A name such as `growth=1,tax=20` may wrap after its commas.
const breakable = (text) => text.replace(/,(?=[^\d\s])/g, ",\n").split("\n").flatMap((part, n) => (n ? [element("wbr"), part] : part));

function enliven(sheet) {
  const { columns, keys, cut, ...data } = JSON.parse(sheet.querySelector("script").textContent);
  const scroller = sheet.querySelector(".scroller");
  const table = scroller.querySelector("table");
  const body = table.tBodies[0];
  const headers = [...table.querySelectorAll("th")];
  const depth = Number(table.dataset.depth);
  const [totals, links] = [new Set(data.totals), new Map(data.links)];
  const original = [...columns[0].codes.keys()];
  const isWindowed = body.rows.length < original.length;
  const count = element("span");
  const filter = element("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter the lines of this table" });
  const longest = columns.map(({ texts }) => texts.reduce((a, b) => (b.length > a.length ? b : a)));
  let [order, shown, lineHeight, drawnFrom, lefts] = [original, original, 28, -1, []];
  columns.forEach((column, c) => (column.heading = headers[c].textContent));

  function pin(cell, c) {
    cell.classList.toggle("pinned", c < lefts.length);
    cell.style.left = c < lefts.length ? `${lefts[c]}px` : "";
  }

  function row(line, above) {
    let same = 0;
    while (above !== undefined && same < keys && columns[same].codes[line] === columns[same].codes[above]) same++;
    if (same < depth) same = 0;
    const cells = columns.map(({ style, texts, values, codes }, c) => {
      const [text, value] = [texts[codes[line]], values[codes[line]]];
      const link = c === 0 && links.get(text);
      const parts = c < keys ? breakable(text) : [text];
      const cell = element("td", { className: style }, ...(link ? [element("a", { href: link }, ...parts)] : parts));
      if (c < same) cell.classList.add("repeat");
      if (c < keys) pin(cell, c);
      else if (text.length > LONGEST_UNBROKEN) cell.classList.add("long");
      else if (!style && value !== null && Math.abs(value) < NOISE) cell.classList.add("zero");
      return cell;
    });
    return element("tr", { className: totals.has(line) ? "total" : same < depth ? "opens" : "" }, ...cells);
  }

  // Of a long table only the lines in view exist, between two gaps as tall as the others would be.
  function draw(changed) {
    let [first, last] = [0, shown.length];
    if (isWindowed) {
      const top = Math.min(Math.floor(scroller.scrollTop / lineHeight), shown.length);
      first = Math.max(0, top - (top % 10) - SPARE_LINES);
      last = Math.min(last, first + Math.ceil(innerHeight / lineHeight) + 2 * SPARE_LINES);
    }
    if (!changed && first === drawnFrom) return;
    drawnFrom = first;
    const gap = (lines) => (lines ? [element("tr", { className: "gap", ariaHidden: "true", style: `height: ${lines * lineHeight}px` }, element("td"))] : []);
    const rows = shown.slice(first, last).map((line, n) => row(line, shown[first + n - 1]));
    body.replaceChildren(...gap(first), ...rows, ...gap(shown.length - last));
  }

  function refresh() {
    const tests = matchers(filter.value, columns);
    // A total would not be that of the lines which a filter leaves.
    shown = tests.length ? order.filter((line) => !totals.has(line) && tests.every((test) => test(line))) : order;
    const all = shown.length === original.length;
    const [some, here, whole] = [shown.length, original.length, original.length + cut].map((n) => n.toLocaleString());
    count.className = all ? "count all" : "count";
    count.textContent = `${all ? "" : `${some} of `}${cut ? `the first ${here} of ` : ""}${whole} ${whole === "1" ? "line" : "lines"}`;
  }

  function redraw() {
    refresh();
    scroller.scrollTop = 0;
    draw(true);
  }

  // Ascending, then descending, then back to the report's own order.
  function sortBy(header, c) {
    const next = { ascending: "descending", descending: null, none: "ascending" }[header.ariaSort ?? "none"];
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    order = original;
    if (next) {
      header.ariaSort = next;
      const lines = sorted(original, columns[c], next === "ascending" ? 1 : -1);
      order = [...lines.filter((line) => !totals.has(line)), ...lines.filter((line) => totals.has(line))];
    }
    redraw();
  }

  function download() {
    const href = URL.createObjectURL(new Blob([csvOf(original, columns)], { type: "text/csv" }));
    element("a", { href, download: `${scroller.ariaLabel}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  // A hidden line of each column's longest text keeps the columns still, and says how tall a line must be.
  const sizer = element("tr", { className: "sizer" }, ...columns.map(({ style }, c) =>
    element("td", { className: c >= keys && longest[c].length > LONGEST_UNBROKEN ? `${style} long` : style }, longest[c])));
  if (isWindowed) table.createTFoot().append(sizer);

  // page.css leaves a long page's later sections unrendered until they come near. Measuring would render them.
  const section = sheet.closest("section");
  let [isSkipped, measuredWidth] = ["oncontentvisibilityautostatechange" in section && section.matches(".late"), 0];
  section.addEventListener("contentvisibilityautostatechange", ({ skipped }) => {
    isSkipped = skipped;
    measure();
  });

  function measure() {
    if (isSkipped || measuredWidth === innerWidth || !scroller.clientWidth) return;
    measuredWidth = innerWidth;
    if (isWindowed) {
      sizer.style.visibility = "hidden";
      lineHeight = Math.ceil(sizer.getBoundingClientRect().height) + 1;
      sizer.style.visibility = "";
      table.style.setProperty("--line", `${lineHeight}px`);
    }
    lefts = [];
    let left = 0;
    for (const header of scroller.scrollWidth > scroller.clientWidth ? headers.slice(0, keys) : []) {
      const { width } = header.getBoundingClientRect();
      if (left + width > (KEYS_SHARE + 0.1) * scroller.clientWidth) break;
      lefts.push(left);
      left += width;
    }
    headers.forEach(pin);
    sheet.classList.toggle("tall", isWindowed || scroller.scrollHeight > scroller.clientHeight + 1);
    draw(true);
  }

  // On a phone, the keys share their part of the width by the lengths of their texts.
  const lengths = headers.slice(0, keys).map((header, c) => Math.max(longest[c].length, header.textContent.length) + 2);
  const claims = lengths.map((length) => Math.min(length, 24));
  const rules = lengths.map((length, c) => {
    const share = Math.min(46, (90 * KEYS_SHARE * claims[c]) / claims.reduce((a, b) => a + b));
    return `#${section.id} .sheet .key:nth-child(${c + 1}) { --characters: ${length - 2}; --share: max(${share}vw, 4.5rem); }`;
  });
  sheet.append(element("style", {}, rules.join("\n")));

  const tools = sheet.querySelector(".tools");
  if (original.length > 1) tools.append(count);
  if (original.length > 1 && !cut) {
    headers.forEach((header, c) => {
      header.append(element("button", { type: "button", title: "Sort by this column" }, ...header.childNodes));
      header.addEventListener("click", () => sortBy(header, c));
    });
    filter.title = 'Words or a "phrase" to look for, or heading=value for an exact match';
    filter.addEventListener("input", redraw);
    tools.append(filter);
  }
  if (!cut) tools.append(element("button", { type: "button", title: "Save every line, with every digit", onclick: download }, "CSV"));
  refresh();
  scroller.addEventListener("scroll", () => draw(false), { passive: true });
  return measure;
}

// Above the tables, as on a phone, a long list of contents starts folded.
const contents = document.querySelector("nav details");
const narrow = matchMedia("screen and (max-width: 60rem)");
if (contents?.querySelectorAll("li").length > MOST_UNFOLDED) {
  const fold = () => (contents.open = !narrow.matches);
  fold();
  narrow.addEventListener("change", fold);
  addEventListener("beforeprint", () => (contents.open = true));
  addEventListener("afterprint", fold);
}

const measures = [...document.querySelectorAll(".sheet")].map(enliven);
const measureAll = () => measures.forEach((measure) => measure());
measureAll();
addEventListener("resize", measureAll);
