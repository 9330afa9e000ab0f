export const builtinTypes = words('any bigint bigrat bool float int int64 string unit');

/** The compiler calls these in place of a user's function of the same name. */
export const overridingBuiltins = words(`append avg collect concat count distinct eval exists first input int json len
  lower max min now padStart print reverse round sha256 str substr substring sum upper values`);

/** Every function that the type checker or the virtual machine knows without a declaration. */
export const builtinFunctions: ReadonlySet<string> = new Set([
  ...overridingBuiltins,
  ...words(`abs ceil contains denom floor indexOf join keys mem num parseIntStr pow push range reduce repeat slice split
    to_json trim`),
]);

function words(text: string): ReadonlySet<string> {
  return new Set(text.split(/\s+/));
}
