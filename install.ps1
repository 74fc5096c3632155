<#
.SYNOPSIS
Installs or upgrades the Goal Planner add-in for Excel, for you alone. Needs no administrator rights.

.EXAMPLE
powershell -ExecutionPolicy Bypass -File install.ps1

.EXAMPLE
powershell -ExecutionPolicy Bypass -File install.ps1 -Uninstall
#>
#Requires -Version 5.1
param([switch]$Uninstall)

$ErrorActionPreference = 'Stop'
$Root = Join-Path $env:LOCALAPPDATA 'gp_xl'
$Environment = Join-Path $Root 'env'
$Python = Join-Path $Environment 'Scripts\python.exe'
$FetchedPython = Join-Path $Root 'python'
$PythonVersion = '3.12.10'

function Invoke-Step([string]$Title, [string]$Program, [string[]]$Arguments, [string]$Advice) {
    Write-Host "== $Title"
    # Windows PowerShell can take a program's mere warnings for errors, so only its exit code counts.
    $ErrorActionPreference = 'Continue'
    $global:LASTEXITCODE = 1
    & $Program @Arguments
    if ($global:LASTEXITCODE -ne 0) { throw "$Title failed. $Advice" }
}

function Test-Python([string]$Program) {
    # The Microsoft Store's Python hides what it writes under AppData from Excel.
    if (-not $Program -or $Program -like '*\WindowsApps\*' -or -not (Test-Path -LiteralPath $Program)) { return $false }
    $ErrorActionPreference = 'Continue'
    $global:LASTEXITCODE = 1
    try {
        & $Program -I -c 'import sys, venv; sys.exit(sys.version_info < (3, 11) or sys.maxsize < 2**32)' 2>&1 | Out-Null
    } catch {
        return $false
    }
    return $global:LASTEXITCODE -eq 0
}

function Find-Python {
    $candidates = @(Join-Path $FetchedPython 'tools\python.exe')
    foreach ($hive in 'HKCU:', 'HKLM:') {
        $keys = Get-ItemProperty -Path "$hive\Software\Python\PythonCore\*\InstallPath" -ErrorAction SilentlyContinue
        $candidates += @($keys | ForEach-Object { $_.ExecutablePath })
    }
    $candidates += @(Get-Command -Name 'python.exe' -All -ErrorAction SilentlyContinue | ForEach-Object { $_.Source })
    foreach ($candidate in $candidates) {
        if (Test-Python $candidate) { return $candidate }
    }
    return $null
}

function Get-Python {
    # Python's own NuGet package is a plain zip: it changes nothing outside our folder.
    Write-Host "== Fetching Python $PythonVersion"
    $archive = Join-Path $Root 'python.zip'
    $program = Join-Path $FetchedPython 'tools\python.exe'
    try {
        [Net.ServicePointManager]::SecurityProtocol = [Net.SecurityProtocolType]::Tls12
        $client = New-Object Net.WebClient
        $client.Proxy.Credentials = [Net.CredentialCache]::DefaultNetworkCredentials
        $client.DownloadFile("https://www.nuget.org/api/v2/package/python/$PythonVersion", $archive)
        Remove-IfPresent $FetchedPython
        Add-Type -AssemblyName System.IO.Compression.FileSystem
        [IO.Compression.ZipFile]::ExtractToDirectory($archive, $FetchedPython)
        Remove-Item -LiteralPath $archive
    } catch {
        throw "Python could not be fetched ($($_.Exception.Message)). Install 64-bit Python 3.11 or later from python.org, and run this again."
    }
    if ((Get-AuthenticodeSignature -LiteralPath $program).Status -ne 'Valid') {
        Remove-IfPresent $FetchedPython
        throw 'The Python that was fetched is not properly signed. Install it from python.org, and run this again.'
    }
    return $program
}

function Remove-IfPresent([string]$Path) {
    if (Test-Path -LiteralPath $Path) { Remove-Item -LiteralPath $Path -Recurse -Force }
}

function Install-GoalPlanner {
    if (-not (Test-Path -LiteralPath (Join-Path $PSScriptRoot 'setup.cfg'))) {
        throw 'Unpack the whole download, and run install.ps1 from its folder.'
    }
    [IO.Directory]::CreateDirectory($Root) | Out-Null
    if (-not (Test-Python $Python)) {
        $base = Find-Python
        if (-not $base) { $base = Get-Python }
        Invoke-Step 'Making a private Python environment' $base @('-I', '-m', 'venv', '--clear', $Environment) 'Check that the disk has room.'
    }
    # This builds from a temporary copy, since the download may be read-only, and takes the versions in constraints.txt.
    $runner = Join-Path $PSScriptRoot 'run.py'
    Invoke-Step 'Installing gp_xl' $Python @('-I', $runner, 'install') 'Check the internet connection, or ask for your proxy settings.'
    Invoke-Step 'Adding it to Excel' $Python @('-I', '-m', 'gp_xl', 'addin', 'install') 'See the message above.'
    Invoke-Step 'Checking the installation' $Python @('-I', '-m', 'gp_xl', 'doctor') 'See the line marked FAILED above.'
    Write-Host "Done. Start Excel, and look for the Goal Planner tab. The gp-xl command is in $Environment\Scripts."
}

function Uninstall-GoalPlanner {
    # By name, so that it works even if the environment is broken.
    foreach ($file in 'Microsoft\Excel\XLSTART\GoalPlanner.xlam', 'Microsoft\Windows\SendTo\Goal Planner.lnk') {
        Remove-IfPresent (Join-Path $env:APPDATA $file)
    }
    Remove-IfPresent $Root
    Write-Host 'Goal Planner is removed. Your workbooks are untouched.'
}

try {
    $session = (Get-Process -Id $PID).SessionId
    if (Get-Process -Name 'EXCEL' -ErrorAction SilentlyContinue | Where-Object { $_.SessionId -eq $session }) {
        throw 'Close Excel, and run this again.'
    }
    if ($Uninstall) { Uninstall-GoalPlanner } else { Install-GoalPlanner }
} catch {
    Write-Host "Stopped: $($_.Exception.Message)" -ForegroundColor Red
    exit 1
}
