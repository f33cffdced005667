import { invalid, messageOf } from '../errors';
import { readTextFile } from '../system/text-file';
import { clip } from '../text';
import { isObject } from '../validate';
import { fromDeciduous } from './deciduous';
import { at, type IncomingGraph } from './incoming';
import { fromLoomJson } from './loom-json';

const MAX_BYTES = 256 << 20;
const NOT_AN_EXPORT = 'It is not an export of Loom or deciduous';

function parseJson(text: string): unknown {
  if (text.trim() === '') throw invalid('It is empty.');
  try {
    return JSON.parse(text);
  } catch (error) {
    throw invalid(`${NOT_AN_EXPORT}: it is not valid JSON (${clip(messageOf(error), 120)}).`);
  }
}

function parseExport(text: string): IncomingGraph {
  const document = parseJson(text);
  if (!isObject(document) || !Array.isArray(document.nodes) || !Array.isArray(document.edges)) {
    throw invalid(`${NOT_AN_EXPORT}: it has no "nodes" and "edges" lists.`);
  }
  const [nodes, edges] = [document.nodes as unknown[], document.edges as unknown[]];
  const anyNodeHas = (key: string): boolean => nodes.some((node) => isObject(node) && key in node);
  if (nodes.length > 0 && !anyNodeHas('node_type')) throw invalid(`${NOT_AN_EXPORT}: its nodes have no "node_type".`);
  return typeof document.version === 'number' || anyNodeHas('inserted_at')
    ? fromLoomJson(document.version, nodes, edges)
    : fromDeciduous(document, nodes, edges);
}

/** Reads and checks the whole file, and tells its format by its content. */
export function readExport(file: string): IncomingGraph {
  const { text, encoding } = readTextFile(file, MAX_BYTES);
  return at(`Cannot import ${file}`, () => {
    if (encoding === 'latin1' && text.trimStart().startsWith('{')) {
      throw invalid('It is in a legacy code page, so its accents cannot be known. Save it as UTF-8.');
    }
    return parseExport(text);
  });
}
