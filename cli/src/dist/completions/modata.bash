# shellcheck shell=bash
# Completion for bash: source this file from ~/.bashrc. What it does not complete is a file name.
_modata() {
  local word=${COMP_WORDS[COMP_CWORD]} choices=
  local session='--time-limit --gap --threads --seed --engine --param --explain --sensitivity --solutions --db --sandbox'
  case ${COMP_WORDS[COMP_CWORD - 1]} in
    --format) choices='table json csv' ;;
    --engine) choices='auto lazy eager' ;;
    --to) choices='smt2 mps' ;;
    *)
      if ((COMP_CWORD == 1)); then
        choices='solve shell export generate --help --version'
      elif [[ $word == -* ]]; then
        case ${COMP_WORDS[1]} in
          solve) choices="--format --plan --report $session" ;;
          shell) choices=$session ;;
          export) choices='--to --param --sandbox' ;;
          generate) choices='--rows --with --seed' ;;
        esac
      fi
      ;;
  esac
  # shellcheck disable=SC2207 # No choice holds a space.
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _modata modata
