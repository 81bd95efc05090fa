import DataLoader from 'dataloader';
import { UsageError } from '../core/errors.js';
import type { Database } from '../store/database.js';
import { type AtmosphericRow, type SolutionRow, solutionsOf } from '../store/events.js';
import type { Analysis, Recording, StoredRecord } from '../store/generated/client.js';
import { listStations, type StoredStation } from '../store/stations.js';

/** A waveform is some 16,000 numbers. */
export const MAX_WAVEFORMS = 200;

/** Answers a batch of keys from rows in any order. Foreign keys see to it that each row exists. */
function byKey<Key, Row>(
  read: (keys: Key[]) => Promise<Row[]>,
  keyOf: (row: Row) => Key,
): DataLoader<Key, Row> {
  return new DataLoader(async (keys) => {
    const rows = new Map((await read([...keys])).map((row) => [keyOf(row), row]));
    return keys.map((key) => rows.get(key) as Row);
  });
}

const idOf = <Id>({ id }: { id: Id }): Id => id;
const atmosphericIdOf = ({ atmosphericId }: { atmosphericId: bigint }): bigint => atmosphericId;

/** What one request may use. Nested reads go through its loaders: a statement a kind, not a row. */
export class Context {
  readonly stations: DataLoader<number, StoredStation>;
  readonly recordings: DataLoader<number, Recording>;
  readonly analyses: DataLoader<number, Analysis>;
  readonly atmospherics: DataLoader<bigint, AtmosphericRow>;
  // Not #private: Apollo works on a shallow copy of its context, which would lack such members.
  private readonly records: DataLoader<bigint, StoredRecord>;
  private readonly solutions = new Map<
    number | undefined,
    DataLoader<bigint, SolutionRow | undefined>
  >();
  private waveformCount = 0;

  /** @param requireAdmin Throws unless the request carries the admin token. */
  constructor(
    readonly db: Database,
    readonly requireAdmin: () => void,
  ) {
    const among = <Id>(ids: Id[]): { where: { id: { in: Id[] } } } => ({
      where: { id: { in: ids } },
    });
    this.stations = byKey<number, StoredStation>((ids) => listStations(db, ids), idOf);
    this.recordings = byKey<number, Recording>((ids) => db.recording.findMany(among(ids)), idOf);
    this.analyses = byKey<number, Analysis>((ids) => db.analysis.findMany(among(ids)), idOf);
    this.atmospherics = byKey<bigint, AtmosphericRow>(
      (ids) => db.atmospheric.findMany(among(ids)),
      idOf,
    );
    this.records = byKey<bigint, StoredRecord>(
      (ids) => db.storedRecord.findMany({ where: { atmosphericId: { in: ids } } }),
      atmosphericIdOf,
    );
  }

  /** The preferred Solution, or that of one Analysis; undefined if there is none yet. */
  solution(atmosphericId: bigint, analysisId?: number): Promise<SolutionRow | undefined> {
    let loader = this.solutions.get(analysisId);
    if (!loader) {
      loader = byKey<bigint, SolutionRow>((ids) => {
        const where = { atmosphericId: { in: ids }, ...solutionsOf(analysisId) };
        return this.db.solution.findMany({ where });
      }, atmosphericIdOf);
      this.solutions.set(analysisId, loader);
    }
    return loader.load(atmosphericId);
  }

  async recordBytes(atmosphericId: bigint): Promise<Uint8Array> {
    if (++this.waveformCount > MAX_WAVEFORMS) {
      const message = `A request can hold ${MAX_WAVEFORMS} waveforms; ask for smaller pages.`;
      throw new UsageError('TOO_LARGE', message);
    }
    return (await this.records.load(atmosphericId)).bytes;
  }
}
