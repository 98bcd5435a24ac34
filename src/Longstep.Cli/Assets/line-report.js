
const { x } = data;
const MISSING = 65535;

function decode(curve) {
  if (!curve) return x.map(() => NaN);
  const [least, most, base64] = curve, bytes = atob(base64);
  return x.map((_, i) => {
    const level = bytes.charCodeAt(2 * i) + 256 * bytes.charCodeAt(2 * i + 1);
    const way = level / (MISSING - 1);
    return level === MISSING ? NaN : least === most ? least : least * (1 - way) + most * way;
  });
}

const xRange = rangeOf([x]);
const fields = data.variables.map((name, v) => {
  const values = data.frames.map(frame => decode(frame.values[v])), errors = data.frames.map(frame => decode(frame.errors[v]));
  const exact = values.map((curve, f) => curve.map((value, i) => value - errors[f][i]));
  return { name, values, errors, exact, hasExact: data.frames.some(frame => frame.errors[v]), color: COLORS[0] };
});
const viscosity = { name: "artificial viscosity", values: data.frames.map(frame => decode(frame.viscosity[0])), color: COLORS[1] };
const hasViscosity = viscosity.values.some(curve => curve.some(value => value > 0));
if (hasViscosity) fields.push(viscosity);

function gradient(...stops) {
  return share => {
    const place = Math.min(Math.max(share, 0), 1) * (stops.length - 1), i = Math.min(Math.floor(place), stops.length - 2);
    return stops[i].map((channel, c) => Math.round(channel + (place - i) * (stops[i + 1][c] - channel)));
  };
}

// The index i with points[i] <= at, and how far at lies toward the next point.
function bracket(points, at) {
  const next = points.findIndex(point => point > at);
  return next <= 0 ? [next === 0 ? 0 : points.length - 1, 0] : [next - 1, (at - points[next - 1]) / (points[next] - points[next - 1])];
}

function nearestFrame(time) {
  const [frame, share] = bracket(times, time);
  return frame + Math.round(share);
}

function paintMap(curves, range, colorAt) {
  const width = 600, height = 300, canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pixels = new ImageData(width, height);
  const columns = Array.from({ length: width }, (_, i) => bracket(x, xRange[0] + (i + 0.5) / width * (xRange[1] - xRange[0])));
  const palette = Array.from({ length: 256 }, (_, i) => [...colorAt(i / 255), 255]);
  for (let row = 0; row < height; row++) {
    const curve = curves[nearestFrame(timeRange[1] - (row + 0.5) / height * (timeRange[1] - timeRange[0]))];
    columns.forEach(([i, share], column) => {
      const value = share ? curve[i] + share * (curve[i + 1] - curve[i]) : curve[i];
      pixels.data.set(palette[Math.round(255 * (value - range[0]) / (range[1] - range[0]))] ?? palette[0], 4 * (row * width + column));
    });
  }
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  return canvas;
}

function solutionView(field) {
  const chart = new Chart(byId("solution"), field.name);
  const wholeRun = { values: rangeOf([...field.values, ...field.exact ?? []], 0.05), errors: rangeOf(field.errors ?? [], 0.05) };
  return frame => {
    const kind = field.hasExact && byId("show-error").checked ? "errors" : "values", curve = field[kind][frame];
    const exact = kind === "values" && field.exact?.[frame].some(Number.isFinite) ? field.exact[frame] : null;
    const range = byId("fit").checked ? rangeOf([curve, exact ?? []], 0.05) : wholeRun[kind];
    chart.axes("x", xRange, range, kind === "errors" ? `${field.name} − ${data.standard}` : field.name);
    if (exact) {
      chart.line(x, exact, "#b8bec6", 4);
      chart.legend([{ label: "computed", color: field.color }, { label: data.standard, color: "#b8bec6" }]);
    }
    chart.line(x, curve, field.color, 1.5);
  };
}

function mapView(field) {
  const chart = new Chart(byId("maps"), field.name), range = rangeOf(field.values);
  const colorAt = field === viscosity
    ? gradient([255, 255, 255], [245, 160, 70], [200, 60, 10], [80, 10, 0])
    : gradient([25, 25, 90], [30, 105, 165], [55, 175, 150], [250, 232, 120]);
  const picture = paintMap(field.values, range, colorAt);
  chart.canvas.addEventListener("click", event => seek(nearestFrame(chart.fromY(event.offsetY))));
  return frame => {
    chart.axes("x (across) and t (up)", xRange, timeRange);
    chart.image(picture, range, colorAt);
    chart.line(xRange, [times[frame], times[frame]], "#e0207a", 1.5);
  };
}

byId("error-choice").hidden = !data.isAtNodes || !fields.some(field => field.hasExact);
byId("reduced").hidden = data.isAtNodes;
byId("no-viscosity").hidden = hasViscosity;
start([...fields.map(solutionView), ...fields.map(mapView)]);
