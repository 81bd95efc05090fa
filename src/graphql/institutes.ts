import { Arg, Ctx, Field, InputType, Mutation, ObjectType, Query, Resolver } from 'type-graphql';
import { createInstitute, renameInstitute } from '../store/institutes.js';
import { Context } from './context.js';
import { ABOUT_CODE, ABOUT_NAME, about } from './descriptions.js';

@ObjectType({ description: 'An owner of stations and tokens.' })
@InputType('InstituteInput', { description: 'A new institute.' })
export class Institute {
  @Field(() => String, ABOUT_CODE) code!: string;
  @Field(() => String, ABOUT_NAME) name!: string;
}

@Resolver()
export class InstituteResolver {
  @Query(() => [Institute], about('Every institute, by code.'))
  institutes(@Ctx() { db }: Context): Promise<Institute[]> {
    return db.institute.findMany({ orderBy: { code: 'asc' } });
  }

  @Mutation(() => Institute, about('Adds an institute. For admins.'))
  createInstitute(
    @Arg('input', () => Institute, about('The institute.')) { code, name }: Institute,
    @Ctx() { db, who }: Context,
  ): Promise<Institute> {
    return createInstitute(db, who, code, name);
  }

  @Mutation(() => Institute, about("Changes an institute's name. For admins and its members."))
  renameInstitute(
    @Arg('code', () => String, about("The institute's code.")) code: string,
    @Arg('name', () => String, ABOUT_NAME) name: string,
    @Ctx() { db, who }: Context,
  ): Promise<Institute> {
    return renameInstitute(db, who, code, name);
  }
}
