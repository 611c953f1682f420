"use strict";
// On a screen, plotly.js stands in for each wide picture. The picture itself is what prints.
const TIME_FORMATS = { days: "", minutes: " %H:%M", seconds: " %H:%M:%S", microseconds: " %H:%M:%S.%L" };

function traces(chart) {
  const hovertemplate = `${chart.before}%{customdata:${chart.digits}}${chart.after}`;
  return chart.series.flatMap(({ name, colour, y }, number) => {
    const trace = { name, x: chart.x, y, customdata: y, hovertemplate, legendgroup: `series ${number}` };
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

function layout(chart) {
  const axis = { automargin: true, gridcolor: "#dde2e8", linecolor: "#9aa4b0", zerolinecolor: "#9aa4b0" };
  const hoverformat = chart.axis === "date" ? `%a %Y-%m-%d${TIME_FORMATS[chart.precision]}` : "";
  return {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#39424e" },
    margin: { l: 10, r: 10, t: 30, b: 10 },
    showlegend: true,
    legend: { orientation: "h", traceorder: "normal", x: 0, y: 1.02, yanchor: "bottom" },
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    barmode: chart.kind === "stacked" ? "relative" : "group",
    xaxis: { ...axis, type: chart.axis, title: { text: chart.xLabel }, showgrid: false, ticks: "outside", hoverformat },
    yaxis: {
      ...axis, title: { text: chart.yLabel }, fixedrange: true, tickformat: ",~r",
      tickprefix: chart.before, ticksuffix: chart.after,
    },
  };
}

// The line along the peaks goes once the stack is zoomed in far enough to show them itself.
function addPeaks(place, chart) {
  const { name, x, y, from } = chart.peaks;
  Plotly.addTraces(place, { name, x, y, mode: "lines", line: { color: "#39424e", width: 1 }, hoverinfo: "skip" });
  const number = (end) => (chart.axis === "date" ? Date.parse(end) : end);
  const width = ([first, last]) => number(last) - number(first);
  const whole = width(place.layout.xaxis.range);
  place.on("plotly_relayout", () => {
    const visible = (chart.x.length * width(place.layout.xaxis.range)) / whole > from;
    Plotly.restyle(place, { visible }, place.data.length - 1);
  });
}

for (const source of document.querySelectorAll('figure > script[type="application/json"]')) {
  const chart = JSON.parse(source.textContent);
  const [place, how] = ["div", "p"].map((tag) => document.createElement(tag));
  place.className = "zoomable";
  how.className = "remark how";
  how.textContent = "Point to read values, drag to zoom in, and double-click to see all again.";
  source.after(place, how);
  Plotly.newPlot(place, traces(chart), layout(chart), { responsive: true, displayModeBar: false, showTips: false });
  if (chart.peaks) addPeaks(place, chart);
}
