import { diffApi } from '../../../daemon/core/api/diff';
import { parseVersion } from '../../../daemon/core/model/version';
import { apiOfTexts } from '../../../daemon/services/api/package-api';

/** A string is the entry file. `mochi.toml` holds only what follows the name and version. */
export function apiOf(source) {
  const { 'mochi.toml': more = '', ...files } = typeof source === 'string' ? { 'src/main.mochi': source } : source;
  const all = { ...files, 'mochi.toml': `[package]\nname = "lib"\nversion = "1.0.0"\n${more}` };
  const texts = new Map(Object.entries(all).map(([path, text]) => [path, Buffer.from(text)]));
  return apiOfTexts(texts, parseVersion('1.0.0'));
}

/** Such as `removed parse!`, where `!` marks a breaking change and `?` one that could not be judged. */
export function changesBetween(old, next) {
  return diffApi(apiOf(old), apiOf(next)).map(
    ({ kind, module, item, breaking, unjudged }) =>
      `${kind} ${module ? `${module}/` : ''}${item}${unjudged ? '?' : breaking ? '!' : ''}`,
  );
}
