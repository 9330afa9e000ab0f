import type { VerbTable } from '../command-line/help';
import { api, apiDiff } from './api/api';
import { doc } from './api/doc';
import { version } from './api/version';
import { audit } from './audit/audit';
import { auditFix } from './audit/fix';
import { sbomConvert, sbomDiff, sbomShow, sbomVerify } from './audit/sbom';
import { auditRoots, auditSignatures, auditTransparency } from './audit/signatures';
import { daemonRestart, daemonStart, daemonStatus, daemonStop } from './daemon/daemon';
import { daemonLogs } from './daemon/daemon-logs';
import { launcherInstall } from './daemon/launcher-install';
import { add, remove } from './dependencies/add';
import { lock, update, upgrade } from './dependencies/lock';
import { outdated } from './dependencies/outdated';
import { licenses, tree } from './dependencies/tree';
import { why, whyCapability } from './dependencies/why';
import { whyNot } from './dependencies/why-not';
import { bench } from './doctor/bench';
import { doctor } from './doctor/doctor';
import { lspVerb } from './editor/lsp';
import { auditCrossTarget } from './fanout/audit-cross-target';
import { completions } from './help/completions';
import { explain } from './help/explain';
import { exportRegistry, importRegistry } from './hosting/import-export';
import { auditMirror, syncMirror } from './hosting/mirror';
import { registryInit } from './hosting/registry-init';
import { serveMirror, serveRegistry } from './hosting/serve';
import { createToken, listTokens, revokeTokens } from './hosting/tokens';
import { auditBlobs, cacheClean, cacheDir, cacheGc, cachePrune, cacheSize, cacheVerify } from './install/cache';
import { fetch } from './install/fetch';
import { vendor, vendorVerify } from './install/vendor';
import { pack } from './pack/pack';
import { auditCapabilities, permissions } from './programs/capabilities';
import { check } from './programs/check';
import { exec } from './programs/exec';
import { link } from './programs/link';
import { run, test } from './programs/run';
import { register, yank } from './publish/ownership';
import { publish } from './publish/publish';
import { rebuild } from './publish/rebuild';
import { addAdvisory, addOwner, deprecate, listOwners, removeOwner } from './publish/upkeep';
import { addAlternate, listRegistries, removeAlternate, setCredential, setDefault } from './registries/config';
import { info } from './registries/info';
import { login, logout, whoami } from './registries/login';
import { search } from './registries/search';
import { watch } from './relock/watch';
import { initVerb, newVerb } from './scaffold/new-package';
import { workspaceAdd, workspaceCheck, workspaceInit, workspaceList, workspaceRemove } from './scaffold/workspace';

/** In the order, and under the headings, of `--help`. */
export const verbTable: VerbTable = {
  Projects: [newVerb, initVerb, workspaceInit, workspaceList, workspaceAdd, workspaceRemove, workspaceCheck, lspVerb],
  Dependencies: [add, remove, lock, update, upgrade, tree, why, whyNot, whyCapability, outdated, licenses],
  'Packages on disk': [
    fetch,
    vendor,
    vendorVerify,
    pack,
    registryInit,
    cacheDir,
    cacheSize,
    cacheVerify,
    cachePrune,
    cacheGc,
    cacheClean,
    auditBlobs,
  ],
  Running: [run, test, exec, check, link, permissions, auditCapabilities],
  APIs: [api, apiDiff, version, doc],
  'Publishing and trust': [
    publish,
    register,
    yank,
    deprecate,
    addOwner,
    removeOwner,
    listOwners,
    rebuild,
    auditSignatures,
    auditTransparency,
    auditRoots,
  ],
  'Advisories and SBOMs': [audit, auditFix, addAdvisory, sbomShow, sbomVerify, sbomConvert, sbomDiff, auditCrossTarget],
  Registries: [
    info,
    search,
    login,
    logout,
    whoami,
    listRegistries,
    setDefault,
    addAlternate,
    removeAlternate,
    setCredential,
    serveRegistry,
    createToken,
    listTokens,
    revokeTokens,
    importRegistry,
    exportRegistry,
    syncMirror,
    serveMirror,
    auditMirror,
  ],
  'Daemon and editor': [
    watch,
    doctor,
    bench,
    daemonStart,
    daemonStop,
    daemonRestart,
    daemonStatus,
    daemonLogs,
    launcherInstall,
  ],
  Help: [explain, completions(() => Object.values(verbTable).flat())],
};
