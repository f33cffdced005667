import { button, h, icon, type Child } from '../dom';
import type { Shell } from '../page';

export function message(iconName: string, heading: string, text: string, ...buttons: Child[]): HTMLElement {
  return h('div', 'message', icon(iconName), h('h2', {}, heading), h('p', {}, text), h('div', 'actions', ...buttons));
}

export function emptyMemory(shell: Shell): HTMLElement {
  return message(
    'target',
    'Nothing is recorded yet',
    'Goals, decisions and their reasons appear here as you and your agents log them.',
    shell.host.act && button('Add a goal', () => shell.act({ name: 'addGoal' }), { class: 'button primary' }),
    shell.host.act && button('Import a graph', () => shell.act({ name: 'import' })),
  );
}
