#compdef vane vane-server vane-lab
# shellcheck shell=bash
# Completion for bash and zsh. Source this file, or install it as bash's `vane`
# and zsh's `_vane`. It reads the programs' own --help, so it matches whichever
# version is run. It never calls a server.

# Prints KIND|NAME|VALUE|DESCRIPTION for each command, flag and argument in the
# help of "$@". VALUE is empty, `file`, `other`, or `one of` and the choices.
_vane_read_help() {
  "$@" --help 2>/dev/null | awk '
    function value_of(type, about) {
      if (type !~ /^[A-Z]/ || type ~ /^(Needs|Excludes):/) return ""
      if (type ~ /FILE|DIR|FOLDER/) return "file"
      if (match(type, /[{][^}]*[}]/)) about = substr(type, RSTART + 1, RLENGTH - 2)
      else if (match(about, /^[a-z-]+(, [a-z-]+)* or [a-z-]+/)) about = substr(about, 1, RLENGTH)
      else return "other"
      gsub(/, ?| or /, " ", about)
      return "one of " about
    }
    function finish(  names, type, list, count, i, kind, value) {
      if (head == "") return
      gsub(/, +/, ",", head)
      names = type = head
      sub(/ .*/, "", names)
      sub(/^[^ ]* */, "", type)
      kind = names ~ /^-/ ? "flag" : section ~ /^positionals/ ? "argument" : "command"
      value = value_of(kind == "argument" ? toupper(names) : type, about)
      gsub(/[{][^}]*[}]/, "", names)
      count = split(names, list, ",")
      for (i = 1; i <= count; i++)
        if (kind != "command" || has_commands) print kind "|" list[i] "|" value "|" about
      head = ""
    }
    /SUBCOMMAND/ { has_commands = 1 }
    /^[^ ]/ { finish(); section = tolower($0) }
    section ~ /^example/ { exit }
    /^        +[^ -]/ { if (about == "") { about = $0; sub(/^ +/, "", about) }; next }
    /^  +[^ ]/ {
      finish()
      head = $0; about = ""
      sub(/^ +/, "", head); sub(/, +-/, ",-", head)
      if (match(head, /  +/)) { about = substr(head, RSTART + RLENGTH); head = substr(head, 1, RSTART - 1) }
    }
    END { finish() }'
}

# Takes the words up to the cursor. Prints WORD:DESCRIPTION for whatever may
# stand in the last one, after any `--flag=`, or `/` for the names of files.
_vane_candidates() {
  local program=${1/#\~/$HOME} entries flags flag='' word wanted
  local -a called
  called=("$program")
  entries=$(_vane_read_help "${called[@]}")
  flags=$entries
  for ((word = $#; word > 2; word--)); do
    shift
    if [[ -n $flag ]]; then
      flag=
    elif [[ $1 == -* && $'\n'$flags == *$'\n'"flag|$1|"[a-z]* ]]; then
      [[ $'\n'$flags == *$'\n'"flag|$1||"* ]] || flag=$1
    elif [[ $'\n'$entries == *$'\n'"command|$1|"* ]]; then
      called+=("$1")
      entries=$(_vane_read_help "${called[@]}")
      flags=$entries$'\n'$flags
    fi
  done
  [[ $2 != --*=* ]] || flag=${2%%=*}
  if [[ -n $flag ]]; then
    wanted=value
  elif [[ $2 == -* ]]; then
    wanted=flag
  else
    wanted=command flags=$entries
  fi
  awk -F '|' -v wanted="$wanted" -v flag="$flag" '
    seen[$2]++ { next }
    $1 == wanted { print $2 ":" $4 }
    wanted == "value" ? $2 == flag : wanted == "command" && $1 == "argument" {
      if ($3 == "file") print "/"
      if (sub(/^one of /, "", $3)) { gsub(/ /, "\n", $3); print $3 }
    }' <<<"$flags"
}

_vane_bash() {
  local line=${COMP_LINE:0:COMP_POINT} typed candidate
  local -a words
  # COMP_WORDS would split --server=host:port into five. The x keeps an empty last word.
  # shellcheck disable=SC2162 # A backslash joins words here, as it does for the shell.
  read -a words <<<"${line}x"
  words[${#words[@]} - 1]=${words[${#words[@]} - 1]%x}
  typed=${words[${#words[@]} - 1]}
  typed=${typed#--*=}
  COMPREPLY=()
  while IFS=: read -r candidate _; do
    if [[ $candidate == / ]]; then
      compopt -o default 2>/dev/null
    elif [[ $candidate == "$typed"* ]]; then
      COMPREPLY+=("$candidate")
    fi
  done < <(_vane_candidates "${words[@]}")
}

_vane_zsh() {
  local candidate
  local -a candidates
  while IFS= read -r candidate; do
    candidates+=("$candidate")
  done < <(_vane_candidates "${words[@]:0:$CURRENT}")
  compset -P 1 '--*='
  if [[ ${candidates[*]} == /* ]]; then _files; else _describe vane candidates; fi
}

if [[ -z ${ZSH_VERSION:-} ]]; then
  complete -F _vane_bash vane vane-server vane-lab
elif [[ -n ${CURRENT:-} ]]; then
  # zsh has loaded this file to complete a line.
  _vane_zsh
else
  compdef _vane_zsh vane vane-server vane-lab
fi
