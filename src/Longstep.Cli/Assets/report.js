
// What the reports of all dimensions share: the histories and the player. A view is a function that draws a frame.
const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent), { times } = data;
const timeRange = times.at(-1) > 0 ? rangeOf([[0, times.at(-1)]]) : [0, 1];

function historyView(parent, title, time, series, { fromZero = false, hasLegend = false, skipped = 0 } = {}) {
  const counted = series.map(({ y }) => y.filter((_, i) => time[i] >= skipped * times.at(-1)));
  const chart = new Chart(byId(parent), title), range = rangeOf([...counted, fromZero ? [0] : []], 0.08);
  if (fromZero) range[0] = 0;
  return frame => {
    chart.axes("t", timeRange, range);
    if (hasLegend) chart.legend(series.map(({ label }, i) => ({ label, color: COLORS[i] })));
    chart.clip();
    chart.line([times[frame], times[frame]], range, "#e0207a", 1);
    series.forEach(({ y }, i) => {
      chart.line(time, y, COLORS[i], 1.5);
      if (y.length <= 50) chart.dots(time, y, COLORS[i]);
    });
  };
}

function historyViews() {
  const hasProbes = data.probes[0].length > 0;
  byId("probe-section").hidden = !hasProbes;
  byId("integral-section").hidden = data.integrals.length === 0;
  byId("force-section").hidden = data.forces.length === 0;
  return [
    ...data.forces.map(series => historyView("forces", series.label, data.time, [series], { skipped: 0.1 })),
    ...data.integrals.map(series => historyView("integrals", series.label, data.time, [series])),
    ...hasProbes ? data.probes.map((series, v) => historyView("probes", data.variables[v], data.time, series, { hasLegend: true })) : [],
    historyView("steps", "step length", data.stepEnd, [{ y: data.step }], { fromZero: true }),
    historyView("steps", "CFL number", data.stepEnd, [{ y: data.cfl }], { fromZero: true }),
    ...data.totals.map(series => historyView("totals", series.label, data.time, [series])),
  ];
}

const slider = byId("slider"), last = times.length - 1;
let player = null, views = [];

function draw() {
  const frame = slider.valueAsNumber;
  byId("clock").textContent = `t = ${formatNumber(times[frame])}`;
  slider.setAttribute("aria-valuetext", byId("clock").textContent);
  views.forEach(view => view(frame));
}

function seek(frame) {
  slider.value = frame;
  draw();
}

function pause() {
  clearInterval(player);
  player = null;
  byId("play").textContent = "Play";
}

function play() {
  if (slider.valueAsNumber === last) seek(0);
  byId("play").textContent = "Pause";
  player = setInterval(() => slider.valueAsNumber < last ? seek(slider.valueAsNumber + 1) : pause(), Math.min(400, 5000 / times.length));
}

function start(solutionViews) {
  views = [...solutionViews, ...historyViews()];
  byId("play").addEventListener("click", () => player ? pause() : play());
  byId("controls").addEventListener("input", draw);
  window.addEventListener("resize", draw);
  slider.max = last;
  seek(last);
}
