#!/usr/bin/env bash
# Installs the last commit outside the checkout in three ways, and runs the README's first search on each.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
pg_config=${PG_CONFIG:-pg_config}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

build_and_install() {
    make -s -C "$1" -j "$(nproc)" PG_CONFIG="$pg_config"
    make -s -C "$1" PG_CONFIG="$pg_config" install DESTDIR="$2"
}

from_git() {
    git clone -q "file://$checkout" "$work/clone"
    build_and_install "$work/clone" "$1"
}

from_pgxn_archive() {
    make -s -C "$work/clone" PG_CONFIG="$pg_config" dist
    "${PYTHON:-python3}" -m zipfile -e "$work"/clone/dist/graphmatch-*.zip "$work/unpacked"
    "${PYTHON:-python3}" -m json.tool "$work"/unpacked/graphmatch-*/META.json >/dev/null
    build_and_install "$work"/unpacked/graphmatch-* "$1"
}

from_debian_package() {
    local package
    package=$work/clone/$("$work/clone/dev" deb)
    dpkg-deb --field "$package" Depends | grep 'postgresql-.*libpugixml' >/dev/null
    dpkg-deb --field "$package" Built-Using | grep 'gemmi.*pegtl' >/dev/null
    dpkg-deb --extract "$package" "$1"
}

first_search() (
    # shellcheck source=tools/server.sh
    source tools/server.sh
    PG_CONFIG=$pg_config
    make_scratch
    cp -r "$1" "$scratch/stage"
    start_server
    graphmatch-load --help >/dev/null
    awk '/^```$/ && inside { exit } inside { print } /^```sql$/ { inside = 1 }' README.md |
        psql -X -v ON_ERROR_STOP=1 | grep -E '^ +1 \| '
)

for way in from_git from_pgxn_archive from_debian_package; do
    "$way" "$work/$way"
    first_search "$work/$way"
    echo "ok - $way"
done
