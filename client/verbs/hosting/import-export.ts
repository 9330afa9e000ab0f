import type {
  exportRegistryMethod,
  importRegistryMethod,
  TransferReport,
} from '../../../protocol/hosting/import-export';
import { argument, option, requiredOption } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import type { Output } from '../../output/output';
import { byteSize, count } from '../../output/quantities';

export const databaseInput = option('URL', 'The PostgreSQL database (default: `MOCHI_DATABASE_URL`)');
export const blobsHelp = 'The S3 bucket for tarballs, as `s3://BUCKET` or `s3://BUCKET/FOLDER`';

const clusterInputs = { database: databaseInput, blobs: requiredOption('URL', blobsHelp) };
const details = 'Only what the target lacks is copied, so an interrupted run can be resumed.';

export const importRegistry = defineVerb({
  name: 'registry import',
  summary: 'Copy a folder registry into PostgreSQL and S3',
  details,
  examples: ['registry import registry --database postgres://db.corp.example/mochi --blobs s3://mochi'],
  changesFiles: true,
  inProcess: true,
  inputs: { folder: argument('DIR', 'The folder to copy'), ...clusterInputs },
  call: (input, session) => session.call<typeof importRegistryMethod>('registry/import', input),
  render: renderTransfer,
});

export const exportRegistry = defineVerb({
  name: 'registry export',
  summary: 'Copy a registry in PostgreSQL and S3 into a folder',
  details,
  examples: ['registry export backup --database postgres://db.corp.example/mochi --blobs s3://mochi'],
  changesFiles: true,
  inProcess: true,
  inputs: { folder: argument('DIR', 'The folder to fill'), ...clusterInputs },
  call: (input, session) => session.call<typeof exportRegistryMethod>('registry/export', input),
  render: renderTransfer,
});

function renderTransfer(report: TransferReport, out: Output): void {
  const packages = `${report.packagesCopied} of ${count(report.packages, 'package')}`;
  const files = `${count(report.filesCopied, 'file')} (${byteSize(report.bytesCopied)})`;
  const way = `from ${out.path(report.from)} to ${out.path(report.to)}`;
  out.summary(`${report.dryRun ? 'Would copy' : 'Copied'} ${packages} and ${files} ${way}`);
}
