import type { Plugin } from './contracts.js';

// Not a key of the plugin: one that is spread from a borrower has made no such promise.
const borrowers = new WeakSet<object>();

/** Promises that a plugin holds on to no samples once it has answered, so that their memory can be used again. */
export function borrowing<Kind extends Pick<Plugin, 'kind'>>(plugin: Kind): Kind {
  borrowers.add(plugin);
  return plugin;
}

export const borrows = (plugin: Pick<Plugin, 'kind'>): boolean => borrowers.has(plugin);
