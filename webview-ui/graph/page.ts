import { select, zoom, zoomIdentity, zoomTransform, type D3ZoomEvent } from 'd3';
import type { Story } from '../../src/protocol/story';
import { h, iconButton, markSelected, nodeElement, onKeys, onResize, redraw, setTabStop } from '../dom';
import { count } from '../format';
import type { Page, Shell } from '../page';
import type { ViewState } from '../state';
import { Finder } from '../widgets/finder';
import { emptyMemory } from '../widgets/messages';
import { zoomControls } from '../widgets/zoom-controls';
import { bringIntoView, fitScale, frame, opening, READABLE, type Camera } from './camera';
import { cardsOf } from './cards';
import { cardView, edgesView, legend } from './drawing';
import { layOut, neighbour, type Layout, type Point, type Route, type Size } from './layout';
import { Minimap } from './minimap';

const FAR = 0.6;
/** The height that a line of a title needs from afar, with its share of the card's padding. */
const FAR_LINE = 25;

export class GraphPage implements Page {
  readonly element = h('div', 'page graph');
  private readonly state: ViewState['graph'];
  private readonly world = h('div', 'world');
  private readonly canvas = h(
    'div',
    { class: 'canvas', role: 'group', 'aria-label': 'Story graph', tabindex: -1 },
    this.world,
  );
  private readonly summary = h('span', { class: 'note', role: 'status' });
  private readonly zoom = zoom<HTMLDivElement, unknown>().scaleExtent([0.02, 2]).clickDistance(4);
  private readonly minimap = new Minimap(({ x, y }) => this.zoom.translateTo(select(this.canvas), x, y));
  private readonly picker: Finder;
  private readonly content: HTMLElement[];
  private story: Story | undefined;
  private layout: Layout | undefined;
  private target: string | undefined;

  constructor(private readonly shell: Shell) {
    this.state = shell.state.graph;
    this.picker = new Finder({
      id: 'pick-goal',
      label: 'Choose a goal',
      icon: 'chevron-down',
      find: (text) => shell.host.query('find', { text, goals_only: true }),
      pick: (id) => {
        shell.select(undefined);
        this.state.focus_id = this.target = id;
        shell.reload();
      },
    });
    const zooming = zoomControls(
      this.canvas,
      (k) => this.zoom.scaleBy(select(this.canvas), k),
      () => this.fit(),
    );
    const turn = iconButton('arrow-swap', 'Turn the layout', () => this.turn());
    this.content = [
      h('div', 'toolbar', this.picker.element, this.summary, h('span', 'spacer'), turn, zooming),
      h('div', 'stage', this.canvas, this.minimap.element),
      legend(),
    ];

    this.zoom
      .on('zoom', ({ transform: { x, y, k } }: D3ZoomEvent<HTMLDivElement, unknown>) => {
        this.state.camera = { x, y, k };
        this.world.style.transform = `translate(${x}px, ${y}px) scale(${k})`;
        this.world.classList.toggle('far', k < FAR);
        this.minimap.mark(this.state.camera, this.view);
      })
      .on('end', () => shell.save());
    select(this.canvas).call(this.zoom).on('dblclick.zoom', null);

    onKeys(this.canvas, {
      ArrowLeft: () => this.moveFocus({ x: -1, y: 0 }),
      ArrowRight: () => this.moveFocus({ x: 1, y: 0 }),
      ArrowUp: () => this.moveFocus({ x: 0, y: -1 }),
      ArrowDown: () => this.moveFocus({ x: 0, y: 1 }),
      Home: () => nodeElement(this.world, this.state.root_id)?.focus(),
    });
    this.world.addEventListener('focusin', ({ target }) => {
      const card = target as HTMLElement;
      // Moving a card under a pressed mouse would lose the click, and a redraw must leave the camera alone.
      if (card.matches(':focus-visible') && card.style.left) this.reveal(card.dataset.node);
      setTabStop(this.world, card);
    });
    onResize(this.canvas, () => this.minimap.mark(zoomTransform(this.canvas), this.view));
  }

  aim(id: string): void {
    this.target = id;
    const node = this.story?.nodes.find((other) => other.id === id);
    // A node that is already drawn keeps its story, unless it has a story of its own or links that were left out.
    if (!node || node.node_type === 'goal' || node.hidden_links > 0) this.state.focus_id = id;
  }

  onSelect(id: string | undefined): void {
    this.markEdges(id);
    this.reveal(id);
  }

  private markEdges(id: string | undefined): void {
    select(this.world)
      .selectAll<SVGGElement, Route>('.edge')
      .classed('near', ({ edge }) => edge.from_node_id === id || edge.to_node_id === id);
  }

