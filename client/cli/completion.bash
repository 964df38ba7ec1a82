# shellcheck shell=bash
# Completes commands, flags, models and methods. Where the program offers
# nothing, the shell completes file names.

_recourse() {
  mapfile -t COMPREPLY < <("$1" --complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}

_recourse_server() {
  COMPREPLY=()
  [[ $2 == -* ]] || return 0
  local flags
  flags=$("$1" --help 2>/dev/null | sed -n 's/^ \{1,4\}\(-.,\)\?\(--[a-z-]*\).*/\2/p')
  mapfile -t COMPREPLY < <(compgen -W "$flags" -- "$2")
}

complete -o default -F _recourse recourse
complete -o default -F _recourse_server recourse-server
