// The charts, all drawn by uPlot.
const chartHeight = 340;
const axisStyle = {
  stroke: "#5b6675",
  font: "13px system-ui, sans-serif",
  labelFont: "600 14px system-ui, sans-serif",
  grid: { stroke: "#edf0f4", width: 1 },
  ticks: { show: false },
  values: (_, splits) => splits.map(value => value === null ? "" : formatTick(value)),
};

// A logarithmic axis from one round value to another, labelled at powers of ten or, if it is short, at 1, 2 and 5.
function logarithmic(label) {
  const roundValues = (min, max, factors) => {
    const powers = Array.from({ length: Math.ceil(Math.log10(max / min)) + 2 }, (_, i) => Math.floor(Math.log10(min)) + i);
    return powers.flatMap(power => factors.map(factor => Number(`${factor}e${power}`)))
      .filter(value => value >= min && value <= max);
  };
  const factorsFor = ratio => ratio < 15 ? [1, 2, 3, 4, 5, 6, 7, 8, 9] : ratio < 500 ? [1, 2, 5] : [1];
  return {
    scale: { time: false, distr: 3, range: (_, min, max) => min ? [min / 1.15, max * 1.15] : [1, 10] },
    axis: { label, splits: (_, __, min, max) => roundValues(min, max, factorsFor(max / min)), filter: (_, splits) => splits },
  };
}

const linear = label => ({ scale: { time: false }, axis: { label } });
const fromZero = label => ({ scale: { range: (_, __, max) => [0, (max || 1) * 1.05] }, axis: { label } });

// Each curve is { label, colour, xs, ys } and may add uPlot's series options under `style`.
function plot(container, x, y, curves, formatX = formatCount) {
  container.chart?.destroy();
  container.chart = new uPlot({
    width: container.clientWidth,
    height: chartHeight,
    padding: [10, 28, 0, 0],
    scales: { x: x.scale, y: y.scale },
    axes: [{ ...axisStyle, size: 32, ...x.axis }, { ...axisStyle, size: 62, ...y.axis }],
    cursor: { y: false },
    series: [
      { label: " ", value: (_, value) => value === null ? "" : formatX(value) },
      ...curves.map(curve => ({
        label: curve.label,
        stroke: curve.colour,
        width: 2,
        spanGaps: true,
        points: { show: curve.xs.length < 24, size: 6, fill: curve.colour },
        value: (_, value) => value === null || value === undefined ? "" : formatCount(value),
        ...curve.style,
      })),
    ],
    legend: { markers: { width: 0, fill: (_, series) => curves[series - 1]?.colour } },
  }, uPlot.join(curves.map(curve => [curve.xs, curve.ys])), container);
  container.observer ??= new ResizeObserver(() => container.chart.setSize({ width: container.clientWidth, height: chartHeight }));
  container.observer.observe(container);
}

const columnsOf = (points, x, y) => ({ xs: points.map(x), ys: points.map(y) });
const curveOf = (run, columns, style) => ({ label: labelOf(run), colour: colourOf(run), ...columns, style });

function plotDistributions() {
  const sizes = data.runs.map(run => curveOf(run, columnsOf(run.sizes, point => point[0], point => point[1])));
  plot(byId("sizes"), logarithmic("Size (nodes)"), logarithmic("Cliques at least this large"), sizes);

  const lasting = run => run.durations.filter(point => point[0] > 0);
  const stairs = { paths: uPlot.paths.stepped({ align: -1 }) };
  const durations =
    data.runs.map(run => curveOf(run, columnsOf(lasting(run), point => point[0] / ticksPerUnit, point => point[1]), stairs));
  const duration = logarithmic(data.unit ? `Duration (${data.unit})` : "Duration");
  plot(byId("durations"), duration, logarithmic("Cliques at least this long"), durations);
  if (data.runs.some(run => lasting(run).length < run.durations.length)) {
    byId("instants").textContent = "Cliques that last one instant have no place on a logarithmic axis.";
  }
}

function plotTimeline() {
  const step = Number(data.step);
  const curves = data.runs.map(run => curveOf(
    run, columnsOf(run.activity, (_, bin) => bin * step, count => count), { width: 1.5, fill: `${colourOf(run)}10` }));
  let ticks = [];
  const time = linear(data.zone ? `Time (${data.zone})` : "Time");
  time.axis.size = data.ticksPerSecond ? 48 : 32;
  time.axis.splits = (chart, _, min, max) => (ticks = timeTicks(min, max, chart.width / 110)).map(tick => tick.at);
  time.axis.values = () => ticks.map(tick => tick.lines.join("\n"));
  plot(byId("timeline"), time, fromZero("Cliques"), curves, at => formatInstant(Math.round(at)));
  byId("step").textContent = formatLength(data.step);
}

function plotDiscovery(run) {
  const curves = value => run.searches.map(search => ({
    label: search.depthFirst ? "Depth first (stack)" : "Breadth first (queue)",
    colour: search.depthFirst ? palette[0] : palette[3],
    ...columnsOf([[0, 0, 0], ...search.curve], point => point[0], value),
  }));
  plot(byId("found"), linear("Iterations"), fromZero("Maximal cliques found"), curves(point => point[1]));
  plot(byId("largest"), linear("Iterations"), fromZero("Largest size × duration"), curves(point => point[2] / ticksPerUnit));
}
