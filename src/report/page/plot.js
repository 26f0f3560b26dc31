// Line plots in SVG. Users' names only ever become text nodes.

const PALETTE = [
  "#1f5fb0",
  "#d9822b",
  "#1b8a5a",
  "#b3261e",
  "#7b52ab",
  "#8c6239",
  "#d65fa6",
  "#5b6575",
  "#9a9a1e",
  "#1a9fb5",
  "#0d2f5c",
  "#7fbf7f",
];

function append(parent, tag, attributes = {}, text = "") {
  const inDrawing = tag === "svg" || parent instanceof SVGElement;
  const child = inDrawing ? document.createElementNS("http://www.w3.org/2000/svg", tag) :
                            document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
  child.textContent = text;
  return parent.appendChild(child);
}

function short(value, digits = 3) {
  if (value === null) return "–";
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  return size === 0 || (size >= 1e-3 && size < 1e5) ? String(rounded) : rounded.toExponential();
}

// From round number to round number, always with zero among them.
function axis(values, first, last) {
  const low = values.reduce((a, b) => Math.min(a, b), 0);
  const high = values.reduce((a, b) => Math.max(a, b), 0) || (low ? 0 : 1);
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= 6);
  const from = Math.floor(low / step + 0.01), to = Math.ceil(high / step - 0.01);
  return {
    ticks: Array.from({length: to - from + 1}, (_, i) => (from + i) * step),
    place: (value) => first + ((last - first) * (value / step - from)) / (to - from),
  };
}

function plot(parent, title, times, curves) {
  if (curves.length === 0 || times.length === 0) return;
  const [left, right, top, bottom] = [58, 505, 8, 210];
  const figure = append(parent, "figure");
  append(figure, "figcaption", {}, title);
  const svg = append(figure, "svg", {viewBox: "0 0 530 232", role: "img", "aria-label": title});
  const x = axis(times, left, right),
        y = axis(curves.flatMap((curve) => curve.values), bottom, top);
  for (const tick of x.ticks) {
    append(svg, "line", {class: "rule", x1: x.place(tick), x2: x.place(tick), y1: top, y2: bottom});
    append(svg, "text", {x: x.place(tick), y: bottom + 16, "text-anchor": "middle"}, short(tick));
  }
  for (const tick of y.ticks) {
    append(svg, "line", {class: "rule", x1: left, x2: right, y1: y.place(tick), y2: y.place(tick)});
    append(svg, "text", {x: left - 6, y: y.place(tick) + 4, "text-anchor": "end"}, short(tick));
  }
  const key = append(figure, "div", {class: "key"});
  const labels = curves.map(({name, values}, index) => {
    const colour = PALETTE[index % PALETTE.length];
    const points = values.flatMap(
        (value, i) => (value === null ? [] : `${x.place(times[i])},${y.place(value)}`));
    if (points.length) append(svg, "path", {d: `M${points.join("L")}`, stroke: colour});
    return append(key, "span", {style: `border-color: ${colour}`}, name);
  });

  const cursor = append(svg, "line", {class: "cursor", y1: top, y2: bottom, visibility: "hidden"});
  const show = (row) => {
    cursor.setAttribute("visibility", row === null ? "hidden" : "visible");
    cursor.setAttribute("transform", `translate(${x.place(times[row ?? 0])})`);
    figure.firstChild.textContent =
        row === null ? title : `${title} at time ${short(times[row], 4)}`;
    curves.forEach(({name, values}, i) => {
      labels[i].textContent = row === null ? name : `${name} ${short(values[row])}`;
    });
  };
  svg.addEventListener("pointerleave", () => show(null));
  svg.addEventListener("pointermove", (event) => {
    const at =
        new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const row = times.findIndex((time) => x.place(time) >= at.x);
    show(row < 0 ? times.length - 1 : row);
  });
}
