import type { Sandbox } from '../../support/sandbox';

const jsonSource = (version: string, parse: string) => `export fun describe(): string {
  return "json ${version}"
}

/// Reads **any** [text](http://127.0.0.1/).
export fun ${parse}(text: string, depth: int): any {
  return text
}
`;

/** A locked app that reaches `strings` only through others, whose first majors hold it back. */
export async function weatherApp(sandbox: Sandbox) {
  const add = (name, version, dependencies = {}, capabilities: string[] = []) =>
    sandbox.registry.add(name, version, {
      dependencies,
      capabilities,
      license: 'MIT',
      files: name === 'json' ? { 'src/main.mochi': jsonSource(version, version < '2' ? 'parse' : 'decode') } : {},
    });
  await add('strings', '0.4.7');
  await add('strings', '0.5.1');
  await add('json', '1.2.5', { strings: '^0.4' });
  await add('url', '1.0.3', { strings: '>=0.4, <0.6' });
  await add('http', '2.1.0', { url: '^1' }, ['net.dial']);
  await add('chart', '1.4.0', { strings: '^0.4.2' });
  await add('json', '2.0.0', { strings: '^0.5' });
  await add('chart', '2.0.0', { strings: '^0.5' });
  await add('dates', '0.9.2', {}, ['clock']);
  const app = sandbox.project({
    name: 'weather',
    dependencies: { chart: '^1.4', http: '^2.1', json: '^1.2' },
    files: {
      'src/main.mochi': `import "chart"\nimport "http"\nimport "json"\n// more imports\nprint(chart.describe(), http.describe(), json.describe())\n// more code\n`,
    },
  });
  await app.withEnv({ MOCHI_AUTO_RELOCK: '0' }).must('fetch');
  return app;
}
