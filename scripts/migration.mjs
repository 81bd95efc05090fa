// `npm run migration -- NAME` writes the SQL that takes the database to prisma/schema.prisma.
// `--check` fails if there is any. It uses Prisma's WebAssembly engine, so nothing is downloaded.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';

const PRISMA = new URL('../prisma/', import.meta.url);
const MIGRATIONS = new URL('migrations/', PRISMA);
/** The schema as the last migration left it. */
const MIGRATED = new URL('migrated.prisma.txt', MIGRATIONS);

async function loadEngine(schema) {
  const wasm = new URL('schema_engine_bg.wasm', import.meta.resolve('@prisma/schema-engine-wasm'));
  const { instance } = await globalThis.WebAssembly.instantiate(readFileSync(wasm), {
    './schema_engine_bg.js': bindings,
  });
  bindings.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();
  // The engine connects as it starts, though comparing two schema files needs no database.
  const about = { provider: 'postgres', adapterName: 'offline' };
  const refuse = () => Promise.reject(new Error('Migrations are written without a database.'));
  const connection = {
    ...about,
    // Its one question is whether the schema exists, and the server's version.
    queryRaw: async () => ({
      columnNames: ['exists', 'version', 'numeric_version'],
      columnTypes: [ColumnTypeEnum.Boolean, ColumnTypeEnum.Text, ColumnTypeEnum.Int32],
      rows: [[true, 'PostgreSQL 18.0', 180000]],
    }),
    executeRaw: refuse,
    executeScript: refuse,
    startTransaction: refuse,
    getConnectionInfo: () => ({ schemaName: 'public', supportsRelationJoins: true }),
    dispose: async () => {},
  };
  const connect = async () => connection;
  const adapter = bindMigrationAwareSqlAdapterFactory({
    ...about,
    connect,
    connectToShadowDb: connect,
  });
  return bindings.SchemaEngine.new({ datamodels: [['schema.prisma', schema]] }, () => {}, adapter);
}

const datamodel = (content) => ({
  tag: 'schemaDatamodel',
  files: [{ path: 'schema.prisma', content }],
});

const [name = ''] = process.argv.slice(2);
if (!/^(\w+|--check)$/.test(name)) {
  console.error('Name the migration in letters and underscores: npm run migration -- add_tokens');
  process.exit(2);
}

const schema = readFileSync(new URL('schema.prisma', PRISMA), 'utf8');
const engine = await loadEngine(schema);
const { exitCode, stdout } = await engine.diff({
  from: existsSync(MIGRATED) ? datamodel(readFileSync(MIGRATED, 'utf8')) : { tag: 'empty' },
  to: datamodel(schema),
  script: true,
  exitCode: true,
  filters: { externalTables: [], externalEnums: [] },
});

if (exitCode === 0) {
  console.error('The migrations match the schema.');
} else if (name === '--check') {
  console.error('prisma/schema.prisma has changed; run "npm run migration -- NAME".');
  process.exitCode = 1;
} else {
  const count = readdirSync(MIGRATIONS).filter((entry) => /^\d/.test(entry)).length;
  const folder = `${String(count + 1).padStart(4, '0')}_${name}`;
  mkdirSync(new URL(folder, MIGRATIONS));
  writeFileSync(new URL(`${folder}/migration.sql`, MIGRATIONS), `${stdout.trim()}\n`);
  writeFileSync(MIGRATED, schema);
  console.error(`Wrote prisma/migrations/${folder}; read it before you commit it.`);
}
