import { targetOf } from '../../daemon/core/model/ecosystem';
import { rangeOf } from '../../daemon/core/model/range';
import { parseVersion } from '../../daemon/core/model/version';
import { drivers } from '../../daemon/services/fanout/drivers/drivers';
import { metadata, someCode } from './strings';

export function identity(name: string, settings = {}) {
  return { name, repository: metadata.repository, publishSettings: new Map(Object.entries(settings)) };
}

export function dependency(name: string, range: string, more = {}) {
  return { ...identity(name), range: rangeOf(range), ...more };
}

/** Gives a driver a package with no project behind it. */
export function build(
  ecosystem: string,
  { version = '1.2.3', code = someCode[targetOf[ecosystem]], foreign = {}, report = (_event) => {}, ...rest } = {},
) {
  const lowered = {
    ...identity('@acme/strings'),
    ...metadata,
    version: parseVersion(version),
    code: new Map(Object.entries(code)),
    sources: new Map(),
    licenseFiles: new Map(),
    dependencies: [],
    ffi: [],
    foreignDependencies: new Map(Object.entries(foreign)),
    capabilities: [],
    sidecar: '{}',
    sbom: () => '{}',
    time: new Date(0),
    ...rest,
  };
  return drivers[ecosystem].build(lowered, { env: {}, task: { report } });
}

/** What the work gives, or the message of its refusal. */
export async function orRefusal(work: () => unknown) {
  try {
    return await work();
  } catch (error) {
    if (!error.problem) throw error;
    return `refused: ${error.message}`;
  }
}
