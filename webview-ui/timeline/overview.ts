import { area, brushX, curveBasis, max, scaleLinear, select, type D3BrushEvent } from 'd3';
import type { Beat } from './chapters';
import { h } from '../dom';
import { duration } from '../format';
import { ticks, type Span, type TimeScale } from './scale';

const HEIGHT = 34;
const MIN_BAND = 6;

/** All the loaded history in one strip. Dragging across it chooses the stretch to read. */
export class Overview {
  readonly element = h('div', {
    class: 'overview',
    'aria-hidden': true,
    title: 'Drag to zoom in on a stretch of time',
  });
  private readonly svg = select(this.element).append('svg');
  private readonly plot = this.svg.append('g');
  private readonly handle = this.svg.append('g');
  private readonly brush = brushX();
  private width = 0;
  private brushing = false;

  constructor(choose: (span: Span) => void) {
    this.brush.on('brush end', ({ selection, sourceEvent, type }: D3BrushEvent<unknown>) => {
      if (!sourceEvent) return;
      const [start, end] = (selection ?? [0, this.width]) as Span;
      this.brushing = type === 'brush';
      if (end > start) choose([start / this.width, end / this.width]);
    });
  }

  draw(scale: TimeScale, beats: Beat[]): void {
    const width = (this.width = this.element.clientWidth);
    // A band holds a few nodes, or a short history would be a row of spikes.
    const band = width / Math.ceil(Math.min(width / MIN_BAND, Math.max(8, scale.times.length / 3)));
    const bands = Array.from({ length: Math.round(width / band) + 1 }, () => 0);
    // A node can be in several stories.
    for (const position of new Map(beats.map((beat) => [beat.item.id, beat.position])).values()) {
      const index = Math.round((position * width) / band);
      bands[index] = (bands[index] ?? 0) + 1;
    }
    const y = scaleLinear([0, max(bands) || 1], [HEIGHT, 2]);
    const shape = area<number>((_, index) => index * band, HEIGHT, y).curve(curveBasis);

    this.plot.selectChildren().remove();
    this.plot.append('path').attr('class', 'density').attr('d', shape(bands));
    for (const tick of ticks(scale, [0, 1], width, 52)) {
      this.plot
        .append('line')
        .attr('x1', tick.x)
        .attr('x2', tick.x)
        .attr('y1', HEIGHT)
        .attr('y2', HEIGHT + 14);
      this.plot
        .append('text')
        .attr('x', tick.x + 4)
        .attr('y', HEIGHT + 13)
        .text(tick.label);
    }
    this.handle.call(
      this.brush.extent([
        [0, 0],
        [width, HEIGHT],
      ]),
    );
  }

  mark([start, end]: Span): void {
    if (this.brushing) return;
    this.brush.move(this.handle, end - start < 0.999 ? [start * this.width, end * this.width] : null);
  }
}

/** The labels above the tracks, and the lines and idle stretches behind them. */
export function drawAxis(axis: HTMLElement, grid: HTMLElement, scale: TimeScale, span: Span): void {
  const width = axis.clientWidth;
  const x = scaleLinear(span, [0, width]).clamp(true);
  const at = (element: HTMLElement, left: number, right?: number): HTMLElement => {
    element.style.left = `${left}px`;
    if (right !== undefined) element.style.width = `${right - left}px`;
    return element;
  };
  const marks = ticks(scale, span, width);
  axis.replaceChildren(...marks.map((tick) => at(h('span', tick.isDay ? 'tick day' : 'tick', tick.label), tick.x)));
  grid.replaceChildren(
    ...marks.map((tick) => at(h('div', 'rule'), tick.x)),
    ...scale.pauses.flatMap(({ span: [from, to], length }) => {
      const room = x(to) - x(from);
      if (room < 8) return [];
      return at(h('div', 'pause', room > 18 && h('span', {}, `${duration(length)} later`)), x(from), x(to));
    }),
  );
}
