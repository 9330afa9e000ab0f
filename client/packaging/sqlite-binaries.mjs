// Which prebuilt SQLite binaries go into dist/, as paths in their packages. Each is about 2 MB.

const systems = ['linux', 'linuxmusl', 'darwin', 'win32'];
const platforms = systems.flatMap((system) => [`${system}-x64`, `${system}-arm64`]);

/** The fallback driver serves old versions of Node alone. All eight of its binaries would make an install exceed 45 MB. */
const commonPlatforms = ['linux-x64', 'linux-arm64', 'linuxmusl-x64', 'darwin-arm64', 'win32-x64'];

export const betterSqliteBinaries = platforms.map((platform) => `prebuilds/${platform}.node`);

export const fallbackSqliteBinaries = platforms
  .filter((platform) => commonPlatforms.includes(platform) || platform === ownPlatform())
  .map((platform) => {
    const libc = platform.includes('musl') ? 'musl' : 'glibc';
    return `prebuilds/${platform.replace('musl', '')}/@photostructure+sqlite.${libc}.node`;
  });

function ownPlatform() {
  const isMusl = process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
  return `${isMusl ? 'linuxmusl' : process.platform}-${process.arch}`;
}
