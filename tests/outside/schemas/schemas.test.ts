// Checks our SBOMs against the official JSON schemas, which are not ours to ship and so are kept beside the checkout.

import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { beforeEach, expect, test } from 'vitest';
import { formatSbom } from '../../../daemon/core/sbom/format';
import { withForeignPackages } from '../../../daemon/core/sbom/from-lock';
import { parseSbom } from '../../../daemon/core/sbom/parse';
import { readTarballMetadata } from '../../../daemon/project/sbom/tarball-metadata';
import { describedApp } from '../../audit/sbom-scene';
import { lockedApp } from '../../audit/scene';
import { sharingOneDaemon } from '../../support/sandbox';

const data = resolve(process.env.MOCHID_TEST_SCHEMAS ?? join(import.meta.dirname, '../../../../shared/data'));
const newSandbox = sharingOneDaemon();
const read = (path) => JSON.parse(readFileSync(join(data, path), 'utf8'));
const validators = {};

beforeEach(({ skip }) => {
  const isThere = existsSync(join(data, 'cyclonedx')) && existsSync(join(data, 'spdx'));
  if (!isThere) console.warn(`skipped: the official schemas are not in ${data}`);
  skip(!isThere);
});

const compilers = {
  cyclonedx() {
    const schemas = [read('cyclonedx/spdx.schema.json'), read('cyclonedx/jsf-0.82.schema.json')];
    const formats = { 'iri-reference': true, 'idn-email': true };
    return addFormats(new Ajv({ strict: false, schemas, formats })).compile(read('cyclonedx/bom-1.6.schema.json'));
  },
  spdx: () => addFormats(new Ajv2020({ strict: false })).compile(read('spdx/spdx-schema-v3.0.1.json')),
};

function errorsIn(format, document) {
  validators[format] ??= compilers[format]();
  return validators[format](document) ? [] : validators[format].errors;
}

test.each(['cyclonedx', 'spdx'])('every kind of %s document that we write passes its schema', async (format) => {
  await using sandbox = await newSandbox();
  const { app, call } = await describedApp(sandbox);
  const records = await readTarballMetadata(new AbortController().signal, (await call('pack')).path, 'app');
  const packed = records.get(`.mochi-pkg/sbom.${format === 'spdx' ? 'spdx' : 'cdx'}.json`);
  const foreign = [{ name: 'left-pad', purl: 'pkg:npm/left-pad', range: '^1' }];
  const bare = await lockedApp(sandbox, { name: 'bare' });
  const shown = async (caller, params) => (await caller('sbom/show', { format, ...params })).document;
  await call('sbom/show', { format: format === 'spdx' ? 'cyclonedx' : 'spdx', out: 'other.json' });
  const documents = {
    packed: JSON.parse(packed),
    printed: JSON.parse(await app.must('sbom', 'show', '--format', format, '--dev', '--target', 'python')),
    workspace: await shown(call, { workspace: true }),
    bare: await shown(bare.call, {}),
    converted: (await call('sbom/convert', { file: 'other.json' })).document,
    fannedOut: JSON.parse(formatSbom(withForeignPackages(parseSbom(packed, 'app').sbom, foreign), format)),
  };
  for (const [kind, document] of Object.entries(documents)) expect(errorsIn(format, document), kind).toEqual([]);

  const misspelt = JSON.parse(`${packed}`.replace(/"blake3"/i, '"blake4"'));
  expect(errorsIn(format, misspelt)).not.toEqual([]);
});

test('every key and type of our SPDX is a term of the official JSON-LD context', async () => {
  await using sandbox = await newSandbox();
  const { document } = await (await describedApp(sandbox)).call('sbom/show', { format: 'spdx' });
  const terms = new Set();
  JSON.stringify(document, (key, value) => {
    if (/^[a-z]/.test(key)) terms.add(key);
    if (key === 'type') terms.add(value);
    return value;
  });
  const context = read('spdx/spdx-context.jsonld')['@context'];
  expect(terms).toContain('software_Package');
  expect([...terms].filter((term) => !(term in context))).toEqual([]);
});
