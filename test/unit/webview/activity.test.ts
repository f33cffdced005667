import { expect, test } from 'vitest';
import { groupActivity } from '../../../webview-ui/pulse/activity';

test('idle days are filled in, over at least a week', () => {
  const { bars } = groupActivity([
    { date: '2026-03-08', count: 2 },
    { date: '2026-03-10', count: 5 },
  ]);
  expect(bars.map(({ value }) => value)).toEqual([0, 0, 0, 0, 2, 0, 5]);
});

test.each([
  ['2026-03-01', 'day'],
  ['2025-10-01', 'week'],
  ['2024-01-15', 'month'],
  ['2001-06-01', 'year'],
])('history from %s is grouped by %s, and nothing is lost', (date, unit) => {
  const activity = groupActivity([
    { date, count: 3 },
    { date: '2026-03-10', count: 4 },
  ]);
  expect(activity.unit).toBe(unit);
  expect(activity.bars.length).toBeLessThanOrEqual(46);
  expect([activity.bars[0].value, activity.bars.at(-1).value]).toEqual([3, 4]);
});
