#!/usr/bin/env bash
# root.sh RELEASE ARGUMENT...: runs ./dev with these arguments on a copy of the checkout, in a root of another
# release of Debian. The root is made on first use, and keeps its packages and its build.
set -euo pipefail
cd "$(dirname "$0")/.."

release=${1:-}
if [[ ! $release =~ ^[a-z]+$ || $EUID != 0 || ! -e .git ]]; then
    echo "Run this as root, in a git checkout, with the name of a release: ./dev root trixie test" >&2
    exit 2
fi
shift
root=${GRAPHMATCH_ROOTS:-/var/tmp/graphmatch-roots}/$release
data=${GRAPHMATCH_DATA:-$PWD/../shared/data}

# "MIRROR CODENAME" of the Debian archive that this machine uses.
own_source() {
    # shellcheck disable=SC2016  # these are apt's variables
    apt-get indextargets --format '$(REPO_URI) $(CODENAME)' 'Origin: Debian' 'Label: Debian' |
        grep -E ' [a-z]+$' | sort -u | sed -n 1p
}

make_root() {
    mkdir -p "$root"
    debootstrap --variant=minbase "$release" "$root" "$1" >&2
    # Installing a package must not start a server.
    printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
    chmod +x "$root/usr/sbin/policy-rc.d"
}

# The last commit and the changes since. Files that are as they were keep their times, and so their build.
copy_checkout() {
    local copy=$root/graphmatch
    git init -q "$copy"
    git -C "$copy" fetch -q "$PWD" HEAD
    git -C "$copy" reset -q --hard FETCH_HEAD
    git -C "$copy" clean -qfd
    git diff --binary HEAD | git -C "$copy" apply --allow-empty
    git ls-files -z --others --exclude-standard | xargs -0r cp --parents -t "$copy"
}

read -r mirror own_release < <(own_source) || {
    echo "This machine's apt has no Debian source. Add one, and run apt-get update." >&2
    exit 1
}
[[ -x $root/usr/sbin/policy-rc.d ]] || make_root "$mirror"
cp -L /etc/resolv.conf /etc/hosts "$root/etc/"
apt-config dump | { grep -iE '^Acquire::https?::Proxy' || true; } >"$root/etc/apt/apt.conf.d/proxy"
# A release has one PostgreSQL, so the one to upgrade from comes from this machine's release.
[[ -z ${GRAPHMATCH_UPGRADE_FROM:-} ]] ||
    echo "deb $mirror $own_release main" >"$root/etc/apt/sources.list.d/older.list"
copy_checkout
mkdir -p "$root/data"

settings=(PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 "TERM=${TERM:-dumb}")
for variable in $(compgen -e | grep -iE '^GRAPHMATCH_|^(https?|no)_proxy$'); do
    settings+=("$variable=${!variable}")
done
[[ ! -d $data ]] || settings+=(GRAPHMATCH_DATA=/data)

# The mounts and the processes end with their namespaces, however the command ends.
# shellcheck disable=SC2016  # the inner shell expands these
exec unshare --mount --pid --kill-child bash -ec '
    mount -t proc proc "$1/proc"
    mount --rbind /dev "$1/dev"
    [[ ! -d $2 ]] || mount --bind -o ro "$2" "$1/data"
    chroot "$1" env -i "${@:3}"
    exit' - "$root" "$data" "${settings[@]}" /graphmatch/dev "$@"
