import { expect, test } from 'vitest';
import { open } from '../../support/project';

async function rejecting(option) {
  const loom = await open();
  await loom.decisions.log({ node_type: 'decision', title: 'Stay small', rejected: [`${option}: too much`] });
  return loom;
}

test.each([
  ['Apache Kafka', 'publish order events to Kafka', 1],
  ['Apache Kafka', 'update the Apache license header', 0],
  ['Apache Kafka', 'we are not going to use Kafka', 0],
  ['Redux Toolkit', 'manage the cart with Redux', 1],
  ['An ORM (Prisma or TypeORM)', 'introduce Prisma', 1],
  ['Sidekiq (Ruby)', 'use Ruby for the script', 0],
  ['WebSockets', 'send alerts over a websocket', 1],
  ['GraphQL', 'expose a GraphQL endpoint', 1],
  ['GraphQL', 'fix the link to GraphQL in the readme', 0],
  ['AWS Lambda', 'run the thumbnailer as a Lambda', 1],
  ['AWS Lambda', 'use a lambda in the callback', 0],
  ['Moment.js', 'migrate the small Moment.js calls to date-fns', 0],
])('with %s rejected, "%s" raises %i', async (option, task, count) => {
  expect(await (await rejecting(option)).pushback.onTask(task)).toHaveLength(count);
});

test('a later choice under the short name lifts the rejection', async () => {
  const loom = await rejecting('Apache Kafka');
  await loom.decisions.log({ node_type: 'decision', title: 'Events', chosen: 'Kafka' });
  expect(await loom.pushback.onTask('add Apache Kafka')).toEqual([]);
});

test('building on what another decision chose raises nothing', async () => {
  const loom = await open();
  await loom.decisions.log({ node_type: 'decision', title: 'Orders', chosen: 'PostgreSQL' });
  await new Promise((resolve) => setTimeout(resolve, 5));
  await loom.decisions.log({ node_type: 'decision', title: 'Demo data', rejected: ['PostgreSQL: slow to reset'] });
  expect(await loom.pushback.onTask('index the invoices in PostgreSQL')).toEqual([]);
  expect(await loom.pushback.onTask('demo data in PostgreSQL')).toHaveLength(1);
});
