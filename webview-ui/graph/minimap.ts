import { drag, pointer, select, type D3DragEvent } from 'd3';
import { h } from '../dom';
import type { Camera } from './camera';
import type { Layout, Point, Size } from './layout';

const MAX = { width: 150, height: 100 };

/** The whole story in a corner, while part of it is out of view. */
export class Minimap {
  readonly element = h('div', { class: 'minimap', 'aria-hidden': true, hidden: true });
  private readonly svg = select(this.element).append('svg');
  private readonly boxes = this.svg.append('g');
  private readonly window = this.svg.append('rect').attr('class', 'window');
  private content: Size = { width: 0, height: 0 };

  constructor(centreOn: (point: Point) => void) {
    this.svg.call(
      drag<SVGSVGElement, unknown>().on('start drag', (event: D3DragEvent<SVGSVGElement, unknown, unknown>) => {
        const [x, y] = pointer(event, this.svg.node());
        centreOn({ x, y });
      }),
    );
  }

  draw(layout: Layout, cards: Map<string, HTMLElement>): void {
    const { width, height } = (this.content = layout);
    const k = cards.size > 0 ? Math.min(MAX.width / width, MAX.height / height) : 0;
    this.svg
      .attr('viewBox', `0 0 ${width} ${height}`)
      .attr('width', width * k)
      .attr('height', height * k);
    this.boxes.selectChildren().remove();
    for (const [id, card] of cards) {
      const box = layout.boxes.get(id);
      if (!box) continue;
      this.boxes
        .append('rect')
        .attr('data-type', card.dataset.type ?? null)
        .attr('x', box.x - box.width / 2)
        .attr('y', box.y - box.height / 2)
        .attr('width', box.width)
        .attr('height', box.height);
    }
  }

  mark({ x, y, k }: Camera, view: Size): void {
    const { width, height } = this.content;
    this.element.hidden =
      width === 0 || (x >= 0 && y >= 0 && x + width * k <= view.width && y + height * k <= view.height);
    this.window
      .attr('x', -x / k)
      .attr('y', -y / k)
      .attr('width', view.width / k)
      .attr('height', view.height / k);
  }
}
