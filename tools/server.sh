# shellcheck shell=bash
# A throwaway server on a private socket. It finds the extension in a staging folder, so nothing is installed.

# PostgreSQL refuses to run as root.
as_server_user() {
    if [[ $EUID == 0 ]]; then
        (cd "$scratch" && setpriv --reuid nobody --regid nogroup --clear-groups env HOME="$scratch" "$@")
    else
        "$@"
    fi
}

give_to_server_user() {
    [[ $EUID != 0 ]] || chown -R nobody:nogroup "$@"
}

remove_scratch() {
    if [[ -f $scratch/data/postmaster.pid ]]; then
        as_server_user pg_ctl stop -s -D "$scratch/data" -m immediate || true
    fi
    rm -rf "$scratch"
}

make_scratch() {
    # Under /tmp, because the server's user may not reach the checkout and a socket's path must be short.
    scratch=$(mktemp -d /tmp/graphmatch.XXXXXX)
    trap remove_scratch EXIT

    local bindir variable
    bindir=$("$PG_CONFIG" --bindir)
    PATH=$scratch/stage$bindir:$bindir:$PATH
    for variable in $(compgen -e PG); do
        [[ $variable == PG_CONFIG ]] || unset "$variable"
    done
}

stage_extension() {
    [[ -z ${scratch:-} ]] || return 0
    [[ -f graphmatch.so ]] || echo "Building graphmatch, which takes a few minutes the first time" >&2
    make -s -j "$(nproc)" PG_CONFIG="$PG_CONFIG" all >&2
    make_scratch
    make -s PG_CONFIG="$PG_CONFIG" install DESTDIR="$scratch/stage"
}

# staging_settings PG_CONFIG: what points a server of that version at the staging folder. Before PostgreSQL 18,
# that takes a setting which only Debian's packages have.
staging_settings() {
    if (($("$1" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/') >= 18)); then
        echo "extension_control_path = '$scratch/stage$("$1" --sharedir):\$system'"
        echo "dynamic_library_path = '$scratch/stage$("$1" --pkglibdir):\$libdir'"
    else
        echo "extension_destdir = '$scratch/stage'"
    fi
}

start_server() {
    [[ ! -d ${scratch:-/nonexistent}/data ]] || return 0
    stage_extension
    give_to_server_user "$scratch"
    as_server_user initdb -D "$scratch/data" -U postgres -A trust -E UTF8 --no-locale --no-sync >/dev/null
    cat >>"$scratch/data/postgresql.conf" <<END
listen_addresses = ''
unix_socket_directories = '$scratch'
$(staging_settings "$PG_CONFIG")
fsync = off
max_wal_size = 4GB
shared_buffers = ${SHARED_BUFFERS:-1GB}
END
    as_server_user pg_ctl start -s -w -D "$scratch/data" -l "$scratch/server.log" || {
        cat "$scratch/server.log" >&2
        return 1
    }
    export PGHOST=$scratch PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
}
