#!/usr/bin/env bash
# Builds dist/postgresql-N-graphmatch_VERSION_ARCH.deb, and prints its path.
set -euo pipefail
cd "$(dirname "$0")/.."

pg_config=${PG_CONFIG:-pg_config}
major=$("$pg_config" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/')
version=$(sed -nE "s/^default_version = '(.*)'/\1/p" graphmatch.control)
package=postgresql-$major-graphmatch
architecture=$(dpkg --print-architecture)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/$package
umask 022
make -s -j "$(nproc)" PG_CONFIG="$pg_config" all >&2
make -s PG_CONFIG="$pg_config" install DESTDIR="$root" >&2

programs=("$root$("$pg_config" --pkglibdir)/graphmatch.so" "$root$("$pg_config" --bindir)/graphmatch-load")
strip --strip-unneeded "${programs[@]}"
# PostgreSQL's own folder of programs is not on a Debian user's PATH.
mkdir -p "$root/usr/bin" "$root/DEBIAN"
ln -sr "${programs[1]}" "$root/usr/bin/graphmatch-load"
install -D -m 644 LICENSE "$root/usr/share/doc/$package/copyright"
for headers in gemmi-dev tao-pegtl-dev; do
    printf '\n\nThe library holds code from the Debian package %s:\n\n' "$headers"
    cat "/usr/share/doc/$headers/copyright"
done >>"$root/usr/share/doc/$package/copyright"
cp -r README.md CHANGELOG.md docs examples "$root/usr/share/doc/$package/"

# dpkg-shlibdeps wants to be in a source package, if only an empty one.
touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O "${programs[@]}" 2>/dev/null)

# These are headers alone, so their code is in the library and no dependency tells of them.
built_using=$(dpkg-query -W -f '${source:Package} (= ${source:Version}), ' gemmi-dev tao-pegtl-dev)

cat >"$root/DEBIAN/control" <<END
Package: $package
Version: $version
Architecture: $architecture
Maintainer: The graphmatch maintainers
Installed-Size: $(du -sk "$root" | cut -f1)
Depends: postgresql-$major, ${libraries#shlibs:Depends=}
Built-Using: ${built_using%, }
Provides: graphmatch-load
Conflicts: graphmatch-load
Section: database
Priority: optional
Description: approximate and exact search over labelled graphs in PostgreSQL
 A graph type, three indexes and four searches that find which stored graphs
 look like a query, and where.
END

mkdir -p dist
dpkg-deb --root-owner-group --build "$root" "dist/${package}_${version}_$architecture.deb" >&2
echo "dist/${package}_${version}_$architecture.deb"
