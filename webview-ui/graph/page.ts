import type { Story } from '../../src/protocol/story';
import { h, iconButton, redraw } from '../dom';
import { count } from '../format';
import type { Page, Shell } from '../page';
import type { ViewState } from '../state';
import { Finder } from '../widgets/finder';
import { emptyMemory } from '../widgets/messages';
import { Board } from './board';
import { fitScale, READABLE } from './camera';
import { cardsOf } from './cards';
import { cardView, legend } from './drawing';
import { layOut, type Layout, type Size } from './layout';

export class GraphPage implements Page {
  readonly element = h('div', 'page graph');
  private readonly state: ViewState['graph'];
  private readonly board: Board;
  private readonly summary = h('span', { class: 'note', role: 'status' });
  private readonly picker: Finder;
  private readonly content: HTMLElement[];
  private story: Story | undefined;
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
    this.board = new Board('Story graph', this.state, () => shell.save());
    const turn = iconButton('arrow-swap', 'Turn the layout', () => this.turn());
    this.content = [
      h('div', 'toolbar', this.picker.element, this.summary, h('span', 'spacer'), turn, this.board.controls),
      this.board.element,
      legend(),
    ];
  }

  aim(id: string): void {
    this.target = id;
    const node = this.story?.nodes.find((other) => other.id === id);
    // A node that is already drawn keeps its story, unless it has a story of its own or links that were left out.
    if (!node || node.node_type === 'goal' || node.hidden_links > 0) this.state.focus_id = id;
  }

  onSelect(id: string | undefined): void {
    this.board.highlight(id);
  }

  async load(): Promise<() => void> {
    const { root_id, focus_id } = this.state;
    const story = await this.shell.host.query('story', { root_id, focus_id });
    return () => (story ? this.show(story) : redraw(this.element, emptyMemory(this.shell)));
  }

  private show(story: Story): void {
    const { state, target } = this;
    if (!this.element.contains(this.board.element)) redraw(this.element, ...this.content);
    if (story.root.id !== state.root_id) {
      Object.assign(state, { root_id: story.root.id, direction: undefined, camera: undefined });
    }
    this.picker.setValue(story.root.title);
    const size = story.total > story.nodes.length ? `Nearest ${story.nodes.length} of ` : '';
    this.summary.textContent = `${size}${count(story.total, 'node')}${story.root.node_type === 'goal' ? '' : ', with no goal'}`;

    if (!state.camera || JSON.stringify(story) !== JSON.stringify(this.story)) this.draw(story);
    this.target = undefined;
    this.board.reveal(target);
  }

  private draw(story: Story): void {
    const { state, shell } = this;
    const cards = new Map(
      cardsOf(story).map((card) => {
        const { id, hidden_links } = card.node;
        const open = (): void =>
          hidden_links ? shell.show({ tab: 'graph', node_id: id, select: true }) : shell.select(id);
        return [id, cardView(card, open)];
      }),
    );
    const arrange = (sizes: Map<string, Size>, view: Size): Layout => {
      const layout = layOut(sizes, story.edges, state.direction ?? 'LR');
      if (state.direction || fitScale(layout, view) >= READABLE) return layout;
      const tall = layOut(sizes, story.edges, 'TB');
      return fitScale(tall, view) > fitScale(layout, view) * 1.15 ? tall : layout;
    };
    const [home, { selected }] = [story.root.id, shell.state];
    state.direction = this.board.draw({
      cards,
      arrange,
      anchors: [this.target, selected, home],
      home,
      selected,
    }).direction;
    this.story = story;
  }

  private turn(): void {
    this.state.direction = this.state.direction === 'LR' ? 'TB' : 'LR';
    this.state.camera = undefined;
    if (this.story) this.draw(this.story);
  }
}
