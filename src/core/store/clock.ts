// A hybrid logical clock, written so that text order is time order: 2026-03-01T09:30:00.000Z/0000.
// The year stops at 8999 so that every valid clock has a successor.
const CLOCK_PATTERN = /^[1-8]\d{3}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z\/\d{4}$/;

const LAST_COUNT = 9999;

function format(time: number, count: number): string {
  return `${new Date(time).toISOString()}/${String(count).padStart(4, '0')}`;
}

export function isClock(value: unknown): value is string {
  return typeof value === 'string' && CLOCK_PATTERN.test(value) && !Number.isNaN(Date.parse(value.slice(0, 24)));
}

/** Later than every clock seen so far, even on a machine whose own time is behind. */
export function nextClock(latestSeen: string, now: number): string {
  const wall = format(now, 0);
  if (wall > latestSeen) return wall;
  const [time, count] = [Date.parse(latestSeen.slice(0, 24)), Number(latestSeen.slice(25))];
  return count < LAST_COUNT ? format(time, count + 1) : format(time + 1, 0);
}
