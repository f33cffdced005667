export const SETTINGS_FILE = '.loom.toml';

/** `.loom.toml`, by table and key. */
export interface Settings {
  permissions: {
    /** Who decides what no rule covers, when a hook asks: the agent's own host, or a prompt in the editor. */
    ask: 'host' | 'editor';
    /** Seconds that a prompt waits before it counts as a refusal. */
    ask_timeout: number;
    /** Loom's own tools that need no prompt inside the project. */
    auto_approve: string[];
  };
  context: { max_decision_context_tokens: number };
  behaviors: {
    /** Where new behaviors go. */
    scope: 'auto' | 'project' | 'global';
    token_budget: number;
  };
  /** From the project's root. */
  notes: { directory: string };
}

export const DEFAULT_SETTINGS: Settings = {
  permissions: {
    ask: 'host',
    ask_timeout: 120,
    auto_approve: ['file_read', 'file_search', 'content_search', 'directory_list'],
  },
  context: { max_decision_context_tokens: 1024 },
  behaviors: { scope: 'auto', token_budget: 2000 },
  notes: { directory: '.loom/notes' },
};
