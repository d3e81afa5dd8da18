// The arithmetic of a chart: ticks, thinning, and reading a series at a moment.

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const TIME_STEPS = [
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14, 30, 91, 365].map((count) => count * DAY),
];

/** Round values that enclose the range. */
export function valueTicks(lowest, highest) {
  const rough = (highest - lowest || Math.abs(highest) || 1) / 5;
  const magnitude = 10 ** Math.floor(Math.log10(rough));
  const step = magnitude * [1, 2, 2.5, 5, 10].find((factor) => factor * magnitude >= rough);
  const first = Math.floor(lowest / step);
  const last = Math.max(Math.ceil(highest / step), first + 1);
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}

/** At most `most` round local times, each with its label. */
export function timeTicks(start, end, most, format) {
  const rough = (end - start) / most;
  const step = TIME_STEPS.find((each) => each >= rough) ?? Math.ceil(rough / DAY) * DAY;
  const ticks = [];
  for (let local = Math.ceil((start + format.offset(start)) / step) * step; ; local += step) {
    const at = format.fromLocal(local);
    if (at > end) return ticks;
    const options = local % DAY ? { timeStyle: "short" } : { day: "numeric", month: "short" };
    ticks.push({ at, label: format.date(at, options), isDay: local % DAY === 0 });
  }
}

/** A series is [time, value] in order; a value holds until the next, and null is a gap. */
export function valueAt(points, moment) {
  return points.findLast(([at]) => at <= moment)?.[1] ?? null;
}

/** Keeps each pixel's first, last and extreme points and a gap, so that no spike is lost. */
export function thin(points, msPerPixel) {
  const kept = [];
  for (let first = 0, next = 0; first < points.length; first = next) {
    const pixel = Math.floor(points[first][0] / msPerPixel);
    let [low, high, gap] = [first, first, first];
    for (; next < points.length && Math.floor(points[next][0] / msPerPixel) === pixel; next++) {
      const value = points[next][1];
      if (value === null) gap = next;
      else if (points[low][1] === null || value < points[low][1]) low = next;
      if (value !== null && (points[high][1] === null || value > points[high][1])) high = next;
    }
    const indices = [...new Set([first, low, high, gap, next - 1])].sort((a, b) => a - b);
    kept.push(...indices.map((index) => points[index]));
  }
  return kept;
}

/** The stretches between gaps, each as [from, to, value, base] steps inside the window. */
export function stretches(points, start, end) {
  const found = [[]];
  points.forEach(([at, value, base = 0], index) => {
    const [from, to] = [Math.max(at, start), Math.min(points[index + 1]?.[0] ?? end, end)];
    if (value === null) found.push([]);
    else if (to >= from) found.at(-1).push([from, to, value, base]);
  });
  return found.filter((stretch) => stretch.length);
}

/** Series on the same times, piled up from zero: positive values upwards, negative downwards. */
export function pile(series) {
  return [1, -1].flatMap((sign) => {
    const reached = [];
    return series.map((each) => ({
      ...each,
      points: each.points.map(([at, value], index) => {
        const base = reached[index] ?? 0;
        reached[index] = base + sign * Math.max(sign * (value ?? 0), 0);
        return [at, reached[index], base];
      }),
    }));
  });
}
