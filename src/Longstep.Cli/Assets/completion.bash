# Completion of longstep in bash. In ~/.bashrc: eval "$(longstep completion bash)"
_longstep() {
  local word
  COMPREPLY=()
  while IFS= read -r word; do
    # Bash starts a new word after the = of KEY=VALUE.
    if [[ $word == *=?* && $COMP_WORDBREAKS == *=* ]]; then word=${word#*=}; fi
    COMPREPLY+=("$word")
  done < <(longstep suggest -- "${COMP_LINE:0:COMP_POINT}" 2>/dev/null)
  if [[ ${COMPREPLY[0]-} == *= ]]; then compopt -o nospace 2>/dev/null; fi
  return 0
}
complete -o default -F _longstep longstep
