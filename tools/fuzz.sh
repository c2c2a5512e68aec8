#!/usr/bin/env bash
# tools/fuzz.sh SECONDS [PARSER...]: fuzzes each parser for so long, with coverage guidance and the sanitizers.
# The corpus stays in build/fuzz/, so a later run goes on from it, and so does an input that fails.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-60}
shift || true
folder=build/fuzz
cmake -S . -B $folder -DCMAKE_CXX_COMPILER=clang++ -DSANITIZE=fuzzer-no-link,address,undefined >/dev/null
cmake --build $folder -j "$(nproc)" --target fuzz_parsers >/dev/null

parsers=("$@")
(($# > 0)) || mapfile -t parsers < <($folder/fuzz_parsers)
for parser in "${parsers[@]}"; do
    corpus=$folder/corpus/$parser
    mkdir -p "$corpus"
    echo "== $parser"
    GRAPHMATCH_PARSER=$parser GRAPHMATCH_CORPUS=$corpus $folder/fuzz_parsers "$corpus" -max_total_time="$seconds" \
        -max_len=4096 -timeout=20 -print_funcs=0 -artifact_prefix="$folder/$parser-" 2>&1 | grep -Ev '^#[0-9]+\s+(NEW|REDUCE|pulse)|^"'
done
