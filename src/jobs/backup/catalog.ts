import pg from 'pg';
import type { Table } from '../../formats/backup-file.js';
import { migrationSql } from '../../store/migrate.js';

export const quoted = (name: string): string => pg.escapeIdentifier(name);

export function copyTarget({ name, columns }: Table): string {
  return `public.${quoted(name)} (${columns.map(quoted).join(', ')})`;
}

/** Keeps what these migrations name, since an outside database may hold more than our archive. */
async function ours<Row extends { name: string }>(
  rows: readonly Row[],
  migrations: readonly string[],
): Promise<Row[]> {
  const sql = (await Promise.all(migrations.map(migrationSql))).join('\n');
  const made = sql.matchAll(/(?:CREATE (?:TABLE|TYPE)|RENAME TO) (?:"public"\.)?"(\w+)"/g);
  const names = new Set([...made].map(([, name]) => name));
  return rows.filter(({ name }) => names.has(name));
}

export async function listTables(
  client: pg.ClientBase,
  migrations: readonly string[],
): Promise<Table[]> {
  const { rows } = await client.query<Table>(`
    SELECT relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
    FROM pg_class c JOIN pg_attribute a ON attrelid = c.oid
    WHERE relnamespace = 'public'::regnamespace AND relkind = 'r'
      AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
    GROUP BY relname ORDER BY relname`);
  return ours(rows, migrations);
}

export async function listEnums(
  client: pg.ClientBase,
  migrations: readonly string[],
): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(`
    SELECT typname AS name FROM pg_type
    WHERE typnamespace = 'public'::regnamespace AND typtype = 'e'`);
  return (await ours(rows, migrations)).map(({ name }) => name);
}

const TABLES_NAMED = `
  SELECT oid FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relname = ANY($1)`;

/** The sequences that number the rows of these tables. */
export async function listSequences(
  client: pg.ClientBase,
  tables: readonly Table[],
): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    `SELECT relname AS name
     FROM pg_class c JOIN pg_depend d ON classid = 'pg_class'::regclass AND objid = c.oid
     WHERE relkind = 'S' AND refobjid IN (${TABLES_NAMED}) ORDER BY relname`,
    [tables.map(({ name }) => name)],
  );
  return rows.map(({ name }) => name);
}

export interface ForeignKey {
  /** Quoted already. */
  readonly table: string;
  readonly name: string;
  readonly definition: string;
}

export async function listForeignKeys(
  client: pg.ClientBase,
  tables: readonly Table[],
): Promise<ForeignKey[]> {
  const { rows } = await client.query<ForeignKey>(
    `SELECT conrelid::regclass::text AS "table", conname AS name,
            pg_get_constraintdef(oid) AS definition
     FROM pg_constraint WHERE contype = 'f' AND conrelid IN (${TABLES_NAMED})`,
    [tables.map(({ name }) => name)],
  );
  return rows;
}
