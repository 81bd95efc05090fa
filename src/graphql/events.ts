import { Args, ArgsType, Ctx, Field, Query, registerEnumType, Resolver } from 'type-graphql';
import { listAtmospherics, listTweeks } from '../store/events.js';
import { Context } from './context.js';
import { Atmospheric, Tweek } from './event-types.js';
import { connectionOf, EventArgs, type Page, toPage, toSelection } from './paging.js';

const AtmosphericConnection = connectionOf(Atmospheric, 'AtmosphericConnection');
const TweekConnection = connectionOf(Tweek, 'TweekConnection');

enum Quality {
  ACCEPTED = 'ACCEPTED',
  DOUBTFUL = 'DOUBTFUL',
  ANY = 'ANY',
}
registerEnumType(Quality, {
  name: 'Quality',
  description: 'Which tweeks to list.',
  valuesConfig: {
    ACCEPTED: { description: 'Those without flags.' },
    DOUBTFUL: { description: 'Those with flags.' },
    ANY: { description: 'Both.' },
  },
});

@ArgsType()
class TweekArgs extends EventArgs {
  @Field(() => Quality, {
    nullable: true,
    defaultValue: Quality.ACCEPTED,
    description: 'Accepted tweeks, doubtful ones or both.',
  })
  quality?: Quality | null;
}

@Resolver()
export class EventResolver {
  @Query(() => AtmosphericConnection, { description: 'Everything detected, tweek or not.' })
  async atmospherics(
    @Args(() => EventArgs) args: EventArgs,
    @Ctx() { db }: Context,
  ): Promise<Page<Atmospheric>> {
    const selection = await toSelection(db, args.filter);
    const listing = listAtmospherics(db, selection);
    return toPage(listing, args, (row) => new Atmospheric(row, selection.analysisId));
  }

  @Query(() => TweekConnection, { description: 'Tweeks: by default the accepted ones.' })
  async tweeks(
    @Args(() => TweekArgs) args: TweekArgs,
    @Ctx() { db }: Context,
  ): Promise<Page<Tweek>> {
    const accepted = args.quality === Quality.ANY ? null : args.quality !== Quality.DOUBTFUL;
    const listing = listTweeks(db, await toSelection(db, args.filter), accepted);
    return toPage(listing, args, (row) => new Tweek(row));
  }
}
