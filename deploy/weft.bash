# shellcheck shell=bash
# Completes from what --help prints, so it always suits the command that is installed.
_weft() {
  local word help choices path=() current=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}" ''; do
    help=$("$1" "${path[@]}" --help 2>/dev/null)
    choices=$(awk '/^Subcommands:/ { on = 1; next } /^$/ { on = 0 } on && /^  [a-z]/ { print $1 }' <<<"$help")
    if [[ -z $word ]] || ! grep -qxF -- "$word" <<<"$choices"; then break; fi
    path+=("$word")
  done
  if [[ $current == -* ]]; then
    choices=$(grep -oE -- '^  (-.,)?--[a-z-]+' <<<"$help" | grep -oE -- '--.*')
  elif [[ $before == --* ]]; then
    # The names that an option takes stand in lists under it.
    choices=$(awk -v flag="$before" '/^  -/ { on = $1 == flag; goes_on = 0; next }
      on && (goes_on || /^ +([A-Za-z ]+: )?[a-z0-9.-]+, /) { print; goes_on = /,$/ }' <<<"$help" |
      sed -E 's/.*: //; s/, or .*//; s/,//g')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}
complete -o default -F _weft weft
