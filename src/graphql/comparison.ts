import { Arg, Args, Ctx, Field, Float, ID, Int, ObjectType, Query, Resolver } from 'type-graphql';
import { UsageError } from '../core/errors.js';
import type { Database } from '../store/database.js';
import type { Selection } from '../store/events.js';
import { getAnalysis } from '../store/reanalysis/analyses.js';
import {
  countPairs,
  heightDifferences,
  onlyIn,
  rangeDifference,
  type Sides,
} from '../store/reanalysis/comparison.js';
import { Context } from './context.js';
import { about, optional } from './descriptions.js';
import { Tweek } from './event-types.js';
import { TweekConnection } from './events.js';
import { EventFilter, toSelection } from './filter.js';
import { type Page, PageArgs, toPage } from './paging.js';

@ObjectType(about("The analysis's value less the other's, over the tweeks that both accept."))
class Difference {
  @Field(() => Int, about('How many tweeks.')) count!: number;
  @Field(() => Float, about('The mean, in km.')) meanKm!: number;
  @Field(() => Float, about('The median, in km.')) medianKm!: number;
  @Field(() => Float, optional('The standard deviation, in km; null for one tweek.')) spreadKm!:
    number | null;
}

@ObjectType(
  about('The difference in the height of one mode, over the tweeks in which both have it.'),
)
class HeightDifference extends Difference {
  @Field(() => Int, about('The mode.')) n!: number;
}

function once<T>(read: () => Promise<T>): () => Promise<T> {
  let reading: Promise<T> | undefined;
  return () => (reading ??= read());
}

@ObjectType(about('Two analyses of the same atmospherics.'))
class Comparison {
  private readonly counts = once(() => countPairs(this.db, this.sides));
  private readonly ranges = once(() => rangeDifference(this.db, this.sides));
  private readonly modes = once(() => heightDifferences(this.db, this.sides));

  constructor(
    private readonly db: Database,
    private readonly sides: Sides,
  ) {}

  private only(selection: Selection, otherId: number | undefined, args: PageArgs): Page<Tweek> {
    return toPage(onlyIn(this.db, selection, otherId), args, (row) => new Tweek(row));
  }

  @Field(() => Int, about('The atmospherics that both have analysed.'))
  async commonCount(): Promise<number> {
    return (await this.counts()).common;
  }

  @Field(() => Int, about('The tweeks that both accept.'))
  async bothAcceptedCount(): Promise<number> {
    return (await this.counts()).accepted;
  }

  @Field(() => Difference, optional('In range; null if they accept no tweek in common.'))
  range(): Promise<Difference | null> {
    return this.ranges();
  }

  @Field(() => [HeightDifference], about('In height, by rising mode.'))
  heights(): Promise<HeightDifference[]> {
    return this.modes();
  }

  @Field(() => TweekConnection, about('The tweeks that only `analysis` accepts.'))
  onlyInAnalysis(@Args(() => PageArgs) args: PageArgs): Page<Tweek> {
    return this.only(this.sides.selection, this.sides.againstId, args);
  }

  @Field(() => TweekConnection, about('The tweeks that only `against` accepts.'))
  onlyInAgainst(@Args(() => PageArgs) args: PageArgs): Page<Tweek> {
    const { selection, againstId } = this.sides;
    return this.only({ ...selection, analysisId: againstId }, selection.analysisId, args);
  }
}

@Resolver()
export class ComparisonResolver {
  @Query(() => Comparison, about('Compares two analyses on the atmospherics that both have had.'))
  async compareAnalyses(
    @Arg('analysis', () => ID, about('The new one.')) analysis: string,
    @Arg('against', () => ID, optional('The old one; by default, the default answers.'))
    against: string | null | undefined,
    @Arg(
      'filter',
      () => EventFilter,
      optional(
        'Bounds on values hold for `analysis` in the differences, and for each list in itself.',
      ),
    )
    filter: EventFilter | null | undefined,
    @Ctx() context: Context,
  ): Promise<Comparison> {
    if (filter?.analysis != null) {
      throw new UsageError(
        'BAD_FILTER',
        'A comparison names its analyses itself; leave "analysis" out of the filter.',
      );
    }
    const selection = await toSelection(context, { ...filter, analysis });
    const againstId =
      against == null ? undefined : (await getAnalysis(context.db, context.who, against)).id;
    return new Comparison(context.db, { selection, againstId });
  }
}
