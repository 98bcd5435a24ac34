# Completion of longstep in PowerShell. In $PROFILE: longstep completion powershell | Out-String | Invoke-Expression
Register-ArgumentCompleter -Native -CommandName longstep -ScriptBlock {
    param($word, $command, $cursor)
    $length = $cursor - $command.Extent.StartOffset
    $line = $command.Extent.Text.PadRight($length).Substring(0, $length)
    longstep suggest $line | ForEach-Object {
        [System.Management.Automation.CompletionResult]::new($_, $_, 'ParameterValue', $_)
    }
}
