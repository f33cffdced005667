// Seeded text with the word frequencies of real writing: a few words are everywhere, and most are rare.

const COMMON =
  `the to for in of and a with on is use add from when instead because keep move cache request user api test
  build error session token queue index query config deploy schema client server latency retry timeout database
  migration worker storage logging metrics auth search upload payment invoice webhook redis postgres kafka`.split(
    /\s+/,
  );
const SYLLABLES = 'ba co de fi gu ha jo ki lu ma ne or pi qua re si tu va wen xo yar zel ing ter'.split(' ');
const VOCABULARY_SIZE = 20_000;
const TYPES = ['decision', 'option', 'option', 'action', 'action', 'action', 'outcome', 'outcome', 'observation'];
const NODES_PER_GOAL = 20;
const YEAR_MS = 365 * 86_400_000;

function randomNumbers(seed) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** The word of this frequency rank, from 0. */
export function word(rank) {
  if (rank < COMMON.length) return COMMON[rank];
  const digits = (rank + SYLLABLES.length ** 2).toString(SYLLABLES.length);
  return [...digits].map((digit) => SYLLABLES[parseInt(digit, SYLLABLES.length)]).join('');
}

/** Returns a function that makes a record's title and description. */
export function writer(seed) {
  const random = randomNumbers(seed);
  const words = (least, most) =>
    Array.from({ length: least + Math.floor(random() * (most - least + 1)) }, () =>
      word(Math.floor(VOCABULARY_SIZE ** random()) - 1),
    ).join(' ');
  return () => ({ title: words(5, 10), description: words(10, 30) });
}

/** A Loom export of `size` nodes over the last year, each linked into a goal's story. */
export function graph(size) {
  const [text, random] = [writer(size), randomNumbers(size + 1)];
  const hex = (length) => Array.from({ length }, () => Math.floor(random() * 16).toString(16)).join('');
  const nodes = Array.from({ length: size }, (_, index) => ({
    id: [8, 4, 4, 4, 12].map(hex).join('-'),
    node_type: index % NODES_PER_GOAL === 0 ? 'goal' : TYPES[Math.floor(random() * TYPES.length)],
    ...text(),
    confidence: 40 + Math.floor(random() * 60),
    inserted_at: new Date(Date.now() - YEAR_MS * (1 - index / size)).toISOString(),
  }));
  const edges = nodes.flatMap(({ id, inserted_at }, index) => {
    if (index % NODES_PER_GOAL === 0) return [];
    const parent = nodes[index - 1 - Math.floor(random() * (index % NODES_PER_GOAL))];
    return [{ from_node_id: parent.id, to_node_id: id, edge_type: 'leads_to', inserted_at }];
  });
  return { version: 1, nodes, edges };
}
