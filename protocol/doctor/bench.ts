import * as v from 'valibot';
import { defineMethod } from '../method';

export const benchMethod = defineMethod('bench', {
  runs: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1, 'at least one run is needed')), 10),
  /** The path of an earlier result, from `cwd`. */
  baseline: v.optional(v.string()),
  /** By how many percent a median may exceed the baseline's. */
  threshold: v.optional(v.pipe(v.number(), v.minValue(0)), 15),
}).returning<BenchResult>();

export interface BenchResult {
  readonly packages: number;
  readonly runs: number;
  readonly steps: readonly BenchStep[];
}

export interface BenchStep {
  readonly name: string;
  readonly medianMs: number;
  readonly p95Ms: number;
  /** Only for a step that the baseline has too. */
  readonly baseline?: { readonly medianMs: number; readonly regressed: boolean };
}
