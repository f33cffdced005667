import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The licence of every package that the bundles hold, from esbuild's own list of their inputs. */
export function thirdPartyNotices(metafiles, weights) {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs)).concat(weights);
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const texts = readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
      .map((file) => readFileSync(join(folder, file), 'utf8').trim());
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  // Its package carries only the MIT text of its own code.
  const model = `all-MiniLM-L6-v2, by Sentence Transformers (Apache-2.0), converted to 16-bit weights\n\n${readFileSync('scripts/lib/Apache-2.0.txt', 'utf8').trim()}`;
  return `${['Loom includes the following software.', ...notices, model].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
