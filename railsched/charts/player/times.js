// Times written as the user's file had them. Nothing here depends on the browser's time zone.
// A `form` is a TimeForm: { kind, pattern, offsets }.

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
const two = (number) => String(number).padStart(2, "0");
const numberText = (value) => (value + 0).toLocaleString("en", { maximumFractionDigits: 6 }).replace("-", "−");
const offsetAt = (form, time) => (form.offsets.findLast(([from]) => from <= time) ?? form.offsets[0] ?? [0, 0])[1];
const isWeekly = (form) => form.kind === "clock" && form.pattern.startsWith("%a");

function written(pattern, form, time) {
  // Days count from a Thursday, 1 January 1970, but a week's from its Monday.
  const minutes = Math.round(time + offsetAt(form, time)) + (isWeekly(form) ? 4 * 1440 : 0);
  const date = new Date(minutes * 60000), hour = date.getUTCHours();
  const month = MONTHS[date.getUTCMonth()], weekday = WEEKDAYS[(date.getUTCDay() + 6) % 7];
  const parts = {
    Y: date.getUTCFullYear(), y: two(date.getUTCFullYear() % 100), m: two(date.getUTCMonth() + 1),
    d: two(date.getUTCDate()), b: month.slice(0, 3), B: month, a: weekday.slice(0, 3), A: weekday,
    H: two(hour), I: two(hour % 12 || 12), M: two(date.getUTCMinutes()), p: hour < 12 ? "AM" : "PM",
  };
  return pattern.replace(/%(.)/g, (_, key) => parts[key]);
}

function patterns(form) {
  const pattern = form.pattern.replace(":%S", ""), cut = pattern.search(/%[HIM]/);
  return [pattern.slice(0, cut).replace(/[ T,]+$/, ""), pattern.slice(cut)];
}

// The date or weekday, if the form has any. Where the clocks change, with the offset in force.
function dayText(form, time) {
  if (form.kind === "number" || (form.kind === "clock" && !isWeekly(form))) return "";
  const day = written(patterns(form)[0], form, time), offset = offsetAt(form, time), size = Math.abs(offset);
  const changes = form.offsets.some(([, other]) => other !== offset);
  return changes ? `${day} ${offset < 0 ? "-" : "+"}${two(Math.floor(size / 60))}:${two(size % 60)}` : day;
}

function timeText(form, time, withDate = true) {
  if (form.kind === "number") return numberText(time);
  const [day, clock] = patterns(form), minutes = Math.round(time);
  if (form.kind !== "clock" || isWeekly(form)) return written(withDate ? `${day} ${clock}` : clock, form, time);
  if (clock.includes("%p") && minutes >= 0 && minutes < 1440) return written(clock, form, time);
  return `${minutes < 0 ? "-" : ""}${two(Math.floor(Math.abs(minutes) / 60))}:${two(Math.abs(minutes) % 60)}`;
}

// The smallest round step that is at least `least`.
function tickStep(least, form) {
  const power = 10 ** Math.floor(Math.log10(least));
  const steps = form.kind === "number"
    ? [1, 2, 5, 10].map((digit) => digit * power)
    : [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, Math.ceil(least / 1440) * 1440];
  return steps.find((step) => step >= least);
}

// At most about `count` ticks, round by the clock on the wall on either side of a clock change.
function tickValues(low, high, count, form = { kind: "number", offsets: [] }) {
  const step = tickStep((high - low) / Math.max(count, 1), form), ticks = [];
  for (const offset of new Set([0, ...form.offsets.map(([, one]) => one)])) {
    for (let i = Math.ceil((low + offset) / step); i * step - offset <= high; i++) {
      if (offsetAt(form, i * step - offset) === offset) ticks.push(i * step - offset);
    }
  }
  return ticks.sort((a, b) => a - b).filter((tick, i) => !i || tick - ticks[i - 1] > step * 0.6);
}
