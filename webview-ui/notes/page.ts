import type { Neighbour, Neighbourhood } from '../../src/protocol/notes';
import { button, h, icon, redraw, type Child } from '../dom';
import { count, words } from '../format';
import { Board } from '../graph/board';
import { layOut } from '../graph/layout';
import type { Page, Shell } from '../page';
import { standingOf } from '../standing';
import type { ViewState } from '../state';
import { badge, titleText, typeIcon } from '../widgets/marks';
import { message } from '../widgets/messages';

const DEPTHS = [
  [1, 'One step'],
  [2, 'Two steps'],
] as const;

/** A note, and the notes and decisions that are linked with it. */
export class NotesPage implements Page {
  readonly element = h('div', 'page graph notes');
  private readonly state: ViewState['notes'];
  private readonly board: Board;
  private readonly summary = h('span', { class: 'note', role: 'status' });
  private readonly depths = h('div', { class: 'segments', role: 'group', 'aria-label': 'How far to follow links' });
  private readonly toolbar: HTMLElement;
  private shown: Neighbourhood | undefined;

  constructor(private readonly shell: Shell) {
    this.state = shell.state.notes;
    this.board = new Board('Note graph', this.state, () => shell.save());
    this.toolbar = h(
      'div',
      'toolbar',
      this.depths,
      this.summary,
      h('span', 'spacer'),
      shell.host.act && button('Choose a note', () => shell.act({ name: 'showNoteGraph' })),
      this.board.controls,
    );
  }

  aim(file: string): void {
    if (file !== this.state.file) Object.assign(this.state, { file, camera: undefined });
  }

  onSelect(id: string | undefined): void {
    this.board.highlight(id);
  }

  async load(): Promise<() => void> {
    const { file, depth } = this.state;
    const near = await this.shell.host.query('neighbourhood', { file, depth });
    return () => (near ? this.show(near) : this.showEmpty());
  }

  private showEmpty(): void {
    const { shell } = this;
    const text = 'Notes are Markdown files that link to each other and to decisions.';
    const invitation = button('New note', () => shell.act({ name: 'newNote' }), { class: 'button primary' });
    redraw(this.element, message('note', 'There are no notes yet', text, shell.host.act && invitation));
  }

  private show(near: Neighbourhood): void {
    const { state, shell } = this;
    const { nodes, edges, centre_id, cut } = near;
    if (!this.element.contains(this.toolbar)) redraw(this.element, this.toolbar, this.board.element);
    if (near.file !== (this.shown?.file ?? state.file)) state.camera = undefined;
    state.file = near.file;
    const depths = DEPTHS.map(([depth, label]) => {
      const choose = (): void => {
        Object.assign(state, { depth, camera: undefined });
        shell.reload();
      };
      return button(label, choose, { 'aria-pressed': depth === (state.depth ?? 1) });
    });
    redraw(this.depths, ...depths);
    this.summary.textContent = `${count(nodes.length - 1, 'neighbour')}${cut ? ', and more not drawn' : ''}`;
    if (!state.camera || JSON.stringify(near) !== JSON.stringify(this.shown)) {
      this.board.draw({
        cards: new Map(nodes.map((node) => [node.id, this.card(node, near)])),
        arrange: (sizes) => layOut(sizes, edges, 'LR'),
        anchors: [centre_id],
        home: centre_id,
        selected: shell.state.selected,
      });
    }
    this.shown = near;
  }

  private card(node: Neighbour, { centre_id, file }: Neighbourhood): HTMLElement {
    const { shell } = this;
    const { id, title } = node;
    const draw = (type: string, onclick: () => void, ...rest: Child[]): HTMLElement => {
      const standing =
        node.kind === 'node' ? standingOf(node) : node.kind === 'note' && node.superseded ? 'superseded' : undefined;
      const mark = node.kind === 'node' ? typeIcon(node.node_type) : h('span', 'type-icon', icon('note'));
      const attributes = { 'data-key': id, 'data-node': id, 'data-type': type, 'data-standing': standing };
      return h(
        'button',
        { class: id === centre_id ? 'card centre' : 'card', tabindex: -1, title, ...attributes, onclick },
        h('span', 'card-head', mark, h('span', 'kind', words(type)), h('span', 'spacer'), badge(standing)),
        titleText(title),
        ...rest,
      );
    };
    if (node.kind === 'node') return draw(node.node_type, () => shell.select(id));
    if (node.kind === 'unwritten') {
      const create = (): void => shell.act({ name: 'createLinkedNote', file, target: title });
      return draw('unwritten', create, h('span', 'more', 'Create note'));
    }
    const excerpt = node.excerpt && h('span', { class: 'reason', dir: 'auto' }, node.excerpt);
    if (id === centre_id)
      return draw('note', () => shell.act({ name: 'openNote', file }), excerpt, h('span', 'more', 'Open note'));
    return draw('note', () => shell.show({ tab: 'graph', subject: 'notes', node_id: node.file }), excerpt);
  }
}
