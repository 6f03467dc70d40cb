# Bash completion for essmail. The commands and options come from its --help.

_essmail() {
    local current=$2 previous=$3 name=() help word i
    COMPREPLY=()

    for ((i = 1; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        case $word in
        --profile | --password-file)
            [[ ${COMP_WORDS[++i]} == = ]] && ((i++))
            ;;
        -*) ((${#name[@]} == 0)) || break ;;
        *) ((${#name[@]} >= 2)) || name+=("$word") ;;
        esac
    done
    help=$(LC_ALL=C "$1" help "${name[@]}" 2>/dev/null) || return 0

    # After an option that takes a value, leave it to the shell's own completion of file names.
    [[ $previous == --* && $help == *"  $previous "[!\ ]* ]] && return 0
    local choices
    if [[ $current == -* ]]; then
        choices=$(sed -n 's/^  \(--[a-z0-9-]*\).*/\1/p' <<<"$help")
    else
        choices=$(sed -n "s/^  ${name[*]}${name:+ }\([a-z][a-z-]*\).*/\1/p" <<<"$help" | uniq)
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}

complete -o default -F _essmail essmail
