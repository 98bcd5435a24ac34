#compdef longstep
# Completion of longstep in zsh. In ~/.zshrc, after compinit: eval "$(longstep completion zsh)"
_longstep() {
  local -a found
  found=(${(f)"$(longstep suggest -- "${(j: :)words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
  if (( ! $#found )); then
    _files
  elif [[ $found[1] == *= ]]; then
    compadd -Q -S '' -a found
  else
    compadd -a found
  fi
}
compdef _longstep longstep
