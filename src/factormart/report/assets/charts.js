// One function for each shape of chart. Each turns a block's data into Plotly's traces and layout.
"use strict";

const UP = "#2563be", PALE = "#9bb8e3", GREY = "#aab3c0", DOWN = "#d96a1a", INK = "#1b2433", SOFT = "#5d6879", LINE = "#e9ecf1";
const COLORS = [UP, DOWN, "#1f9d78", "#c43d4f", "#7d5bc6", "#8a6240", "#dd7fbd", "#6b7686", "#b3a515", "#2fb4d0"];
const LOW_TO_HIGH = [DOWN, "#eeb184", GREY, PALE, UP];

// The page holds a translation of each message that a script passes to `tr`.
const TEXTS = JSON.parse(document.getElementById("texts").textContent);
const tr = (message, fields) => TEXTS[message].replace(/\{(\w+)\}/g, (_, name) => fields[name]);

// Plotly reads tags in any text that it draws.
const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const axis = (more) => ({ gridcolor: LINE, zerolinecolor: GREY, automargin: true, fixedrange: true, ticks: "", ...more });
// In figures, which need no translation.
const DATE_TICKS = [{ dtickrange: ["M12", null], value: "%Y" }, { dtickrange: ["M1", "M11"], value: "%Y-%m" }, { dtickrange: [null, "M1"], value: "%Y-%m-%d" }];
const longestLabel = () => (innerWidth > 860 ? 50 : 24);
// Labels stand on numbered places, so that a long one can be cut short and two can be alike.
const labelAxis = (labels, more) => axis({
  tickvals: labels.map((_, place) => place),
  ticktext: labels.map((label) => asText(label.length > longestLabel() ? `${label.slice(0, longestLabel() - 1)}…` : label)),
  showgrid: false, zeroline: false, ticklabelstandoff: 5, ...more,
});
const downwards = (labels) => labelAxis(labels, { range: [labels.length - 0.5, -0.5] });
const valueAxis = (data, more) => axis({ tickformat: data.percent ? ".2~%" : "", range: data.range, rangemode: data.fromZero ? "tozero" : "normal", ...more });
const hoverFormat = (data) => (data.percent ? ".2%" : ".3f");
const bySign = (values) => values.map((value) => (value < 0 ? DOWN : UP));

function bars(data, along, across) {
  return data.series.map(({ name, y }, order) => ({
    type: "bar", name: asText(name), orientation: along === "y" ? "h" : "v",
    [along]: data.x.map((_, place) => place), [across]: y, customdata: data.x.map(asText),
    marker: { color: data.series.length === 1 ? bySign(y) : [UP, GREY][order] },
    hovertemplate: `%{customdata}: %{${across}:${hoverFormat(data)}}<extra>%{fullData.name}</extra>`,
  }));
}

