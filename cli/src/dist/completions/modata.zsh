# Completion for zsh: source this file from ~/.zshrc, after compinit.
autoload -U bashcompinit && bashcompinit
source "${0:A:h}/modata.bash"
