// The memory of the sample project, as stories. `day` counts days before today, so the sample is always recent.

function node(node_type) {
  return (day, title, fields = {}, ...children) => ({ day, title, node_type, ...fields, children });
}

const [goal, decision, action, outcome, observation, assumption, revisit, option] =
  'goal decision action outcome observation assumption revisit option'.split(' ').map(node);
const yesterday = new Date(Date.now() - 86_400_000).toISOString().slice(0, 10);
const done = { status: 'completed' };
const chosen = (title, rationale) => option(undefined, title, { edge: 'chosen', rationale });
const rejected = (title, rationale) => option(undefined, title, { edge: 'rejected', rationale, status: 'rejected' });

export const STORIES = [
  goal(
    20,
    'Hand out short, readable links',
    { ...done, confidence: 95, description: 'A link has to survive being read aloud or copied from a poster.' },
    decision(
      20,
      'Use seven random characters',
      { ...done, confidence: 90, files: ['src/slugs.mjs'], tags: ['slugs'] },
      chosen('Random slugs', 'Nobody can list our links by counting'),
      rejected('A counter in base 62', 'Anyone could walk through every link'),
      rejected('A hash of the address', 'Two campaigns could not share a target'),
      action(
        19,
        'Drop look-alike characters',
        { ...done, files: ['src/slugs.mjs'] },
        outcome(18, 'No collision in a million slugs', { ...done, confidence: 95 }),
      ),
    ),
    decision(
      18,
      'Redirect with 302',
      { confidence: 80, files: ['src/server.mjs'], tags: ['http'] },
      chosen('302 Found', 'A link can be corrected or taken down later'),
      rejected('301 Moved Permanently', 'Browsers cache it for good'),
    ),
  ),
  goal(
    14,
    'Keep links across restarts',
    { confidence: 85, description: 'A printed link must keep working through deploys and crashes.' },
    decision(
      14,
      'Save one JSON file on exit',
      { status: 'superseded', confidence: 60, files: ['src/links.mjs'], tags: ['storage'] },
      outcome(9, 'A crash lost a day of links', { ...done, description: 'The exit handler never ran.' }),
    ),
    decision(
      6,
      'Append each link to a log',
      {
        confidence: 90,
        description: 'One synced line for each link, read back into a map at start. See [[Link Storage]].',
        files: ['src/links.mjs'],
        tags: ['storage'],
        supersedes: ['Save one JSON file on exit', 'A crash must not lose links'],
      },
      chosen('JSON Lines', 'Synced before we answer, and easy to back up'),
      rejected('SQLite', 'A native module for a single table'),
      rejected('Redis', 'One more service to run'),
      assumption(6, 'All links fit in memory', { confidence: 45, edge: 'depends_on' }),
      action(
        5,
        'Sync the log before answering',
        { ...done, files: ['src/links.mjs'] },
        outcome(4, 'No link lost in 200 forced kills', { ...done, confidence: 95 }),
      ),
    ),
  ),
  goal(
    3,
    'Stop spam without accounts',
    { confidence: 70, description: 'Anyone may shorten a link, but nobody may shorten thousands.' },
    observation(3, 'Three addresses made 80% of links', { confidence: 90, tags: ['abuse'] }),
    decision(
      2,
      'Limit each address by token bucket',
      { confidence: 75, files: ['src/rate-limit.mjs'], tags: ['abuse'] },
      chosen('Token bucket', 'Allows an honest burst'),
      rejected('Fixed window', 'Lets double the limit through at the boundary'),
      rejected('CAPTCHA', 'Shuts out curl and scripts'),
      action(1, 'Answer 429 when the bucket is empty', { ...done, files: ['src/server.mjs'] }),
      revisit(0, 'Offices share one address', {
        confidence: 40,
        description: 'A whole office may hit the limit.',
        metadata: { due: yesterday },
      }),
    ),
  ),
  goal(
    10,
    'Count clicks without tracking people',
    { confidence: 55 },
    option(10, 'Daily totals for each link', { edge: 'considers' }),
    option(10, 'Count from the proxy log', { edge: 'considers' }),
  ),
  observation(1, 'Chat apps open links to preview them', { description: 'Such visits would count as clicks.' }),
];
