import type { Analysis as Definition, Provenance } from '../../core/analysis.js';
import { TweekscopeError, UsageError } from '../../core/errors.js';
import { nowUs } from '../../core/time.js';
import {
  demand,
  demandManager,
  demandSomeManager,
  mayReadData,
  type Principal,
} from '../access.js';
import { type Database, toJson } from '../database.js';
import type { Analysis, AnalysisState, Prisma } from '../generated/client.js';
import { checkName, rowId } from '../names.js';
import { isDeadlock } from '../sql-errors.js';

export const UNFINISHED: AnalysisState[] = ['QUEUED', 'RUNNING'];
/** Of one station. */
export const MAX_UNFINISHED = 100;
const DEADLOCK_TRIES = 3;

export interface NewReanalysis {
  readonly stationId: number;
  readonly definition: Definition;
  readonly clusterer: Provenance;
  readonly label?: string | null;
  readonly fromUs?: number | null;
  readonly toUs?: number | null;
  readonly recut?: boolean | null;
  readonly scheduleId?: number;
}

export function definitionOf(analysis: Pick<Analysis, 'definition'>): Definition {
  return analysis.definition as unknown as Definition;
}

export function wrongState({ id }: Analysis, problem: string): TweekscopeError {
  return new TweekscopeError('WRONG_STATE', `Analysis ${id} ${problem}.`);
}

/** Only notes the request: cutting it into chunks may take a while, and is done in the background. */
export async function createReanalysis(
  tx: Prisma.TransactionClient,
  { definition, clusterer, label, recut, ...scope }: NewReanalysis,
): Promise<Analysis> {
  const where = { stationId: scope.stationId, state: { in: UNFINISHED } };
  if ((await tx.analysis.count({ where })) >= MAX_UNFINISHED) {
    const message = `The station has ${MAX_UNFINISHED} unfinished analyses; wait, or cancel some.`;
    throw new UsageError('TOO_LARGE', message);
  }
  const { _max } = await tx.atmospheric.aggregate({ _max: { id: true } });
  return tx.analysis.create({
    data: {
      ...scope,
      definition: toJson(definition),
      clusterer: toJson(clusterer),
      label: label == null ? null : checkName(label, 'BAD_ANALYSIS'),
      state: 'QUEUED',
      planned: false,
      recut: recut ?? false,
      awaitsRecordings: recut ?? false,
      lastAtmosphericId: _max.id ?? 0,
      createdUs: nowUs(),
    },
  });
}

/** The defaults, and the reanalyses of the stations whose data `who` may read. Oldest first. */
export async function listAnalyses(
  db: Database,
  who: Principal,
  where: Prisma.AnalysisWhereInput = {},
): Promise<Analysis[]> {
  const rows = await db.analysis.findMany({
    where,
    include: { station: true },
    orderBy: { id: 'asc' },
  });
  return rows.filter(({ station }) => !station || mayReadData(who, station));
}

/** One that `who` may not read is refused exactly as one that is not there. */
export async function getAnalysis(db: Database, who: Principal, id: string): Promise<Analysis> {
  const [analysis] = await listAnalyses(db, who, { id: rowId(id) });
  if (analysis) return analysis;
  throw new TweekscopeError(
    'UNKNOWN_ANALYSIS',
    `There is no analysis "${id}"; find its id with the analyses query.`,
  );
}

/** Runs `change` on a reanalysis that `who` may manage, while nothing else can change it. */
export async function changeReanalysis<T>(
  db: Database,
  who: Principal,
  id: string,
  change: (tx: Prisma.TransactionClient, analysis: Analysis) => Promise<T>,
): Promise<T> {
  demandSomeManager(who);
  const found = await getAnalysis(db, who, id);
  if (found.stationId === null) {
    demand(who, who.role === 'ADMIN', 'a reanalysis of one of its own stations');
    throw wrongState(found, 'holds first results, which always stay; name a reanalysis');
  }
  const station = await db.station.findUniqueOrThrow({ where: { id: found.stationId } });
  demandManager(who, station.instituteId);
  const attempt = (): Promise<T> =>
    db.$transaction(
      async (tx) => {
        // Preferring or deleting millions of results takes longer than a query may.
        await tx.$executeRaw`SET LOCAL statement_timeout = 0`;
        await tx.$executeRaw`SELECT FROM public.analyses WHERE id = ${found.id} FOR NO KEY UPDATE`;
        const analysis = await tx.analysis.findUnique({ where: { id: found.id } });
        if (!analysis) throw wrongState(found, 'has just been deleted');
        return change(tx, analysis);
      },
      { timeout: 6 * 3600_000 },
    );
  // Uploads and storm cells lock the same rows in other orders. They too are repeated if they lose.
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (tries === DEADLOCK_TRIES || !isDeadlock(error)) throw error;
    }
  }
}

export function commonFailures(
  db: Database,
  analysisId: number,
): Promise<{ reason: string; count: number; firstTime: bigint }[]> {
  return db.$queryRaw`
    SELECT failure AS reason, count(*)::int AS count, min(time_us) AS "firstTime"
    FROM public.solutions WHERE analysis_id = ${analysisId} AND failure IS NOT NULL
    GROUP BY 1 ORDER BY 2 DESC, 3 LIMIT 10`;
}
