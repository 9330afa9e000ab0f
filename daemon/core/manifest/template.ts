import type { PackageName } from '../model/name';
import { manifestFileName } from './manifest';
import { currentEdition } from './read-package';

/** A release needs a repository, and this one says that the author has yet to name theirs. */
export const placeholderRepository = 'https://example.com/your-repository';

const library = `/// A greeting for someone.
export fun greet(name: string): string {
  return "Hello, " + name + "!"
}

test "greets by name" {
  expect greet("Mochi") == "Hello, Mochi!"
}
`;

const forPublishing = `description = "A Mochi library"
license = "MIT"
repository = "${placeholderRepository}"
`;

/** The files of a new package, by their paths from its folder. */
export function packageTemplate(name: PackageName, kind: 'bin' | 'lib'): Record<string, string> {
  const manifest = `[package]
name = "${name}"
version = "0.1.0"
edition = "${currentEdition}"
mochi = ">=0.7"
semver-check = "deny"
${kind === 'lib' ? forPublishing : ''}
[dependencies]
`;
  if (kind === 'bin') return { [manifestFileName]: manifest, 'src/main.mochi': `print("Hello from ${name}!")\n` };
  return { [manifestFileName]: manifest, 'README.md': readmeOf(name), 'src/main.mochi': library };
}

function readmeOf(name: PackageName): string {
  const usage = `import "${name}" as lib\n\nprint(lib.greet("Mochi"))`;
  return `# ${name}\n\nAdd it with \`mochi pkg add ${name}\`, and then:\n\n\`\`\`mochi\n${usage}\n\`\`\`\n`;
}
