// A card about one place: its values, its curve and its checks.

function renderCard({ cards, axes }, index) {
  const card = cards[index];
  return el("div", { class: "card" },
    el("h3", {}, card.title),
    card.status && el("span", { class: "status" }, card.status),
    card.text && el("p", { class: "remark" }, card.text),
    card.curve && renderCurve(card.curve, axes[card.curve.axis]),
    card.checks.map(([heading, checks]) => el("details", { class: "checks" },
      el("summary", {}, heading),
      el("table", {}, checks.map(([passed, asked, found]) =>
        el("tr", { class: { true: "passed", false: "failed" }[passed] },
          el("td", {}, { true: "✓", false: "✗" }[passed] ?? "?"), el("th", {}, asked), el("td", {}, found)))))),
    el("table", {}, card.rows.map(([label, value]) =>
      el("tr", {}, el("th", {}, label), el("td", {}, value)))),
  );
}

function renderCurve(curve, xs) {
  const [left, right, top, bottom] = [34, 312, 8, 142];
  const [first, last] = [xs[0], xs.at(-1)];
  const x = (value) => left + ((right - left) * Math.log(value / first)) / Math.log(last / first);
  const y = (value) => bottom - ((bottom - top) * value) / curve.top;
  const [mean, low, high] = curve.lines.map((steps) => {
    let level = 0;
    return steps.map((step, i) => `${x(xs[i]).toFixed(1)},${y((level += step) * curve.unit).toFixed(1)}`);
  });
  const within = (value) => value >= first && value <= last;
  const xTicks = [0.01, 0.1, 1, 10, 100].flatMap((decade) => [decade, 2 * decade, 5 * decade]);
  const decade = 10 ** Math.floor(Math.log10(curve.top / 5));
  const yStep = [1, 2, 5, 10].find((k) => curve.top / (k * decade) <= 5) * decade;
  const yTicks = Array.from({ length: Math.floor(curve.top / yStep) + 1 }, (_, i) => i * yStep);
  const upright = (value, kind) =>
    svg("line", { class: kind, x1: x(value), x2: x(value), y1: top, y2: bottom });
  return svg("svg", { class: "curve", viewBox: "0 0 320 174", role: "img", "aria-label": curve.labels[1] },
    xTicks.filter(within).map((tick) =>
      [upright(tick, "rule"), svg("text", { x: x(tick), y: bottom + 14 }, String(tick))]),
    yTicks.map((tick) => [
      svg("line", { class: "rule", x1: left, x2: right, y1: y(tick), y2: y(tick) }),
      svg("text", { class: "end", x: left - 4, y: y(tick) + 4 }, String(tick)),
    ]),
    svg("polygon", { class: "band", points: [...low, ...high.reverse()].join(" ") }),
    svg("polyline", { class: "mean", points: mean.join(" ") }),
    curve.marks.map((mark, i) => within(mark) && upright(mark, i ? "peak other" : "peak")),
    svg("text", { x: (left + right) / 2, y: 171 }, curve.labels[0]),
    svg("text", { transform: `translate(10 ${(top + bottom) / 2}) rotate(-90)` }, curve.labels[1]),
  );
}
