import { KillTrial, VICTIMS } from '../test/support/service-kills.js';
import { Sandbox } from '../test/support/service.js';
import { verdict } from './measure.js';

const KILLS = 100;

/** `kill -9` of the service, the database or both in mid-ingest, with a full check after each. */
export async function benchKills(): Promise<void> {
  const box = new Sandbox();
  try {
    const trial = await KillTrial.start(box);
    let faulty = 0;
    for (let kill = 1; kill <= KILLS; kill++) {
      const victim = VICTIMS[kill % VICTIMS.length];
      await trial.killAndRestart(victim, kill);
      const faults = await trial.faults();
      if (Object.values(faults).some((count) => count > 0)) {
        faulty++;
        console.log(`       kill ${kill} (${victim}): ${JSON.stringify(faults)}`);
      }
      if (kill % 10 === 0) console.log(`       ${kill} kills, ${faulty} with faults`);
    }
    verdict(
      `${KILLS - faulty} of ${KILLS} kills left every acknowledged Record there, once (${trial.acknowledged.size} Records)`,
      faulty === 0,
    );
  } finally {
    await box.close();
  }
}
