import { expect, test } from 'vitest';
import { awkward, library } from '../../fanout/strings';
import { core, crossTarget, onCore, publish, serve, sha256, startScene } from './scene';

/** It limits the rate of the first upload. */
async function startHex() {
  const releases = new Map<string, Buffer>();
  let isLimiting = true;
  const url = await serve(({ method, url: { pathname, search }, headers, body }) => {
    expect([headers.accept, headers['user-agent']]).toEqual(['application/json', 'mochi-pkg']);
    const release = releases.get(pathname);
    if (method === 'GET') return release ? [200, { checksum: sha256(release) }] : [404, { message: 'Page not found' }];
    expect([method, search, headers['content-type']]).toEqual(['POST', '?replace=false', 'application/octet-stream']);
    if (headers.authorization !== 'hex-secret') return [401, { message: 'invalid API key' }];
    if (isLimiting) {
      isLimiting = false;
      return [429, {}, { 'retry-after': '0' }];
    }
    const [name, version] = ['name', 'version'].map(
      (key) => new RegExp(`\\{<<"${key}">>,<<"(.+)">>\\}\\.$`, 'm').exec(`${body}`)?.[1],
    );
    expect(pathname).toBe(`/api/packages/${name}/releases`);
    if (releases.has(`${pathname}/${version}`))
      return [422, { errors: { inserted_at: 'must include the --replace flag' } }];
    releases.set(`${pathname}/${version}`, body);
    return [201, { version, checksum: sha256(body) }];
  });
  return { url, releases };
}

/** Hex's own unpacker, which rebar3 carries. It checks the checksum and reads the metadata. */
const unpack = `#!/usr/bin/env escript
main([Tarball, Folder]) ->
  {ok, Sections} = escript:extract(os:find_executable("rebar3"), []),
  {ok, Files} = zip:extract(proplists:get_value(archive, Sections), [memory]),
  [code:load_binary(list_to_atom(filename:basename(Path, ".beam")), Path, Beam)
    || {Path, Beam} <- Files, filename:extension(Path) =:= ".beam", string:find(Path, "/r3_") =/= nomatch],
  {ok, Bytes} = file:read_file(Tarball),
  {ok, #{metadata := Metadata}} = r3_hex_tarball:unpack(Bytes, Folder),
  io:setopts([{encoding, unicode}]),
  io:format("~ts~n~0p~n", [maps:get(<<"description">>, Metadata), maps:get(<<"requirements">>, Metadata)]).
`;

test("Hex: uploaded, unpacked by Hex's own code, compiled by rebar3 and run", async () => {
  const hex = await startHex();
  const { sandbox, run } = await startScene({
    HEX_API_URL: `${hex.url}/api`,
    HEX_API_KEY: 'hex-secret',
    REBAR_OFFLINE: '1',
  });
  const base = sandbox.project(
    library({ beam: { 'acme_core.erl': '-module(acme_core). -export([mark/0]). mark() -> "!".' } }, core),
  );
  const source = '-module(acme_strings). -export([shout/1]). shout(Text) -> Text ++ acme_core:mark().';
  const strings = sandbox.project(library({ beam: { 'src/acme_strings.erl': source } }, onCore));

  expect(await publish(base.withEnv({ HEX_API_KEY: 'other' }), 'hex')).toMatch(/status 401\n.*invalid API key/);
  expect(await crossTarget(strings, 'hex')).toEqual(['acme_core@0.4.7: missing']);
  expect(await publish(base, 'beam')).toBe('published');
  expect(await crossTarget(strings, 'hex')).toEqual(['acme_core@0.4.7: present']);
  expect(await publish(strings, 'hex')).toBe('published');
  expect(await publish(strings, 'hex')).toBe('already-published');
  strings.write({ 'README.md': 'Changed' });
  expect(await publish(strings, 'hex')).toBe(
    'M057_FAN_E005: `acme_strings` 1.2.3 is published already, with other content',
  );

  const user = sandbox.folder('user');
  const [coreTarball, stringsTarball] = hex.releases.values();
  user.write({ 'unpack.escript': unpack, 'core.tar': coreTarball, 'strings.tar': stringsTarball });
  const app = user.at('strings');
  expect(await run(user, 'escript', 'unpack.escript', 'strings.tar', app.dir)).toBe(
    `${awkward}\n#{<<"acme_core">> => #{<<"app">> => <<"acme_core">>,<<"optional">> => false,<<"requirement">> => <<"~> 0.4.0">>}}\n`,
  );
  await run(user, 'escript', 'unpack.escript', 'core.tar', app.at('_checkouts/acme_core').dir);
  await run(app, 'rebar3', 'compile');
  const program = `io:setopts([{encoding, unicode}]), {ok, _} = application:ensure_all_started(acme_strings),
    {ok, About} = application:get_key(acme_strings, description), io:format("~s ~ts", [acme_strings:shout("hi"), About]), halt().`;
  const paths = ['_build/default/lib/acme_strings/ebin', '_build/default/checkouts/acme_core/ebin'];
  expect(await run(app, 'erl', '-noshell', '-pa', ...paths, '-eval', program)).toBe(`hi! ${awkward}`);
});

test('Hex: Mix reads the project and the ranges of an Elixir package', async () => {
  const { sandbox, run } = await startScene();
  sandbox.project(library({}, core));
  const code = { 'lib/strings.ex': 'defmodule Strings do\nend\n' };
  const strings = sandbox.project(library({ beam: code }, { ...onCore, more: 'ffi = ["jason ~> 1.4"]' }));
  await publish(strings, 'hex', '--no-upload', '--out=out');
  const out = strings.at('out');
  await run(out, 'tar', '-xf', 'acme_strings-1.2.3.tar');
  await run(out, 'tar', '-xzf', 'contents.tar.gz');
  const program = `Mix.start(); Code.require_file("mix.exs"); project = Mix.Project.config(); IO.puts(project[:description])
    for {name, range} <- project[:deps], version <- ~w(0.4.7 0.5.0-rc.1 1.9.0), Version.match?(version, range, allow_pre: false), do: IO.puts("#{name} #{version}")`;
  expect(await run(out, 'elixir', '-e', program)).toBe(`${awkward}\nacme_core 0.4.7\njason 1.9.0\n`);
});
