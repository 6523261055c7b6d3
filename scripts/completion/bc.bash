# Completion of bc and blc, for bash. Options and triples come from the compiler itself.
# In zsh, run `autoload -U +X bashcompinit && bashcompinit` first.

_bc_biscuit() {
    local compiler=${COMP_WORDS[0]} word=${COMP_WORDS[COMP_CWORD]} help option choices
    help=$("$compiler" --help 2>/dev/null </dev/null)
    [[ $help == "bc compiles BL"* ]] || return 0 # This is the calculator.

    # Bash makes three words of --option=value.
    option=${COMP_WORDS[COMP_CWORD - 1]}
    if [[ $word == = ]]; then
        word=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    case $option in
    --target) choices=$("$compiler" --target-supported) ;;
    -opt) choices="debug release-fast release-small release-with-debug-info" ;;
    --cpu) choices="baseline x86-64-v3 native" ;;
    -*) choices=$(sed -nE "s/^  $option=([a-z|]+) .*/\1/p" <<<"$help" | tr '|' ' ') ;;
    esac
    if [[ $word == -* ]]; then
        choices=$(sed -nE 's/^  (-[-a-zA-Z]+).*/\1/p' <<<"$help")
    elif [[ $COMP_CWORD == 1 ]]; then
        choices="$(sed -nE 's/^  bc ([a-z]+) .*/\1/p' <<<"$help") $(compgen -f -X '!*.bl')"
    fi
    COMPREPLY=($(compgen -W "$choices" -- "$word"))
}

complete -o default -F _bc_biscuit bc blc
