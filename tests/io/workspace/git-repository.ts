import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';
import { Folder } from '../../support/folder';

/** A real repository, with none of the developer's own git settings. */
export class GitRepository extends Folder {
  readonly url = pathToFileURL(this.dir).href;

  constructor(sandbox, name = 'repo') {
    super(`${sandbox.root}/${name}`);
    this.env = { ...sandbox.env, GIT_CONFIG_NOSYSTEM: '1' };
    this.git('init', '--quiet', '--initial-branch=main', '--template=');
  }

  git(...words) {
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
    return execFileSync('git', [...identity, ...words], { cwd: this.dir, env: this.env, encoding: 'utf8' }).trim();
  }

  commit(files) {
    this.write(files);
    this.git('add', '--all');
    this.git('commit', '--quiet', '--message=change');
    return this.git('rev-parse', 'HEAD');
  }

  /** Over git's plain HTTP protocol, to those who know `user:password`. */
  async serve(credentials) {
    this.git('update-server-info');
    const server = createServer((request, response) => {
      const path = `.git${request.url.replace(/\?.*/, '')}`;
      if (request.headers.authorization !== `Basic ${btoa(credentials)}`) {
        response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end();
      } else if (this.exists(path)) response.end(readFileSync(this.path(path)));
      else response.writeHead(404).end();
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const close = () => new Promise((resolve) => server.close(resolve));
    return { host: `127.0.0.1:${server.address().port}`, close, [Symbol.asyncDispose]: close };
  }
}
