// Draws the charts that are on show, and wires the drop-down lists, period buttons and sortable tables.
"use strict";

const PERIODS = { "3M": 3, "1Y": 12, "3Y": 36, All: null };
const PERIOD_NAMES = { "3M": tr("3M"), "1Y": tr("1Y"), "3Y": tr("3Y"), All: tr("All") };
const chartData = new Map(
  [...document.querySelectorAll(".chart")].map((chart) => [chart, JSON.parse(chart.nextElementSibling.textContent)]),
);

function monthsBefore(day, months) {
  const date = new Date(day);
  date.setUTCMonth(date.getUTCMonth() - months);
  return date.toISOString().slice(0, 10);
}

function addPeriodButtons(chart, data) {
  const group = Object.assign(document.createElement("div"), { className: "periods" });
  const choose = (name) => {
    data.since = PERIODS[name] && monthsBefore(data.x.at(-1), PERIODS[name]);
    for (const button of group.children) button.setAttribute("aria-pressed", button.value === name);
  };
  for (const name of Object.keys(PERIODS)) {
    const onclick = () => { choose(name); drawChart(chart, data); };
    group.append(Object.assign(document.createElement("button"), { textContent: PERIOD_NAMES[name], value: name, onclick }));
  }
  choose(data.period);
  chart.before(group);
}

function sortRows(heading) {
  const body = heading.closest("table").tBodies[0], isNumber = heading.classList.contains("n");
  const descends = heading.ariaSort ? heading.ariaSort === "ascending" : isNumber;
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descends ? "descending" : "ascending");
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const number = (row) => parseFloat(text(row).replace("−", "-").replaceAll(",", ""));
  const compare = (a, b) => (isNumber ? number(a) - number(b) : text(a).localeCompare(text(b), "zh"));
  const isMissing = (row) => isNumber && Number.isNaN(number(row));
  body.append(...[...body.rows].sort((a, b) => isMissing(a) - isMissing(b) || (descends ? compare(b, a) : compare(a, b))));
}

// A chart is drawn when it gets a width: at the start, when its option is chosen, and when the window changes.
const drawnWidths = new Map();
const widths = new ResizeObserver((entries) => {
  for (const { target: chart, contentRect: { width } } of entries) {
    if (width && width !== drawnWidths.get(chart)) {
      drawnWidths.set(chart, width);
      setTimeout(() => chart.clientWidth ? drawChart(chart, chartData.get(chart)) : drawnWidths.delete(chart));
    }
  }
});
for (const [chart, data] of chartData) {
  if (data.period) addPeriodButtons(chart, data);
  widths.observe(chart);
}

for (const choice of document.querySelectorAll(".choice")) {
  const select = choice.querySelector("select"), options = choice.querySelectorAll(":scope > .grid");
  select.autocomplete = "off";
  select.onchange = () => options.forEach((option, place) => { option.hidden = place !== select.selectedIndex; });
}
for (const button of document.querySelectorAll("th button")) button.onclick = () => sortRows(button.parentElement);
if (document.getElementById("search")) startSearch();
