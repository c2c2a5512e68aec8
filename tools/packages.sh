# shellcheck shell=bash
# Installs the Debian packages that are missing, and only those.

# Debian's Python, which is the one that sees Debian's Python packages.
export PYTHON=${PYTHON:-/usr/bin/python3}
export PG_CONFIG=${PG_CONFIG:-pg_config}

as_root() {
    if [[ $EUID == 0 ]]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "This needs root, and there is no sudo. Run as root, then try again: $*" >&2
        return 1
    fi
}

refresh_package_lists() {
    [[ -n ${lists_are_fresh:-} ]] || as_root apt-get update -qq >&2 || return
    lists_are_fresh=yes
}

# The version of pg_config, or else the one that this release of Debian ships.
find_postgres_version() {
    postgres_version=$("$PG_CONFIG" --version 2>/dev/null | sed -E 's/^PostgreSQL ([0-9]+).*/\1/') || true
    [[ -z $postgres_version ]] || return 0
    refresh_package_lists
    postgres_version=$(apt-cache depends postgresql | sed -nE 's/.*Depends: postgresql-([0-9]+)$/\1/p')
}

packages_for() {
    case $1 in
    build) echo g++ make "postgresql-$postgres_version" "postgresql-server-dev-$postgres_version" libpq-dev \
        libroaring-dev libboost-graph-dev libpugixml-dev zlib1g-dev gemmi-dev tao-pegtl-dev ;;
    test) echo ccache cmake git libgtest-dev libipc-run-perl python3-pytest python3-psycopg2 python3-networkx graphviz \
        python3-numpy python3-rdkit python3-sbml5 "postgresql-$postgres_version-plproxy" \
        python3-{psycopg,asyncpg,sqlalchemy,alembic,django,pandas,ipython,pip,venv,setuptools,wheel} ;;
    optional) echo "postgresql-$postgres_version-pgaudit" ;;
    upgrade) [[ -z ${GRAPHMATCH_UPGRADE_FROM:-} ]] || echo postgresql-{,server-dev-}"$GRAPHMATCH_UPGRADE_FROM" ;;
    root) echo debootstrap git ;;
    lint) echo clang-format clang-tidy shellcheck flake8 mypy ;;
    fuzz) echo clang libclang-rt-dev ;;
    bench) echo python3-matplotlib python3-scipy python3-igraph tm-align ;;
    demo) echo theseus-examples ;;
    deb) echo dpkg-dev ;;
    esac
}

install_packages() {
    # Elsewhere than on Debian and its kin, the user installs what the README lists.
    command -v dpkg-query >/dev/null || return 0
    local purpose package missing=()
    find_postgres_version
    for purpose in "$@"; do
        for package in $(packages_for "$purpose"); do
            [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
        done
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing ${missing[*]}" >&2
    refresh_package_lists || return
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}
