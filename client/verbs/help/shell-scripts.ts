// Each script completes `mochi-pkg` and `mochi pkg`, and falls back to file names where it is offered nothing.

export const shells = ['bash', 'zsh', 'fish'] as const;

export const shellScripts: Readonly<Record<(typeof shells)[number], string>> = {
  bash: `_mochi() {
  # Bash's own words are also split at @ and =, which package names and flags hold.
  local line=\${COMP_LINE:0:COMP_POINT} words word
  read -ra words <<<"$line"
  [[ $line == *' ' ]] && words+=('')
  if [[ \${1##*/} == mochi ]]; then
    [[ \${words[1]} == pkg && \${#words[@]} -gt 2 ]] || return
    words=("\${words[@]:1}")
  fi
  local typed=\${words[\${#words[@]}-1]}
  COMPREPLY=()
  while read -r word; do
    COMPREPLY+=("\${word#"\${typed%"$2"}"}")
  done < <(mochi-pkg completions bash -- "\${words[@]:1}" 2>/dev/null)
}
complete -o default -F _mochi mochi mochi-pkg`,

  zsh: `#compdef mochi mochi-pkg
_mochi() {
  local -a typed=("\${(@)words[2,CURRENT]}") found
  if [[ \${words[1]:t} == mochi ]]; then
    [[ $typed[1] == pkg && $#typed -gt 1 ]] || { _files; return }
    shift typed
  fi
  found=(\${(f)"$(mochi-pkg completions zsh -- "\${(@)typed}" 2>/dev/null)"})
  found=("\${(@)found/$'\\t'/:}")
  if [[ -n $found ]]; then _describe 'mochi pkg' found; else _files; fi
}
if [[ $funcstack[1] == _mochi ]]; then _mochi "$@"; else compdef _mochi mochi mochi-pkg; fi`,

  fish: `function __mochi_complete --argument-names first
  set -l typed (commandline --current-token --cut-at-cursor)
  set -l words (commandline --current-process --tokenize --cut-at-cursor) "$typed"
  mochi-pkg completions fish -- $words[$first..-1] 2>/dev/null | string match '*'
  or __fish_complete_path "$typed"
end
complete --command mochi-pkg --no-files --arguments '(__mochi_complete 2)'
complete --command mochi --condition '__fish_seen_subcommand_from pkg' --no-files --arguments '(__mochi_complete 3)'`,
};
