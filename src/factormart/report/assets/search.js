// The stock search. Names reach the page as text nodes only.
"use strict";

function startSearch() {
  const MAX_MATCHES = innerWidth > 860 ? 10 : 4, FULL_BAR = 3;
  const byId = (id) => document.getElementById(id);
  const make = (tag, className, ...content) => {
    const element = Object.assign(document.createElement(tag), { className });
    element.append(...content);
    return element;
  };
  // Chinese names come with full-width letters and spaces: 万  科Ａ.
  const folded = (text) => text.normalize("NFKC").toLowerCase().replace(/\s/g, "");
  const compact = new Intl.NumberFormat(document.documentElement.lang, { notation: "compact", maximumSignificantDigits: 3 });
  const signed = (value) => (value === null ? "–" : (value < 0 ? "−" : "+") + Math.abs(value).toFixed(2));

  const data = JSON.parse(byId("stocks-data").textContent);
  const stocks = data.stocks.map(([id, name, industry, inUniverse, isTrading, cap, risk, values, filled]) => (
    { id, name, industry, inUniverse, isTrading, cap, risk, values, filled }
  ));

  function styleRow(stock, style, place) {
    const value = stock.values[place];
    const peers = stocks.filter((other) => other.inUniverse && other.values[place] !== null);
    const industry = peers.filter((other) => other.industry === stock.industry).map((other) => other.values[place]);
    const below = peers.filter((other) => other.values[place] < value).length;
    const bar = make("i", ""), length = 50 * Math.min(Math.abs(value ?? 0) / FULL_BAR, 1);
    bar.style.cssText = `width: ${length}%; margin-left: ${value < 0 ? 50 - length : 50}%; background: ${value < 0 ? DOWN : UP}`;
    return make(
      "tr", "",
      make("td", "", style, stock.filled.includes(place) ? " *" : ""),
      make("td", "n", signed(value)),
      make("td", "bar", bar),
      make("td", "n minor", value === null || !peers.length ? "–" : Math.round((100 * below) / peers.length)),
      make("td", "n", signed(industry.length ? industry.reduce((sum, one) => sum + one) / industry.length : null)),
    );
  }

  function show(stock, button) {
    for (const other of byId("matches").querySelectorAll("button")) other.setAttribute("aria-pressed", other === button);
    byId("stock-name").textContent = `${stock.id} ${stock.name}`;
    byId("stock-facts").textContent = [
      stock.industry,
      stock.cap !== null && tr("market cap {cap}", { cap: compact.format(stock.cap) }),
      stock.risk !== null && tr("specific risk {risk}% a year", { risk: (100 * stock.risk).toFixed(1) }),
      !stock.isTrading && tr("suspended"),
      !stock.inUniverse && tr("outside the estimation universe"),
    ].filter(Boolean).join(" · ");
    byId("stock-styles").replaceChildren(...data.styles.map((style, place) => styleRow(stock, style, place)));
  }

  function search() {
    const wanted = folded(byId("search").value);
    const isExact = (stock) => [stock.id, stock.name].some((text) => folded(text) === wanted && wanted);
    const matches = stocks
      .filter((stock) => [stock.id, stock.name, stock.industry].some((text) => folded(text).includes(wanted)))
      .sort((a, b) => isExact(b) - isExact(a));
    const buttons = matches.slice(0, MAX_MATCHES).map((stock) => {
      const button = make("button", "", make("b", "", stock.id), make("span", "", stock.name), make("small", "", stock.industry));
      button.onclick = () => show(stock, button);
      return button;
    });
    byId("matches").replaceChildren(...buttons.map((button) => make("li", "", button)));
    byId("match-count").textContent = matches.length
      ? tr("{shown} of {count} on {day}, largest first.", { shown: buttons.length, count: matches.length.toLocaleString("en"), day: data.day })
      : tr("No stock with exposures on {day} matches.", { day: data.day });
    byId("stock").hidden = !matches.length;
    buttons[0]?.click();
  }

  byId("search").oninput = search;
  search();
}
