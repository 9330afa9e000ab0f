// The servers of the load run, each on loopback, and wrk to load them.

import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort, startProgram } from '../../outside/cluster/services.mjs';
import { atExit, newFolder, plainEnv } from '../harness/scratch.mjs';
import { mochiCommand } from './mochi.mjs';

const bareServer = `
  const { readFile } = require('node:fs');
  const [, root, port] = process.argv;
  require('node:http')
    .createServer(({ url }, response) => readFile(root + url, (error, bytes) => {
      response.statusCode = error ? 404 : 200;
      response.end(bytes);
    }))
    .listen(port, '127.0.0.1');`;

const script = `
  local paths = {}
  function init(args) for path in io.lines(args[1]) do paths[#paths + 1] = path end math.randomseed(args[2]) end
  function request() return wrk.format('GET', paths[math.random(#paths)]) end
  function done(summary, latency)
    local e = summary.errors
    print(string.format('{"requests":%d,"us":%f,"p50":%d,"p99":%d,"errors":%d}', summary.requests,
      summary.duration / summary.requests, latency:percentile(50), latency:percentile(99),
      e.connect + e.read + e.write + e.status + e.timeout))
  end`;
let runs = 0;

export function startBareServer(folder) {
  return start((port) => [process.execPath, '-e', bareServer, folder, port]);
}

/** One process, like the others, and no log. */
export function startNginx(root) {
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path tmp;`);
  return start((port) => {
    const folder = newFolder('nginx', {
      'nginx.conf': `daemon off; master_process off; pid nginx.pid; events {}
        http { ${temporary.join(' ')} access_log off; keepalive_requests 10000000; root "${root}"; server { listen 127.0.0.1:${port}; } }`,
    });
    return ['/usr/sbin/nginx', '-p', folder, '-c', 'nginx.conf', '-e', 'error.log'];
  });
}

export function startRegistry(flags, env = {}) {
  const words = (port) => [...mochiCommand, 'registry', 'serve', ...flags, '--port', port];
  return start(words, { MOCHI_HOME: newFolder('home'), ...env });
}

/** Gives the function that asks for these paths at random, for a fixed time. `us` and `cpuUs` are per request. */
export function loadOf(paths, { connections, seconds }) {
  const folder = newFolder('load', { 'load.lua': script, paths: paths.join('\n') });
  const flags = ['-t1', `-c${connections}`, `-d${seconds}s`, '--timeout=30s', '-s', join(folder, 'load.lua')];
  return async ({ url, pid }) => {
    const before = cpuUsOf(pid);
    const { stdout } = await promisify(execFile)('wrk', [...flags, url, '--', join(folder, 'paths'), `${++runs}`]);
    const run = JSON.parse(stdout.trim().split('\n').at(-1));
    return { ...run, cpuUs: (cpuUsOf(pid) - before) / run.requests };
  };
}

function cpuUsOf(pid) {
  const [userTicks, systemTicks] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ').slice(13, 15);
  return (Number(userTicks) + Number(systemTicks)) * 10_000;
}

async function start(wordsFor, env = {}) {
  const port = await freePort();
  const [url, [program, ...words]] = [`http://127.0.0.1:${port}`, wordsFor(`${port}`)];
  const { stop, pid } = await startProgram(program, words, { env: { ...plainEnv, ...env } }, () =>
    fetch(`${url}/livez`),
  );
  atExit(stop);
  return { url, stop, pid };
}
