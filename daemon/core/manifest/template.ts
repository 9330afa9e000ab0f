import type { PackageName } from '../model/name';
import { manifestFileName } from './manifest';
import { currentEdition } from './read-package';

const sources = {
  bin: (name: string): string => `print("Hello from ${name}!")\n`,
  lib: (): string => `export fun greet(name: string): string {
  return "Hello, " + name + "!"
}

test "greets by name" {
  expect greet("Mochi") == "Hello, Mochi!"
}
`,
};

/** The files of a new package, by their paths from its folder. */
export function packageTemplate(name: PackageName, kind: keyof typeof sources): Record<string, string> {
  const manifest = `[package]
name = "${name}"
version = "0.1.0"
edition = "${currentEdition}"
mochi = ">=0.7"

[dependencies]
`;
  return { [manifestFileName]: manifest, 'src/main.mochi': sources[kind](name) };
}
