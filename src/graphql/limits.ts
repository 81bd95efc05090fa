import { maxDepthRule } from '@escape.tech/graphql-armor-max-depth';
import { type DocumentNode, GraphQLError, type GraphQLSchema, type ValidationRule } from 'graphql';
import { type ComplexityEstimator, getComplexity } from 'graphql-query-complexity';
import { UsageError } from '../core/errors.js';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from './paging.js';

export const MAX_QUERY_BYTES = 100_000;
/** Validation takes time as the square of a query's length. */
export const MAX_QUERY_TOKENS = 2000;
const MAX_DEPTH = 12;
const MAX_COST = 100_000;

/** What a field costs beyond the 1 of every field. */
const HEAVY: Readonly<Record<string, number>> = {
  waveform: 400,
  spectrum: 400,
  spectrogram: 1500,
  calibrations: 10,
  coverage: 50,
  health: 50,
  failures: 500,
  heightSeries: 200,
  rangeBars: 2000,
  bearingBars: 2000,
  modeBars: 2000,
};
/** Each field at the root reads or writes the database. */
const ROOT_COST = 1000;
/** These read every tweek that their filter takes, and some answer with 50,000 bins. */
const SUMMARIES =
  /^(\w+Series|by[A-Z]\w+|nights|heightAgainstAp|distributions|waitProfile|compareAnalyses)$/;
const SUMMARY_COST = 5000;
/** Root fields that may compute for seconds, or give very long lists. */
const HEAVY_ROOTS: Readonly<Record<string, number>> = {
  networkCheck: 30_000,
  tweekPoints: 20_000,
  geomagneticIndices: SUMMARY_COST,
  fineIndices: SUMMARY_COST,
  narrowband: SUMMARY_COST,
};
/** The length that is assumed of a list without pages. */
const UNPAGED: Readonly<Record<string, number>> = {
  stations: 100,
  tokens: 100,
  analyses: 100,
  schedules: 100,
  stormCells: 100,
  results: 100,
};

function refusal(code: string, message: string): GraphQLError {
  const originalError = new UsageError(code, message);
  return new GraphQLError(message, {
    originalError,
    extensions: { code: originalError.code, http: { status: 400 } },
  });
}

const tooLarge = (message: string): GraphQLError => refusal('TOO_LARGE', message);

export const depthRule = maxDepthRule({
  n: MAX_DEPTH,
  flattenFragments: true,
  propagateOnRejection: false,
  onReject: [
    (context) =>
      context?.reportError(
        tooLarge(`The query is over ${MAX_DEPTH} levels deep; ask for it in parts.`),
      ),
  ],
}) as ValidationRule;

const estimate: ComplexityEstimator = ({ type, field, args, childComplexity }) => {
  const isRoot = ['Query', 'Mutation', 'Subscription'].includes(type.name);
  const paged = field.args.some(({ name }) => name === 'first');
  if (!isRoot && !paged) return 1 + (HEAVY[field.name] ?? 0) + childComplexity;
  const size = (args.first as number | null | undefined) ?? DEFAULT_PAGE_SIZE;
  // A page size out of bounds has a refusal of its own, and must not lower the cost of the rest.
  const count = paged ? Math.min(MAX_PAGE_SIZE, Math.max(1, size)) : (UNPAGED[field.name] ?? 1);
  const own = HEAVY_ROOTS[field.name] ?? (SUMMARIES.test(field.name) ? SUMMARY_COST : ROOT_COST);
  return own + count * childComplexity;
};

interface Operation {
  readonly schema: GraphQLSchema;
  readonly query: DocumentNode;
  readonly operationName?: string;
  readonly variables?: Record<string, unknown>;
}

/** Throws if a valid operation would be too much work. */
export function checkCost(operation: Operation): void {
  let cost: number;
  try {
    cost = getComplexity({ ...operation, estimators: [estimate] });
  } catch (error) {
    // Bad variables end the operation before anything runs, and with better words.
    if (error instanceof GraphQLError && /^Variable "/.test(error.message)) return;
    // A variable with a default may be given as null, where its argument takes none.
    if (error instanceof GraphQLError && /^Argument "/.test(error.message))
      throw refusal('BAD_USER_INPUT', error.message);
    throw tooLarge('The query is too intricate to weigh; ask for it in parts.');
  }
  if (cost > MAX_COST)
    throw tooLarge(
      `The query costs ${cost}, over the limit of ${MAX_COST}; ask for smaller pages or fewer fields.`,
    );
}
