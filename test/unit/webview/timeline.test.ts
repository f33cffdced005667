import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DAY, HOUR } from '../../../webview-ui/format';
import { chaptersIn, threadsOf } from '../../../webview-ui/timeline/chapters';
import { spanOf, ticks, timeScale, windowOf } from '../../../webview-ui/timeline/scale';

const START = new Date(2026, 0, 5, 9).getTime();
const burst = (start, length) => Array.from({ length }, (_, index) => start + index * 60_000);

describe('the time scale', () => {
  test('gives its room to the bursts, and names the pause between them', () => {
    const scale = timeScale([...burst(START, 20), ...burst(START + 300 * DAY, 20)]);
    expect(scale.pauses).toHaveLength(1);
    const [{ span, length }] = scale.pauses;
    expect(span[1] - span[0]).toBeLessThan(0.1);
    expect(Math.round(length / DAY)).toBe(300);
  });

  test('keeps any times in order and apart, with labels that never collide', () => {
    const times = fc.array(fc.integer({ min: 0, max: 4e12 }), { minLength: 1, maxLength: 60 });
    const holds = fc.property(times, (values) => {
      const scale = timeScale(values);
      const positions = [0, ...scale.times.map(scale.position), 1];
      positions.slice(1).forEach((position, index) => expect(position).toBeGreaterThan(positions[index]));
      const marks = ticks(scale, [0, 1], 600);
      expect(marks[0].isDay).toBe(true);
      marks.slice(1).forEach((mark, index) => expect(mark.x - marks[index].x).toBeGreaterThanOrEqual(64));
    });
    fc.assert(holds, { seed: 1 });
  });

  test('a zoomed window holds the same nodes after more arrive, and an open end takes them in', () => {
    const times = burst(START, 20);
    const [before, after] = [timeScale(times), timeScale([...times, ...burst(START + DAY, 50)])];
    const within = (scale, [start, end]) =>
      scale.times.filter((t) => scale.position(t) >= start && scale.position(t) <= end);
    expect(within(after, spanOf(after, windowOf(before, [0.3, 0.6])))).toEqual(within(before, [0.3, 0.6]));
    expect(spanOf(after, windowOf(before, [0.3, 1]))[1]).toBe(1);
  });

  test('a minute is labelled once, however many nodes it holds', () => {
    const scale = timeScale(Array.from({ length: 36 }, (_, index) => START + index * 5000));
    expect(
      ticks(scale, [0, 1], 1200)
        .slice(1)
        .map(({ label }) => label),
    ).toEqual(['09:01', '09:02']);
  });

  test('a window that misses the data shows everything', () => {
    expect(spanOf(timeScale(burst(START, 3)), { from: START + DAY, to: START + 2 * DAY })).toEqual([0, 1]);
  });
});

describe('chapters', () => {
  const lanes = Array.from({ length: 40 }, (_, lane) => ({
    key: `${lane}.0`,
    items: burst(START + lane * HOUR, 12).map((time, index) => ({
      id: `${lane}.${index}`,
      node_type: { 0: 'goal', 2: 'decision', 3: 'option', 4: 'option', 9: 'outcome' }[index] ?? 'action',
      verdict: { 3: 'chosen', 4: 'rejected' }[index] ?? null,
      inserted_at: new Date(time).toISOString(),
    })),
  }));
  const scale = timeScale(lanes.flatMap(({ items }) => items.map((item) => Date.parse(item.inserted_at))));
  const threads = threadsOf(lanes, scale);
  const told = (chapter) => chapter.told.map(({ item }) => item.id);

  test('from afar, each tells its turning points in order', () => {
    const [first] = chaptersIn(threads, [0, 1], []);
    expect(told(first)).toEqual(['0.2', '0.3', '0.9', '0.11']);
    expect(first.folded).toBe(7);
  });

  test('zooming in drops the others and tells everything', () => {
    const chapters = chaptersIn(threads, spanOf(scale, { to: START + 1.5 * HOUR }), []);
    expect(chapters.map((chapter) => [chapter.told.length, chapter.folded])).toEqual([
      [11, 0],
      [11, 0],
    ]);
  });

  test('an expanded chapter tells everything, and the selected node is always told', () => {
    const [first, second] = chaptersIn(threads, [0, 1], ['0.0'], '1.4');
    expect(first.told).toHaveLength(11);
    expect(told(second)).toContain('1.4');
  });
});
