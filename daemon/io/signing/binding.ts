import picomatch from 'picomatch';
import { ProblemError } from '../../../protocol/problem';
import type { Binding } from '../../../protocol/publish/publishers';
import type { PackageSection } from '../../core/manifest/manifest';
import type { Claimant } from './identity';

/** Whole values alone match, never a part. Names of accounts and environments have no case, while file names do. */
export function isBound(binding: Binding, claimant: Claimant): boolean {
  const exact = (['provider', 'issuer', 'workflow', 'ownerId', 'repositoryId'] as const).every(
    (key) => binding[key] === undefined || binding[key] === claimant[key],
  );
  const { subject, environment = claimant.environment } = binding;
  return exact && isSameName(subject, claimant.subject) && isSameName(environment, claimant.environment);
}

/** With what a first use tells, so that whoever takes over the name later does not match. */
export function pinned(binding: Binding, { issuer, ownerId, repositoryId }: Claimant): Binding {
  return { ...binding, issuer, ownerId, repositoryId };
}

export function bindingOf(claimant: Claimant): Binding {
  const { provider, subject, workflow, environment } = claimant;
  return pinned({ provider, subject, workflow, environment }, claimant);
}

/** Whether both are about one workflow or person, whatever each has pinned. */
export function isSameBinding(a: Binding, b: Binding): boolean {
  const isSameIssuer = !a.issuer || !b.issuer || a.issuer === b.issuer;
  const isSameJob = a.provider === b.provider && a.workflow === b.workflow && isSameName(a.environment, b.environment);
  return isSameIssuer && isSameJob && isSameName(a.subject, b.subject);
}

/** What a manifest's `[provenance]` asks of whoever publishes it. */
export interface Expectation
  extends Partial<Pick<Binding, 'provider' | 'issuer' | 'workflow' | 'environment' | 'ownerId' | 'repositoryId'>> {
  /** From `publisher` and from `repository`. Each must hold. */
  readonly subjects: readonly string[];
  /** A glob. */
  readonly ref?: string;
}

/** `publisher` is written like a token's `sub`, and is taken apart so that each piece meets a claim of its own. */
export function expectationOf(provenance: ReadonlyMap<string, string>): Expectation {
  const { publisher = '', repository = '', workflow, oidc_issuer: issuer } = Object.fromEntries(provenance);
  const [, onGitHub, gitHubRef, environment] = /^repo:([^:]+)(?::ref:(.+)|:environment:(.+))?$/.exec(publisher) ?? [];
  const [, onGitLab, type, name] = /^project_path:([^:]+)(?::ref_type:(tag|branch):ref:(.+))?$/.exec(publisher) ?? [];
  // Newer repositories have their ids in it, as in `repo:owner@123/name@456`.
  const [, ownerId, repositoryId] = /^[^/@]+@(\d+)\/[^/@]+@(\d+)$/.exec(onGitHub ?? '') ?? [];
  const gitHubName = ownerId ? onGitHub?.replace(/@\d+/g, '') : onGitHub;
  const byHost = { 'github.com': 'github', 'gitlab.com': 'gitlab' } as const;
  const host = URL.canParse(repository) ? new URL(repository).hostname : '';
  const provider = onGitHub ? 'github' : onGitLab ? 'gitlab' : byHost[host as keyof typeof byHost];
  return {
    provider,
    issuer,
    ownerId,
    repositoryId,
    subjects: [gitHubName ?? onGitLab ?? publisher, repositoryPath(repository)].filter(Boolean),
    workflow: workflow && workflowPath(provider, workflow),
    environment,
    ref: gitHubRef ?? (name && `refs/${type === 'tag' ? 'tags' : 'heads'}/${name}`),
  };
}

export function checkProvenance({ name, provenance }: PackageSection, claimant: Claimant): void {
  const departure = departureFrom(expectationOf(provenance), claimant);
  if (!departure) return;
  const hint = 'publish from there, or change `[provenance]` in the manifest';
  throw new ProblemError({ code: 'M057_SIG_E006', message: `cannot publish \`${name}\`: ${departure}`, hint });
}

function departureFrom({ subjects, ref, ...expected }: Expectation, claimant: Claimant): string | undefined {
  const differs = (what: string, wanted: string, actual = 'none'): string =>
    `\`[provenance]\` asks for the ${what} \`${wanted}\`, and this is \`${actual}\``;
  const subject = subjects.find((each) => !isSameName(each, claimant.subject));
  if (subject) return differs('publisher', subject, claimant.subject);
  for (const key of ['provider', 'issuer', 'workflow', 'environment', 'ownerId', 'repositoryId'] as const) {
    const wanted = expected[key];
    const isSame = key === 'environment' ? isSameName(wanted, claimant[key]) : wanted === claimant[key];
    if (wanted && !isSame) return differs(key.replace(/Id$/, ' id'), wanted, claimant[key]);
  }
  return ref && !picomatch.isMatch(claimant.ref ?? '-', ref) ? differs('ref', ref, claimant.ref) : undefined;
}

/** `owner/name`, also from a URL. */
export function repositoryPath(written: string): string {
  return written.replace(/^https?:\/\/[^/]*\/|(\.git)?\/*$/g, '');
}

/** GitHub has one folder for workflows, so a file name is enough. */
export function workflowPath(provider: Binding['provider'] | undefined, written: string): string {
  return provider === 'github' && !written.includes('/') ? `.github/workflows/${written}` : written;
}

/** Only ASCII is folded: in Unicode, the Kelvin sign is a capital `k`. */
function isSameName(a: string | undefined, b: string | undefined): boolean {
  const folded = (text?: string): string | undefined => text?.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return folded(a) === folded(b);
}
