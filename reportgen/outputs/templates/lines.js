"use strict";
// The lines of a table: their order, a filter's choice of them, and CSV. See `data_of` for a column's form.
const collator = new Intl.Collator(undefined, { numeric: true });

// Numbers come before text, and blanks last whichever way it sorts.
function compare(a, b, direction) {
  if (a === "" || b === "") return (a === "") - (b === "");
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return direction * (typeof a === "number" ? (a > b) - (a < b) : collator.compare(a, b));
}

function sorted(lines, { texts, values, codes }, direction) {
  const keys = texts.map((text, code) => (values[code] === null ? text : Number(values[code])));
  const ranks = new Int32Array(keys.length);
  const order = [...keys.keys()].sort((a, b) => compare(keys[a], keys[b], direction));
  order.forEach((code, n) => (ranks[code] = n && keys[code] === keys[order[n - 1]] ? ranks[order[n - 1]] : n));
  return [...lines].sort((a, b) => ranks[codes[a]] - ranks[codes[b]]);
}

const folded = (text) => text.toLowerCase().replace(/\s+/g, " ").trim();
const foldedTexts = (column) => (column.folded ??= column.texts.map(folded));

// A word or a "quoted phrase" matches any part of a line. `built in=3` matches the whole cell under that heading.
function matchers(query, columns) {
  const named = columns.map((column) => [folded(column.heading), column]).filter(([name]) => name);
  const tests = [];
  let rest = folded(query).replace(/[“”]/g, '"');
  function take(pattern) {
    const [all, quoted, plain] = rest.match(pattern);
    rest = rest.slice(all.length).trimStart();
    return quoted ?? plain;
  }
  const TERM = /^(?:"([^"]*)"?|(\S*))/;
  while (rest) {
    const [name, column] = named.find(([name]) => rest.startsWith(name) && /^ ?=/.test(rest.slice(name.length))) ?? [];
    if (column) {
      rest = rest.slice(name.length).replace(/^ ?= ?/, "");
      // Without quotes, the value is the longest run of words that the column has.
      const texts = foldedTexts(column);
      const padded = `${rest} `;
      const known = texts.reduce((best, text) => (text.length > best.length && padded.startsWith(`${text} `) ? text : best), "");
      rest = rest.slice(known.length).trimStart();
      const wanted = known || take(TERM);
      const number = wanted ? Number(wanted.replaceAll(",", "")) : NaN;
      const hits = texts.map((text, code) => text === wanted || (column.values[code] !== null && Number(text.replaceAll(",", "")) === number));
      tests.push((line) => hits[column.codes[line]]);
    } else {
      const word = take(TERM);
      const hits = columns.map((column) => foldedTexts(column).map((text) => text.includes(word) || text.replaceAll(",", "").includes(word)));
      tests.push((line) => columns.some((column, c) => hits[c][column.codes[line]]));
    }
  }
  return tests;
}

// A spreadsheet would run `=1+1` even in quotes. It takes a leading apostrophe to mean text.
function csvField(text) {
  if (/^([=+\-@\t\r＝＋－＠](?![\d.]*$)|=.)/.test(text)) text = `'${text}`;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvOf(lines, columns) {
  const fields = columns.map(({ texts, values }) => texts.map((text, code) => String(values[code] ?? csvField(text)).replace(/^(-?)Infinity$/, "$1inf")));
  const records = lines.map((line) => columns.map((column, c) => fields[c][column.codes[line]]));
  const text = [columns.map((column) => csvField(column.heading)), ...records].join("\n") + "\n";
  return /[^\x00-\x7f]/.test(text) ? `\ufeff${text}` : text; // or Excel reads it in a local code page
}