const SHAPES = {
  lines: (data) => [
    data.series.map(({ name, y }) => ({
      type: "scatter", mode: data.x.length > 1 ? "lines" : "markers", name: asText(name), x: data.x, y,
      line: { width: name === data.emphasis ? 2.4 : 1.5, color: name === data.emphasis ? INK : undefined },
      yhoverformat: hoverFormat(data),
    })),
    { xaxis: axis({ type: "date", hoverformat: "%Y-%m-%d", tickformatstops: DATE_TICKS, showgrid: false }), yaxis: valueAxis(data), hovermode: "x unified" },
  ],

  // Each line is the running sum of its values since `data.since`.
  cumulative(data) {
    const first = Math.max(0, data.x.findIndex((day) => day > (data.since ?? "")));
    const summed = (values, sum = 0) => values.slice(first).map((value) => (value === null ? null : (sum += value)));
    return SHAPES.lines({ ...data, x: data.x.slice(first), series: data.series.map(({ name, y }) => ({ name, y: summed(y) })) });
  },

  // The first series as bars (dots, when they are many), and its moving mean as a line.
  barsAndMean(data) {
    const [[each, mean], layout] = SHAPES.lines(data);
    const look = data.x.length > 300 ? { mode: "markers", marker: { color: PALE, size: 3 } } : { type: "bar", marker: { color: PALE } };
    return [[{ ...each, ...look }, { ...mean, line: { color: INK, width: 1.8 } }], layout];
  },

  bars: (data) => [bars(data, "y", "x"), { xaxis: valueAxis(data), yaxis: downwards(data.x), bargap: 0.3 }],

  columns: (data) => [bars(data, "x", "y"), { xaxis: labelAxis(data.x), yaxis: valueAxis(data), bargap: 0.3 }],

  // Points against a band about 1, whose edges are the second and third series.
  band(data) {
    const [value, lower, upper] = data.series.map(({ y }) => y), places = data.x.map((_, place) => place);
    const inside = (bias, place) => bias >= lower[place] && bias <= upper[place];
    return [
      [
        { type: "bar", orientation: "h", y: places, base: lower, x: upper.map((edge, place) => edge - lower[place]), marker: { color: "#dbe4f1" }, hoverinfo: "skip" },
        {
          type: "scatter", mode: "markers", y: places, x: value, customdata: data.x.map(asText),
          marker: { size: 9, color: value.map((bias, place) => (inside(bias, place) ? UP : DOWN)) },
          hovertemplate: "%{customdata}: %{x:.3f}<extra></extra>",
        },
      ],
      {
        xaxis: axis({ range: [Math.min(0.7, ...value, ...lower) - 0.05, Math.max(1.3, ...value, ...upper) + 0.05] }),
        yaxis: downwards(data.x), showlegend: false, bargap: 0,
      },
    ];
  },

  // A row for each series. With `data.dated` the values are shares over time, else correlations.
  heatmap(data, width) {
    const names = data.series.map(({ name }) => name);
    const trace = {
      type: "heatmap", z: data.series.map(({ y }) => y), zmax: 1, ygap: 2, showscale: false, hoverongaps: false,
      customdata: names.map((name) => data.x.map((x) => asText(`${name}, ${x}`))),
      hovertemplate: `%{customdata}: %{z:${data.dated ? ".0%" : ".2f"}}<extra></extra>`,
    };
    if (data.dated) {
      const colorbar = { tickformat: ".0%", thickness: 8, outlinewidth: 0, xpad: 2 };
      return [
        [{ ...trace, x: data.x, zmin: 0, colorscale: [[0, "#f4f6f9"], [0.7, "#bcd0ed"], [1, "#5588d0"]], showscale: true, colorbar }],
        { xaxis: axis({ type: "date", showgrid: false }), yaxis: downwards(names) },
      ];
    }
    return [
      [{ ...trace, zmin: -1, xgap: 2, colorscale: [[0, DOWN], [0.5, "#f8f8f8"], [1, UP]], texttemplate: width > 480 ? "%{z:.2f}" : "", textfont: { size: 11 } }],
      { xaxis: labelAxis(data.x, { tickangle: -40 }), yaxis: downwards(names) },
    ];
  },
};

function drawChart(element, data) {
  const width = element.clientWidth;
  const [traces, layout] = SHAPES[element.dataset.shape](data, width);
  const beside = width > 900;
  const legend = beside ? { x: 1.01, y: 1 } : { orientation: "h", x: 0, yref: "container", y: 0, yanchor: "bottom" };
  const legendRows = beside || traces.length < 4 ? 0 : Math.ceil(traces.length / Math.floor(width / 150));
  element.style.height = `${(data.height ?? 320) + 12 * legendRows}px`;
  return Plotly.react(element, traces, {
    font: { family: getComputedStyle(element).fontFamily, size: width < 480 ? 11 : 12, color: SOFT },
    height: element.clientHeight, width, margin: { l: 8, r: 8, t: 8, b: 24 }, colorway: data.ordered ? LOW_TO_HIGH : COLORS, legend,
    dragmode: false, hoverlabel: { namelength: -1 }, ...layout,
  }, { displayModeBar: false });
}
