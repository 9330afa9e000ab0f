import type { ProjectDescription } from '../support/project';

/** A package that passes the pre-flight checks. */
export function publishable(name: string, version = '1.0.0', more: ProjectDescription = {}): ProjectDescription {
  const repository = 'https://github.com/acme/strings';
  return {
    name,
    version,
    ...more,
    package: { description: 'For tests', license: 'MIT', repository, ...more.package },
    files: { 'README.md': `# ${name}\n`, 'src/main.mochi': 'export fun one(): int {\n  return 1\n}\n', ...more.files },
  };
}
