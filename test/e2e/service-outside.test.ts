import { afterAll, expect, test } from 'vitest';
import { needs } from '../support/needs.js';
import { everyAnswer, everyRow } from '../support/service-answers.js';
import { debianPrograms, startDebianPostgres } from '../support/service-postgres.js';
import { expectRefusal, Sandbox } from '../support/service.js';

const box = new Sandbox();
afterAll(() => box.close());

test("Debian's PostgreSQL holds an archive, and its backup goes to the embedded one and back", async (ctx) => {
  const programs = debianPrograms();
  needs(ctx, programs, "needs Debian's PostgreSQL: apt-get install postgresql");
  const postgres = await startDebianPostgres(programs);
  ctx.onTestFinished(() => postgres.stop());
  const first = { env: { DATABASE_URL: await postgres.createDatabase('first') } };
  const second = { env: { DATABASE_URL: await postgres.createDatabase('second') } };
  const succeeds = async (args: string[], options?: typeof first) =>
    expect(await box.run(args, options)).toMatchObject({ code: 0 });

  const service = await box.serve([], first);
  await service.createStation({ code: 'DEB' });
  expect(await box.ingest('DEB')).toMatchObject({ code: 0 });
  expect(await service.count('tweeks')).toBeGreaterThan(10);
  const answers = await everyAnswer(service);
  const rows = await everyRow(first.env.DATABASE_URL);
  await succeeds(['backup', box.path('outside')], first);
  await service.stop();

  await succeeds(['restore', box.path('outside'), '--data', box.path('embedded')]);
  await succeeds(['backup', box.path('inside'), '--data', box.path('embedded')]);
  expectRefusal(await box.run(['backup', box.path('none')], second), 1, /holds no archive/);
  const idle = await box.serve([], second);
  expectRefusal(await box.run(['restore', box.path('inside')], second), 1, /using this database/);
  await idle.stop();
  await succeeds(['restore', box.path('inside')], second);
  expect(await everyRow(second.env.DATABASE_URL)).toEqual(rows);
  const restored = await box.serve([], second);
  expect(await everyAnswer(restored)).toEqual(answers);
  await restored.stop();
});
