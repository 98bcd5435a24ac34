# Completion of longstep in fish. In ~/.config/fish/config.fish: longstep completion fish | source
function __longstep_suggest
    set -l found (longstep suggest -- (commandline --current-process --cut-at-cursor | string collect) 2>/dev/null)
    if set -q found[1]
        printf '%s\n' $found
    else
        __fish_complete_path (commandline --current-token)
    end
end
complete --command longstep --no-files --arguments '(__longstep_suggest)'
