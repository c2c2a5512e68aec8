#!/usr/bin/env bash
# Checks the format and style of all code, or of the files given.
set -euo pipefail
cd "$(dirname "$0")/.."

pg_config=${PG_CONFIG:-pg_config}
files=("$@")
(($# > 0)) || mapfile -t files < <(find dev .ci bench examples python src test tools -type f | sort)

# check PATTERN COMMAND...: runs the command on the files that match, if there are any.
check() {
    local pattern=$1
    shift
    printf '%s\n' "${files[@]}" | { grep -E "$pattern" || true; } | xargs -r "$@"
}

check '\.[ch]pp$' clang-format --dry-run -Werror
check '\.sh$|^dev$|^\.ci/run$' shellcheck -x
check '\.py$' "${PYTHON:-python3}" -m flake8
check '^(bench|python|src|tools)/.*\.py$' "${PYTHON:-python3}" -m mypy --strict --ignore-missing-imports

# Headers are checked through the sources that include them, and all of src/ through the Makefile's units.
if (($# == 0)); then
    mapfile -t units < <(find src -name '*.cpp' -printf 'build/units/%P\n' | sed -E 's|/[^/]+$|.cpp|' | sort -u)
    make -s PG_CONFIG="$pg_config" "${units[@]}"
    mapfile -t files < <(printf '%s\n' "${units[@]}" "${files[@]}" | grep -v ^src/)
fi
check '\.cpp$' -P "$(nproc)" -I '{}' clang-tidy --quiet '{}' -- -std=c++20 -w -Isrc -Itest/core \
    -isystem "$("$pg_config" --includedir-server)" -isystem "$("$pg_config" --includedir)" \
    -DGRAPHMATCH_VERSION='""' -Wno-register -fno-caret-diagnostics
echo "lint: clean"
