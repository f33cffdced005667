import type { RowList, Subject, Tab } from '../src/protocol/messages';
import type { MapQuery } from '../src/protocol/behaviors';
import type { NeighbourhoodQuery } from '../src/protocol/notes';
import type { Camera } from './graph/camera';
import type { Direction } from './graph/layout';
import type { TimeWindow } from './timeline/scale';

/** What survives a reload. Every field is optional or has a default, so state from another version still loads. */
export interface ViewState {
  tab: Tab;
  subject: Subject;
  selected?: string;
  timeline: {
    group_by: 'goal' | 'session';
    offset: number;
    /** Set while one lane is read alone. */
    key?: string;
    item_offset: number;
    window: TimeWindow;
    expanded: string[];
    scroll: number;
  };
  graph: {
    root_id?: string;
    focus_id?: string;
    direction?: Direction;
    camera?: Camera;
  };
  behaviors: MapQuery & { camera?: Camera };
  notes: NeighbourhoodQuery & { camera?: Camera };
  pulse: { stale_days?: number; expanded: RowList[]; scroll: number };
}

export function restoreState(saved: Partial<ViewState> | undefined, tabs: readonly Tab[]): ViewState {
  return {
    tab: tabs.find((tab) => tab === saved?.tab) ?? tabs[0] ?? 'timeline',
    subject: saved?.subject ?? 'decisions',
    behaviors: { ...saved?.behaviors },
    notes: { ...saved?.notes },
    selected: saved?.selected,
    timeline: { group_by: 'goal', offset: 0, item_offset: 0, window: {}, expanded: [], scroll: 0, ...saved?.timeline },
    graph: { ...saved?.graph },
    pulse: { expanded: [], scroll: 0, ...saved?.pulse },
  };
}

export function toggled<T>(list: T[], item: T): T[] {
  return list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
}
