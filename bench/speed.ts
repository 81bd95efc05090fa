import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { median } from '../src/dsp/statistics.js';
import { DEMO_WAV, Sandbox } from '../test/support/service.js';
import { inScratch, measureCommand, type Usage, verdict } from './measure.js';
import { copyRecords, secondsFor } from './reanalysis.js';
import { printStageCosts } from './stages.js';
import { minuteOfNight, NIGHT_FLAGS, writeRepeated } from './urban-night.js';

const MINUTES = 20;
const LONG_MINUTES = 60;
const ROUNDS = 3;
const STARTS = 11;
const RECORDS = 60_000;
const PEER_PROGRAMS = ['vtwavex', 'vtfilter', 'vttoga'];
const PEER = `set -o pipefail; TIMEFORMAT='%U %S'
  time "$0/vtwavex" -T 2020-01-01_00:00:00 "$1" | "$0/vtfilter" -a th=5 | "$0/vttoga" -p E,90,180 -a 0.02 | wc -l`;

function peerFolder(): string | null {
  const folder = process.env.TWEEKSCOPE_PEER;
  if (folder && PEER_PROGRAMS.every((name) => existsSync(path.join(folder, name)))) return folder;
  console.log(
    `       No comparison with vlfrx-tools: set TWEEKSCOPE_PEER to a folder with ${PEER_PROGRAMS.join(', ')}.`,
  );
  return null;
}

function runPeer(folder: string, file: string): { cpuS: number; triggers: number } {
  const env = { ...process.env, LC_ALL: 'C' };
  const { status, stdout, stderr } = spawnSync('bash', ['-c', PEER, folder, file], { env });
  if (status !== 0) throw new Error(`The peer failed: ${stderr}`);
  const [userS, systemS] = String(stderr).trim().split('\n').at(-1)!.split(' ').map(Number);
  return { cpuS: userS + systemS, triggers: Number(stdout) };
}

const analyze = (file: string, ...flags: string[]) =>
  measureCommand(['analyze', file, ...NIGHT_FLAGS, ...flags]);

// In the next two the runs take turns, so that a busy moment of the machine falls on all alike.

async function againstPeer(file: string): Promise<void> {
  const folder = peerFolder();
  const peers: ReturnType<typeof runPeer>[] = [];
  const ours: Usage[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    if (folder) peers.push(runPeer(folder, file));
    ours.push(await analyze(file));
  }
  const cpuS = (runs: { cpuS: number }[]): number => median(runs.map((run) => run.cpuS));
  const cost = (runs: { cpuS: number }[]): string =>
    `${cpuS(runs).toFixed(1)} s of processor time, ${((60 * MINUTES) / cpuS(runs)).toFixed(0)}× real time`;
  console.log(`       ${ours[0].summary}`);
  console.log(`       analyze: ${cost(ours)}`);
  if (!folder) return;
  const ratio = cpuS(peers) / cpuS(ours);
  console.log(`       vlfrx-tools: ${cost(peers)}, ${peers[0].triggers} triggers`);
  verdict(`analyze is ${ratio.toFixed(2)}× as fast as the peer (least 1.5, goal 3)`, ratio >= 1.5);
}

async function twoThreads(file: string, minutes: number): Promise<void> {
  const [one, two]: Usage[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    one.push(await analyze(file, '--threads', '1'));
    two.push(await analyze(file, '--threads', '2'));
  }
  const wallS = (runs: Usage[]): number => median(runs.map((run) => run.wallS));
  const gain = wallS(one) / wallS(two);
  verdict(
    `on ${minutes} minutes two threads are ${gain.toFixed(2)}× as fast as one: ${wallS(two).toFixed(1)} s against ${wallS(one).toFixed(1)} (least 1.5, goal 1.9)`,
    gain >= 1.5,
  );
  const outputs = new Set([...one, ...two].map(({ outputHash }) => outputHash));
  verdict(`these runs gave ${outputs.size} distinct output (must be 1)`, outputs.size === 1);
}

async function firstResult(): Promise<void> {
  const timesS = [];
  for (let i = 0; i < STARTS; i++) {
    timesS.push((await measureCommand(['analyze', DEMO_WAV, ...NIGHT_FLAGS])).firstS);
  }
  const firstS = median(timesS);
  verdict(
    `the first result comes after ${firstS.toFixed(2)} s (most 0.5, goal 0.2)`,
    firstS <= 0.5,
  );
}

/** From the request to DONE, on threads that have only just started. */
export async function benchMixedReanalysis(): Promise<void> {
  const box = new Sandbox();
  try {
    const service = await box.serve(['--workers', '2']);
    await service.createStation({ code: 'MIX' });
    writeFileSync(box.path('mix.wav'), minuteOfNight(7));
    await box.ingest('MIX', [box.path('mix.wav'), '--start', '2014-08-18T21:00Z']);
    const [tweeks, all] = [await service.count('tweeks'), await service.count('atmospherics')];
    await copyRecords(service, 'MIX', 'MANY', RECORDS);
    const perS = RECORDS / (await secondsFor(service, { station: 'MANY' }));
    verdict(
      `a reanalysis runs at ${perS.toFixed(0)} records a second, ${tweeks} in ${all} of them tweeks (least 1800, goal 5700)`,
      perS >= 1800,
    );
  } finally {
    await box.close();
  }
}

export async function benchSpeed(): Promise<void> {
  await inScratch(async (file) => {
    writeRepeated(file, minuteOfNight(), MINUTES);
    await printStageCosts(file);
    await againstPeer(file);
    await twoThreads(file, MINUTES);
    writeRepeated(file, minuteOfNight(), LONG_MINUTES);
    await twoThreads(file, LONG_MINUTES);
  });
  await firstResult();
  await benchMixedReanalysis();
}
