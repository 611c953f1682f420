"use strict";
// On a screen, plotly.js stands in for each wide picture. The picture itself is what prints.
const TIME_FORMATS = { days: "", minutes: " %H:%M", seconds: " %H:%M:%S", microseconds: " %H:%M:%S.%L" };

function traces(chart) {
  const hovertemplate = `${chart.before}%{customdata:${chart.digits}}${chart.after}`;
  return chart.series.flatMap(({ name, colour, y }, number) => {
    const trace = { name, x: chart.x, y, customdata: y, hovertemplate, meta: number };
    if (chart.few && chart.kind !== "line") return { ...trace, type: "bar", marker: { color: colour } };
    const line = { color: colour, width: chart.few ? 2 : 1.2, shape: chart.kind === "line" ? "linear" : "hvh" };
    if (chart.kind !== "stacked") return { ...trace, line, mode: chart.few ? "lines+markers" : "lines" };
    // Positive values pile up from zero, and negative ones down.
    const area = { ...trace, mode: "lines", line: { ...line, width: 0 }, fillcolor: colour };
    const up = { ...area, stackgroup: "up", y: y.map((value) => Math.max(value, 0)) };
    if (!y.some((value) => value < 0)) return up;
    const down = { ...area, stackgroup: "down", y: y.map((value) => Math.min(value, 0)) };
    return [up, { ...down, showlegend: false, hovertemplate: null, hoverinfo: "skip" }];
  });
}

const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

function theme() {
  const axis = { gridcolor: colour("rule"), linecolor: colour("edge"), zerolinecolor: colour("edge"), tickcolor: colour("edge") };
  const ground = colour("ground");
  return {
    layout: { font: { color: colour("ink") }, paper_bgcolor: ground, plot_bgcolor: ground, xaxis: axis, yaxis: axis },
    data: { scatter: [{ line: { color: colour("ink") } }] },
  };
}

function layout(chart, width) {
  const axis = { automargin: true };
  const step = Math.ceil((chart.x.length * 22) / width);
  const some = (list) => list.filter((_, n) => n % step === 0);
  const ticks = chart.ticks ? { tickvals: some([...chart.x.keys()]), ticktext: some(chart.ticks) } : {};
  const hoverformat = chart.axis === "date" ? `%a %Y-%m-%d${TIME_FORMATS[chart.precision]}` : "";
  return {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12 },
    template: theme(),
    // Room for usual labels: plotly.js draws everything again if it has to widen a margin.
    margin: { l: 76, r: 10, t: 10, b: 64 },
    showlegend: false, // the figure has its own, which wraps
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    barmode: chart.kind === "stacked" ? "relative" : "group",
    xaxis: { ...axis, ...ticks, type: chart.axis, title: { text: chart.xLabel }, showgrid: false, ticks: "outside", hoverformat },
    yaxis: {
      ...axis, title: { text: chart.yLabel }, fixedrange: true, tickformat: ",~r",
      tickprefix: chart.before, ticksuffix: chart.after,
    },
  };
}

// plotly.js gives the ends of a time axis as text with no zone, in which trailing parts may be missing.
function numberOf(end) {
  if (typeof end === "number") return end;
  return Date.parse(`${end.replace(" ", "T")}${"0000-01-01T00:00:00".slice(end.length)}Z`);
}
const rangeOf = (place) => place.layout.xaxis.range.map(numberOf);
const widthOf = ([first, last]) => last - first;

// The line along the peaks goes once the stack is zoomed in far enough to show them itself.
function addPeaks(place, chart) {
  const whole = widthOf(rangeOf(place));
  place.on("plotly_relayout", () => {
    const visible = (chart.x.length * widthOf(rangeOf(place))) / whole > chart.peaks.from;
    if (visible !== (place.data.at(-1).visible ?? true)) Plotly.restyle(place, { visible }, place.data.length - 1);
  });
}

// Charts of one axis show the same range: all those of dates, and those of the same numbered subscript.
const drawn = [];
function zoomTogether(place, chart) {
  const axis = { date: "date", linear: `number ${chart.xLabel}` }[chart.axis] ?? place;
  const own = { place, axis, shown: "all" };
  drawn.push(own);
  place.on("plotly_relayout", () => {
    const { autorange, range } = place.layout.xaxis;
    const shown = autorange ? "all" : String(rangeOf(place));
    if (shown === own.shown) return;
    const group = drawn.filter((other) => other.axis === axis);
    group.forEach((other) => (other.shown = shown));
    const change = () => (autorange ? { "xaxis.autorange": true } : { "xaxis.range": [...range] });
    for (const other of group) if (other !== own) Plotly.relayout(other.place, change());
  });
}

function buttons(place) {
  function move(from, to) {
    const range = rangeOf(place);
    Plotly.relayout(place, { "xaxis.range": [from, to].map((share) => range[0] + share * widthOf(range)) });
  }
  return [
    ["+", "Zoom in", () => move(1 / 3, 2 / 3)],
    ["‹", "Move left", () => move(-0.75, 0.25)],
    ["›", "Move right", () => move(0.75, 1.75)],
    ["All", "Show all", () => Plotly.relayout(place, { "xaxis.autorange": true })],
  ].map(([text, title, onclick]) => element("button", { type: "button", title, ariaLabel: title, onclick }, text));
}

function hideFromLegend(place, chart) {
  [...place.parentNode.querySelectorAll(".series")].slice(0, chart.series.length).forEach((entry, number) => {
    Object.assign(entry, { role: "button", tabIndex: 0, ariaPressed: "true" });
    entry.onkeydown = (event) => event.key === "Enter" && entry.click();
    entry.onclick = () => {
      const visible = entry.ariaPressed === "false";
      entry.ariaPressed = String(visible);
      Plotly.restyle(place, { visible }, [...place.data.keys()].filter((n) => place.data[n].meta === number));
    };
  });
}

for (const source of document.querySelectorAll('figure > script[type="application/json"]')) {
  const chart = JSON.parse(source.textContent);
  const place = element("div", { className: "zoomable" });
  const how = matchMedia("(hover: none)").matches ? "Tap to read values." : "Point to read values, and drag to zoom in.";
  source.after(place, element("p", { className: "remark how" }, ...buttons(place), how));
  // plotly.js would take a swipe for a zoom. A tap still reaches it, as a mouse's events.
  for (const kind of ["touchstart", "touchmove", "touchend"]) {
    place.addEventListener(kind, (event) => event.stopPropagation(), { capture: true, passive: true });
  }
  const all = traces(chart);
  if (chart.peaks) {
    const { name, x, y } = chart.peaks;
    all.push({ name, x, y, mode: "lines", line: { width: 1 }, hoverinfo: "skip" });
  }
  Plotly.newPlot(place, all, layout(chart, place.clientWidth), { responsive: true, displayModeBar: false, showTips: false });
  if (chart.peaks) addPeaks(place, chart);
  zoomTogether(place, chart);
  hideFromLegend(place, chart);
}
matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", () => {
  for (const { place } of drawn) Plotly.relayout(place, { template: theme() });
});
