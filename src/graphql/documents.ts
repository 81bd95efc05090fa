import type { DocumentStore } from '@apollo/server';
import type { DocumentNode } from 'graphql';

/** Parsed, a character of a query can take 80 bytes. */
const MAX_CHARACTERS = 200_000;

const lengthOf = (document: DocumentNode): number => document.loc?.source.body.length ?? 0;

/**
 * Valid queries, kept so as not to check them again; when it is full it starts afresh. Apollo's own
 * store weighs them as JSON, which leaves out the text and the tokens that they hold on to.
 */
export function documentStore(): DocumentStore {
  const documents = new Map<string, DocumentNode>();
  let characters = 0;
  return {
    get: (key) => Promise.resolve(documents.get(key)),
    set(key, document) {
      characters += lengthOf(document);
      if (characters > MAX_CHARACTERS) {
        documents.clear();
        characters = lengthOf(document);
      }
      documents.set(key, document);
      return Promise.resolve();
    },
    delete: (key) => Promise.resolve(documents.delete(key)),
  };
}