  async load(): Promise<() => void> {
    const { root_id, focus_id } = this.state;
    const story = await this.shell.host.query('story', { root_id, focus_id });
    return () => (story ? this.show(story) : redraw(this.element, emptyMemory(this.shell)));
  }

  private get view(): Size {
    return { width: this.canvas.clientWidth, height: this.canvas.clientHeight };
  }

  private show(story: Story): void {
    const { state, target } = this;
    if (!this.element.contains(this.canvas)) redraw(this.element, ...this.content);
    if (story.root.id !== state.root_id) {
      Object.assign(state, { root_id: story.root.id, direction: undefined, camera: undefined });
    }
    this.picker.setValue(story.root.title);
    const size = story.total > story.nodes.length ? `Nearest ${story.nodes.length} of ` : '';
    this.summary.textContent = `${size}${count(story.total, 'node')}${story.root.node_type === 'goal' ? '' : ', with no goal'}`;

    if (!state.camera || JSON.stringify(story) !== JSON.stringify(this.story)) this.draw(story);
    this.target = undefined;
    this.reveal(target);
  }

  private draw(story: Story): void {
    const { state, shell, view } = this;
    const cards = cardsOf(story);
    const views = new Map(
      cards.map((card) => {
        const { id, hidden_links } = card.node;
        const open = (): void =>
          hidden_links ? shell.show({ tab: 'graph', node_id: id, select: true }) : shell.select(id);
        return [id, cardView(card, open)];
      }),
    );
    // The browser wraps the text, in any script, and the layout takes the sizes that result.
    this.world.classList.remove('far');
    redraw(this.world, ...views.values());
    const sizes = new Map([...views].map(([id, card]) => [id, { width: card.offsetWidth, height: card.offsetHeight }]));

    let layout = layOut(sizes, story.edges, state.direction ?? 'LR');
    if (!state.direction && fitScale(layout, view) < READABLE) {
      const tall = layOut(sizes, story.edges, 'TB');
      if (fitScale(tall, view) > fitScale(layout, view) * 1.15) layout = tall;
    }
    for (const [id, { x, y, width, height }] of layout.boxes) {
      const place = { left: `${x - width / 2}px`, top: `${y - height / 2}px`, height: `${height}px` };
      Object.assign(views.get(id)?.style ?? {}, place);
      views.get(id)?.style.setProperty('--far-lines', String(Math.max(2, Math.floor(height / FAR_LINE))));
    }
    this.world.prepend(edgesView(layout) ?? '');
    this.minimap.draw(layout, cards);

    const anchor =
      [this.target, shell.state.selected, story.root.id, story.nodes[0]?.id].find((id) => id && views.has(id)) ?? '';
    const [before, after] = [this.layout?.boxes.get(anchor), layout.boxes.get(anchor)];
    let camera = state.camera ?? opening(layout, view, after, [...layout.boxes.values()]);
    if (state.camera && before && after) {
      // New nodes push the others about; the one being read stays where it is on the screen.
      camera = {
        x: camera.x + (before.x - after.x) * camera.k,
        y: camera.y + (before.y - after.y) * camera.k,
        k: camera.k,
      };
    }
    this.story = story;
    this.layout = layout;
    state.direction = layout.direction;
    this.moveCamera(camera);
    if (!this.world.contains(document.activeElement)) setTabStop(this.world, views.get(anchor));
    markSelected(this.world, shell.state.selected);
    this.markEdges(shell.state.selected);
  }

  private turn(): void {
    this.state.direction = this.state.direction === 'LR' ? 'TB' : 'LR';
    this.state.camera = undefined;
    if (this.story) this.draw(this.story);
  }

  private fit(): void {
    if (this.layout) this.moveCamera(frame(this.layout, this.view, fitScale(this.layout, this.view)));
  }

  private reveal(id: string | undefined): void {
    const box = id && this.layout?.boxes.get(id);
    if (box && this.state.camera) this.moveCamera(bringIntoView(this.state.camera, this.view, box));
  }

  private moveCamera({ x, y, k }: Camera): void {
    this.zoom.transform(select(this.canvas), zoomIdentity.translate(x, y).scale(k));
  }

  private moveFocus(step: Point): void {
    const from = (document.activeElement as HTMLElement | null)?.dataset.node;
    const to = from && this.layout ? neighbour(this.layout.boxes, from, step) : this.state.root_id;
    nodeElement(this.world, to)?.focus({ preventScroll: true });
    this.reveal(to);
  }
}
