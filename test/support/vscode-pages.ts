import axe from 'axe-core';

/** What axe-core finds wrong with the page in the open webview, one line for each element. */
export async function violationsIn(view) {
  const frame = await (await view.locator('#page[aria-busy="false"]').elementHandle()).ownerFrame();
  if (!(await frame.evaluate('"axe" in window'))) await frame.evaluate(axe.source);
  const { violations } = await frame.evaluate('axe.run({ iframes: false, resultTypes: ["violations"] })');
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary.replace(/\s+/g, ' ')}`),
  );
}
