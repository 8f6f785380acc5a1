#!/usr/bin/env bash
# Usage: wine.sh FOLDER PYTHON
# Puts Wine's drive and a Windows Python in FOLDER, with the Windows wheels of the versions
# that PYTHON has. It needs Debian's wine, wine64 and binutils, and micromamba.
set -euo pipefail
folder=$(realpath -m "$1") python=$2
for program in wine micromamba ld; do
  command -v $program >/dev/null || { echo "Install $program: see docs/guides/install.md." >&2; exit 1; }
done
rm -rf "$folder/python"
mkdir -p "$folder"

micromamba create --quiet --yes --prefix "$folder/python" --platform win-64 \
  --override-channels --channel conda-forge python=3.12
rm "$folder/python/DLLs/_wmi.pyd" # It fails under Wine, and Python does without it.

# Wine 8 lacks this library, which wheels written in Rust ask for random numbers.
printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$folder/stub.def"
ld -m i386pep --shared --entry 0 -o "$folder/python/bcryptprimitives.dll" "$folder/stub.def"

# pip reads markers for this system, so the two that only Windows needs are named.
"$python" -m pip list --format freeze --exclude egoreport >"$folder/versions.txt"
"$python" -m pip install --quiet --no-compile --upgrade --target "$folder/python/Lib/site-packages" \
  --platform win_amd64 --python-version 3.12 --only-binary :all: \
  --constraint "$folder/versions.txt" ".[word,web,stata-spss]" colorama tzdata

export WINEPREFIX=$folder/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml='
wine winecfg -v win10 </dev/null
wineserver --wait
