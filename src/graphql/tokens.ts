import {
  Arg,
  Ctx,
  Field,
  ID,
  InputType,
  Mutation,
  ObjectType,
  Query,
  registerEnumType,
  Resolver,
} from 'type-graphql';
import { Role, type Token as TokenRow } from '../store/generated/client.js';
import { createToken, expireToken, isLive, listTokens, revokeToken } from '../store/tokens.js';
import { Context } from './context.js';
import { about, optional } from './descriptions.js';
import { Institute } from './institutes.js';
import { Instant } from './scalars.js';
import { Station } from './station-types.js';

registerEnumType(Role, {
  name: 'Role',
  description: 'What a token may do, beyond reading public stations.',
  valuesConfig: {
    ADMIN: about('Everything.'),
    MEMBER: about("Read, upload to and manage one institute's stations, and manage its tokens."),
    READER: about("Read one institute's restricted stations."),
    STATION: about("Upload one station's data."),
  },
});

const LABEL = about('Who or what it is for.');
const ROLE = about('What it may do.');
const TOKEN_ID = about("The token's id.");
const MANAGERS = 'For admins, and for members within their institute.';

@ObjectType({ description: 'A key to the archive. Its secret is not kept.' })
class Token {
  @Field(() => ID, about('For `revokeToken` and `expireToken`.')) readonly id: number;
  @Field(() => String, LABEL) readonly label: string;
  @Field(() => Role, ROLE) readonly role: Role;
  @Field(() => Boolean, about('True unless it has expired or is revoked.')) readonly live: boolean;
  @Field(() => Instant, about('When it was made.')) readonly createdAt: bigint;
  @Field(() => Instant, optional('When it ends; null for never.')) readonly expiresAt:
    bigint | null;
  @Field(() => Instant, optional('When it was revoked, if it was.')) readonly revokedAt:
    bigint | null;

  constructor(private readonly row: TokenRow) {
    this.id = row.id;
    this.label = row.label;
    this.role = row.role;
    this.live = isLive(row);
    this.createdAt = row.createdUs;
    this.expiresAt = row.expiresUs;
    this.revokedAt = row.revokedUs;
  }

  @Field(() => Institute, optional("A member's or reader's institute."))
  institute(@Ctx() context: Context): Promise<Institute> | null {
    return this.row.instituteId === null ? null : context.institutes.load(this.row.instituteId);
  }

  @Field(() => Station, optional("A station token's station."))
  async station(@Ctx() context: Context): Promise<Station | null> {
    return this.row.stationId === null
      ? null
      : new Station(await context.stations.load(this.row.stationId));
  }
}

@ObjectType({ description: 'A token that has just been made.' })
class IssuedToken {
  @Field(() => String, about('Send it as "Authorization: Bearer SECRET". It is shown only now.'))
  secret!: string;
  @Field(() => Token, about('What is kept of it.')) token!: Token;
}

@InputType({ description: 'A new token.' })
class TokenInput {
  @Field(() => String, LABEL) label!: string;
  @Field(() => Role, ROLE) role!: Role;
  @Field(() => String, optional("A member's or reader's institute. Default: your own."))
  institute?: string | null;
  @Field(() => String, optional("A station token's station.")) station?: string | null;
  @Field(() => Instant, optional('When it ends; at the latest when your own token does.'))
  expiresAt?: number | null;
}

@Resolver()
export class TokenResolver {
  @Query(() => [Token], about(`Tokens, live or not, oldest first. ${MANAGERS}`))
  async tokens(@Ctx() { db, who }: Context): Promise<Token[]> {
    return (await listTokens(db, who)).map((row) => new Token(row));
  }

  @Mutation(() => IssuedToken, about(`Makes a token. ${MANAGERS}`))
  async createToken(
    @Arg('input', () => TokenInput, about('The token.')) input: TokenInput,
    @Ctx() { db, who }: Context,
  ): Promise<IssuedToken> {
    const { token, secret } = await createToken(db, who, { ...input, expiresUs: input.expiresAt });
    return { secret, token: new Token(token) };
  }

  @Mutation(() => Token, about(`Ends a token at once and for good. ${MANAGERS}`))
  async revokeToken(
    @Arg('id', () => ID, TOKEN_ID) id: string,
    @Ctx() { db, who }: Context,
  ): Promise<Token> {
    return new Token(await revokeToken(db, who, id));
  }

  @Mutation(() => Token, about(`Brings a token's end forward; never back. ${MANAGERS}`))
  async expireToken(
    @Arg('id', () => ID, TOKEN_ID) id: string,
    @Arg('at', () => Instant, optional('When it is to end. Default: now.'))
    at: number | null | undefined,
    @Ctx() { db, who }: Context,
  ): Promise<Token> {
    return new Token(await expireToken(db, who, id, at));
  }
}
