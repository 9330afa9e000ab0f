import * as v from 'valibot';
import { flag, strings } from './method';

/** The params by which `fetch`, `tree` and others pick a part of the lock. */
export const selectionParams = {
  /** A target, or `all`. */
  target: v.optional(v.string()),
  /** A platform, or `all`. */
  platform: v.optional(v.string()),
  features: strings,
  allFeatures: flag,
  noDefaultFeatures: flag,
  noDev: flag,
};

export type SelectionParams = v.InferOutput<v.ObjectSchema<typeof selectionParams, undefined>>;
