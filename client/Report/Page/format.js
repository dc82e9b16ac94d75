// The data, and how its values are shown. Exact times are BigInt ticks from data.origin; doubles only place things.
const data = JSON.parse(document.getElementById("data").textContent);
const origin = BigInt(data.origin);
const ticksPerUnit = 10 ** data.decimals;

const palette = data.palette;
const colourOf = run => palette[data.runs.indexOf(run) % palette.length];
const byId = id => document.getElementById(id);

// Every piece of the page is built here, from text nodes, so a name is never read as markup.
function element(tag, attributes = {}, children = [], namespace = "http://www.w3.org/1999/xhtml") {
  const made = document.createElementNS(namespace, tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  [children].flat().forEach(child => made.append(child));
  return made;
}

const formatCount = count => count.toLocaleString("en-US");
const counted = (count, noun) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
const formatTick = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 5 }).format;

function formatDecimal(ticks, grouped) {
  const size = ticks < 0n ? -ticks : ticks;
  const scale = 10n ** BigInt(data.decimals);
  const fraction = (size % scale).toString().padStart(data.decimals, "0").replace(/0+$/, "");
  return (ticks < 0n ? "-" : "") + (grouped ? formatCount(size / scale) : size / scale) + (fraction && `.${fraction}`);
}

const withUnit = text => data.unit ? `${text} ${data.unit}` : text;
const formatLength = ticks => withUnit(formatDecimal(BigInt(ticks), true));
const formatDelta = run => data.isStatic ? "all time" : formatLength(run.delta);
const labelOf = run => `Δ = ${formatDelta(run)}`;

function formatInstant(offset) {
  const ticks = origin + BigInt(offset);
  if (!data.ticksPerSecond) {
    return formatDecimal(ticks, false);
  }

  const perSecond = BigInt(data.ticksPerSecond);
  const rest = ((ticks % perSecond) + perSecond) % perSecond;
  const date = new Date(Number((ticks - rest) / perSecond) * 1000);
  const fraction = (perSecond + rest).toString().slice(1).replace(/0+$/, "");
  return isNaN(date)
    ? formatDecimal(ticks, false)
    : date.toISOString().slice(0, -5).replace("T", " ") + (fraction && `.${fraction}`);
}

// Round instants between two offsets, about as many as asked for, as offsets with their labels.
function timeTicks(from, to, wanted) {
  const perSecond = Number(data.ticksPerSecond ?? 0);
  const calendarSteps = [1, 2, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200]
    .concat([1, 2, 7, 14, 30, 90, 180, 365, 730, 1825, 3650].map(days => days * 86400));
  const least = Math.max(1, (to - from) / wanted);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = (perSecond && least > perSecond && calendarSteps.map(seconds => seconds * perSecond).find(size => size >= least))
    || [1, 2, 5, 10].map(factor => factor * power).find(size => size >= least);

  const exactStep = BigInt(step);
  const start = BigInt(Math.ceil(from));
  const ticks = [];
  for (let at = start + (((-origin - start) % exactStep) + exactStep) % exactStep; at <= to; at += exactStep) {
    const [day, time] = formatInstant(at).split(" ");
    const lines = !time || step >= 86400 * perSecond ? [day] : [step >= 60 * perSecond ? time.slice(0, 5) : time, day];
    ticks.push({ at: Number(at), lines });
  }

  // A date is written under the first time of its day only.
  return ticks.map(({ at, lines }, i) => ({ at, lines: lines[1] === ticks[i - 1]?.lines[1] ? [lines[0]] : lines }));
}

const swatch = run => element("span", { class: "swatch", style: `background: ${colourOf(run)}` });

// One button for each Δ. Returns a function that presses the button of a run.
function offerDeltas(container, runs, onChosen) {
  const buttons = runs.map(run => element("button", { type: "button" }, [swatch(run), labelOf(run)]));
  const press = run => {
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", runs[i] === run));
    onChosen(run);
  };
  buttons.forEach((button, i) => button.addEventListener("click", () => press(runs[i])));
  container.append(...buttons);
  return press;
}
