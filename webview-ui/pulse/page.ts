import type { PulseReport, PulseRow } from '../../src/protocol/messages';
import { button, h, icon, iconButton, redraw, type Child } from '../dom';
import { count } from '../format';
import type { Page, Shell } from '../page';
import { toggled, type ViewState } from '../state';
import { titleText, typeIcon } from '../widgets/marks';
import { emptyMemory } from '../widgets/messages';
import { charts, trendCharts } from './charts';
import { FINDINGS, type FindingKind } from './findings';

const FOLDED_ROWS = 5;
const STALE_DAYS = [7, 14, 30, 90, 365];

export class PulsePage implements Page {
  readonly element = h('div', 'page pulse');
  private readonly state: ViewState['pulse'];

  constructor(private readonly shell: Shell) {
    this.state = shell.state.pulse;
    this.element.addEventListener('scrollend', () => {
      this.state.scroll = this.element.scrollTop;
      shell.save();
    });
  }

  async load(): Promise<() => void> {
    const pulse = await this.shell.host.query('pulse', { stale_days: this.state.stale_days });
    return () => {
      const scroll = this.element.scrollTop || this.state.scroll;
      redraw(this.element, pulse.node_count === 0 ? emptyMemory(this.shell) : this.report(pulse));
      this.element.scrollTop = scroll;
    };
  }

  private report(pulse: PulseReport): HTMLElement {
    const [standing, news] = [
      FINDINGS.filter(({ whenEmpty }) => whenEmpty),
      FINDINGS.filter(({ list, whenEmpty }) => !whenEmpty && pulse.totals[list] > 0),
    ];
    const tiles = standing.filter(({ list }) => list !== 'recent_decisions').sort((a, b) => +a.warns - +b.warns);
    return h(
      'div',
      'report',
      h(
        'div',
        'tiles',
        h(
          'div',
          'panel tile',
          h('strong', {}, pulse.node_count.toLocaleString()),
          `Nodes, ${count(pulse.edge_count, 'link')}`,
        ),
        ...tiles.map((kind) => this.tile(kind, pulse.totals[kind.list])),
      ),
      pulse.totals.uncommitted > 0 && this.uncommitted(pulse),
      news.length > 0 && h('div', 'findings news', ...news.map((kind) => this.section(kind, pulse))),
      charts(pulse),
      trendCharts(pulse.trends),
      h('div', 'findings', ...standing.map((kind) => this.section(kind, pulse))),
    );
  }

  private uncommitted({ uncommitted, totals }: PulseReport): HTMLElement {
    const { shell } = this;
    const text = `The memory has ${count(totals.uncommitted, 'file')} that no commit holds yet.`;
    return h(
      'section',
      { id: 'uncommitted', class: 'panel notice', 'aria-label': 'Not yet committed' },
      icon('git-commit'),
      h('span', { class: 'text', title: uncommitted.join('\n') }, text),
      shell.host.act && button('Stage for commit', () => shell.act({ name: 'stageMemory' })),
      shell.host.act && button('Not now', () => shell.act({ name: 'leaveUncommitted' })),
    );
  }

  private tile({ list, heading, warns }: FindingKind, total: number): HTMLElement {
    const onclick = (): void => this.element.querySelector<HTMLElement>(`#${list}`)?.focus();
    return h(
      'button',
      { class: 'panel tile', 'data-key': `tile:${list}`, onclick },
      h(
        'strong',
        {},
        total.toLocaleString(),
        warns && h('span', total > 0 ? 'warns' : 'fine', icon(total > 0 ? 'warning' : 'check')),
      ),
      heading,
    );
  }

  private section(kind: FindingKind, pulse: PulseReport): HTMLElement {
    const { list, heading } = kind;
    const [nodes, total] = [pulse[list], pulse.totals[list]];
    const open = this.state.expanded.includes(list);
    // A button that says "Show 1 more" might as well be that one.
    const folds = nodes.length > FOLDED_ROWS + 1;
    const toggle = (): void => {
      this.state.expanded = toggled(this.state.expanded, list);
      this.shell.reload();
    };
    return h(
      'section',
      { id: list, class: 'panel', tabindex: -1, 'aria-label': heading },
      h('h2', {}, icon(kind.icon), heading, h('span', 'tag', total.toLocaleString())),
      h('p', 'note', kind.explanation, list === 'stale_nodes' && this.staleDays(pulse.stale_days)),
      total === 0
        ? h('p', 'all-clear', icon(kind.warns ? 'pass' : 'info'), kind.whenEmpty)
        : h(
            'ul',
            {},
            ...nodes.slice(0, open || !folds ? undefined : FOLDED_ROWS).map((node) => this.finding(kind, node)),
          ),
      folds &&
        h(
          'p',
          'note',
          button(open ? 'Show fewer' : `Show ${nodes.length - FOLDED_ROWS} more`, toggle, {
            class: 'text-button',
            'aria-expanded': open,
            'data-key': `fold:${list}`,
          }),
          open && total > nodes.length && ` These are the first ${nodes.length} of ${total.toLocaleString()}.`,
        ),
    );
  }

  private staleDays(current: number): HTMLElement {
    const options = [...new Set([...STALE_DAYS, current])].sort((a, b) => a - b);
    const onchange = (): void => {
      this.state.stale_days = Number(menu.value);
      this.shell.reload();
    };
    const menu = h(
      'select',
      { 'aria-label': 'Days until a node is stale', 'data-key': 'stale-days', onchange },
      ...options.map((days) => h('option', { value: days }, count(days, 'day'))),
    );
    menu.value = String(current);
    return menu;
  }

  private finding(kind: FindingKind, node: PulseRow): HTMLElement {
    const { shell } = this;
    const key = `${kind.list}:${node.id}${node.field ?? ''}`;
    const actions = kind.actions(node.id, node).map(({ label, icon: name, action }): Child => {
      const run = (): void => shell.act(action);
      const control = name
        ? iconButton(name, label, run, key + label)
        : button(label, run, { 'data-key': key + label });
      control.setAttribute('aria-description', node.title);
      return shell.host.act && control;
    });
    return h(
      'li',
      {},
      h(
        'button',
        {
          class: 'row',
          title: node.title,
          'data-key': key,
          'data-node': node.id,
          onclick: () => shell.select(node.id),
        },
        typeIcon(node.node_type),
        h('span', 'lines', titleText(node.title), h('span', 'facts', kind.fact(node))),
      ),
      ...actions,
    );
  }
}
