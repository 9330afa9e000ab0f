import * as v from 'valibot';
import { defineMethod, strings } from '../method';

export interface CreatedPackage {
  readonly name: string;
  readonly kind: 'bin' | 'lib';
  readonly directory: string;
  /** The new files, from its folder. */
  readonly files: readonly string[];
  /** The root of the workspace that it is a member of. */
  readonly workspace?: string;
}

export interface Member {
  readonly name: string;
  readonly version: string;
  /** From the workspace's root. */
  readonly path: string;
}

export interface MemberList {
  readonly root: string;
  readonly members: readonly Member[];
}

export interface CreatedWorkspace extends MemberList {
  readonly manifest: string;
  /** Its `members`, as written. */
  readonly patterns: readonly string[];
}

export interface MembershipChange {
  readonly root: string;
  /** From the workspace's root. */
  readonly path: string;
  /** Absent for an entry that led to no package. */
  readonly name?: string;
  readonly changed: boolean;
}

const packageParams = { name: v.optional(v.string()), kind: v.optional(v.picklist(['bin', 'lib']), 'bin') };

export const newMethod = defineMethod('new', { path: v.string(), ...packageParams }).returning<CreatedPackage>();
export const initMethod = defineMethod('init', {
  path: v.optional(v.string()),
  ...packageParams,
}).returning<CreatedPackage>();

/** Without patterns, the members are the packages that are found below `cwd`. */
export const workspaceInitMethod = defineMethod('workspace/init', { patterns: strings }).returning<CreatedWorkspace>();
export const workspaceListMethod = defineMethod('workspace/list', {}).returning<MemberList>();
/** Where it finds several problems, they are the `related` of one. */
export const workspaceCheckMethod = defineMethod('workspace/check', {}).returning<MemberList>();
export const workspaceAddMethod = defineMethod('workspace/add', { path: v.string() }).returning<MembershipChange>();
/** `member` is a name or a folder. */
export const workspaceRemoveMethod = defineMethod('workspace/remove', {
  member: v.string(),
}).returning<MembershipChange>();
