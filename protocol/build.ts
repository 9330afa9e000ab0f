// build.mjs fills these in. Tests that import the source see the fallbacks.
declare const MOCHID_VERSION: string | undefined;
declare const MOCHID_BUILD: string | undefined;

export const productVersion: string = typeof MOCHID_VERSION === 'string' ? MOCHID_VERSION : '0.0.0';

/** A hash of the bundles. A client talks only to a daemon of its own build, so the two never disagree. */
export const buildId: string = typeof MOCHID_BUILD === 'string' ? MOCHID_BUILD : 'source';
