import { count } from '../output/quantities';

export interface TestCount {
  passed: number;
  failed: number;
  /** In a file that the compiler refused, or after an interruption. */
  notRun: number;
}

/** The compiler drops what a test prints, so only its own lines look like this. */
const verdictLine = / \.\.\. (?:\p{Cc}\[[\d;]*m)*(ok|fail)\b/gu;

/** Adds the verdicts in what the compiler printed for a file with so many tests. */
export function countVerdicts(total: TestCount, printed: string, expected: number): void {
  const verdicts = Array.from(printed.matchAll(verdictLine), ([, verdict]) => verdict);
  const passed = verdicts.filter((verdict) => verdict === 'ok').length;
  total.passed += passed;
  total.failed += verdicts.length - passed;
  total.notRun += Math.max(0, expected - verdicts.length);
}

export function countText({ passed, failed, notRun }: TestCount): string {
  const parts = [`${passed} passed`, `${failed} failed`, ...(notRun > 0 ? [`${notRun} not run`] : [])];
  return `${count(passed + failed + notRun, 'test')}: ${parts.join(', ')}`;
}
