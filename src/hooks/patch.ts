// The `apply_patch` format of Codex, VS Code and Copilot.

export interface PatchedFile {
  kind: 'write' | 'edit';
  file: string;
  /** This file's part of the patch. */
  patch: string;
}

// Codex trims a line before it looks for a header.
const HEADER = /^[^\S\n]*\*\*\* (Add File|Update File|Delete File|Move to):(.*)$/gm;

export function patchedFiles(patch: string): PatchedFile[] {
  const headers = [...patch.matchAll(HEADER)];
  return headers.map(({ 1: action, 2: file = '', index }, at) => {
    const isMoved = headers[at + 1]?.[1] === 'Move to';
    const kind = action === 'Update File' && !isMoved ? 'edit' : 'write';
    return { kind, file: file.trim(), patch: patch.slice(index, headers[at + 1]?.index) };
  });
}
