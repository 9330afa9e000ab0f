/** What follows starts on line 4. */
export function pkg(name: string, more = '', version = '1.0.0') {
  return `[package]\nname = "${name}"\nversion = "${version}"\n${more}\n`;
}

export function umbrella(...members: string[]) {
  return { 'mochi.workspace.toml': `[workspace]\nmembers = [${members.map((member) => `"${member}"`).join(', ')}]\n` };
}
