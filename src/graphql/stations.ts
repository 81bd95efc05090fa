import {
  Arg,
  Ctx,
  Field,
  Float,
  InputType,
  Mutation,
  ObjectType,
  Query,
  Resolver,
} from 'type-graphql';
import {
  createStation,
  getStation,
  listStations,
  type NewStation,
  type StoredStation,
} from '../store/stations.js';
import { Context } from './context.js';
import './scalars.js';

const ABOUT = {
  code: 'A short unique name: up to 64 letters, digits, dots, dashes or underscores.',
  name: 'A name for people.',
  latitude: 'Degrees north, WGS 84.',
  longitude: 'Degrees east, WGS 84.',
  channels:
    "The field that each of the recorder's inputs measures: ez, bn, be; e or b if its direction is unknown; x to skip it. A leading - flips polarity.",
  delaysUs: 'How far each input lags the true field, in microseconds.',
  gains: "Each input's sensitivity relative to the others; its samples are divided by this.",
  orientationDeg: 'Where the bn axis really points, in degrees clockwise from true north.',
  simulated: 'True if its data comes from a model and not from the sky.',
};

@ObjectType({ description: 'A receiver, as it stands now.' })
export class Station {
  @Field(() => String, { description: ABOUT.code }) code!: string;
  @Field(() => String, { description: ABOUT.name }) name!: string;
  @Field(() => Float, { description: ABOUT.latitude }) latitude!: number;
  @Field(() => Float, { description: ABOUT.longitude }) longitude!: number;
  @Field(() => [String], { description: ABOUT.channels }) channels!: string[];
  @Field(() => [Float], { description: ABOUT.delaysUs }) delaysUs!: number[];
  @Field(() => [Float], { description: ABOUT.gains }) gains!: number[];
  @Field(() => Float, { description: ABOUT.orientationDeg }) orientationDeg!: number;
  @Field(() => Boolean, { description: ABOUT.simulated }) simulated!: boolean;
}

@InputType({ description: 'A new receiver.' })
class StationInput implements NewStation {
  @Field(() => String, { description: ABOUT.code }) code!: string;
  @Field(() => String, { description: ABOUT.name }) name!: string;
  @Field(() => Float, { description: ABOUT.latitude }) latitude!: number;
  @Field(() => Float, { description: ABOUT.longitude }) longitude!: number;
  @Field(() => [String], { description: ABOUT.channels }) channels!: string[];

  @Field(() => [Float], { nullable: true, description: `${ABOUT.delaysUs} Default: all 0.` })
  delaysUs?: number[] | null;

  @Field(() => [Float], { nullable: true, description: `${ABOUT.gains} Default: all 1.` })
  gains?: number[] | null;

  @Field(() => Float, { nullable: true, description: `${ABOUT.orientationDeg} Default: 0.` })
  orientationDeg?: number | null;

  @Field(() => Boolean, { nullable: true, description: `${ABOUT.simulated} Default: false.` })
  simulated?: boolean | null;
}

export function toStation({ code, name, simulated, epochs }: StoredStation): Station {
  return { ...epochs[epochs.length - 1], code, name, simulated };
}

@Resolver()
export class StationResolver {
  @Query(() => [Station], { description: 'Every station, by code.' })
  async stations(@Ctx() { db }: Context): Promise<Station[]> {
    return (await listStations(db)).map(toStation);
  }

  @Query(() => Station, { description: 'One station. An unknown code is an error.' })
  async station(
    @Arg('code', () => String, { description: "The station's code." }) code: string,
    @Ctx() { db }: Context,
  ): Promise<Station> {
    return toStation(await getStation(db, code));
  }

  @Mutation(() => Station, { description: 'Adds a station. It needs the admin token.' })
  async createStation(
    @Arg('input', () => StationInput, { description: 'The station.' }) input: StationInput,
    @Ctx() { db, requireAdmin }: Context,
  ): Promise<Station> {
    requireAdmin();
    return toStation(await createStation(db, input));
  }
}
