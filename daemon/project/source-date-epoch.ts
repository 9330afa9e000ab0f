import type { Environment } from '../../protocol/environment';
import { ProblemError } from '../../protocol/problem';

/** The most that the eleven octal digits of a tar header can hold. */
const latestSeconds = 8 ** 11 - 1;

/** `SOURCE_DATE_EPOCH`, in milliseconds. */
export function sourceDateEpoch({ SOURCE_DATE_EPOCH: text }: Environment): number | undefined {
  if (!text) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= latestSeconds) return Number(text) * 1000;
  throw new ProblemError({
    code: 'M057_REPRO_E005',
    message: `\`SOURCE_DATE_EPOCH\` is \`${text}\`, which is not a whole number of seconds since 1970`,
    hint: 'set it to what `git log -1 --format=%ct` prints, or unset it',
  });
}
