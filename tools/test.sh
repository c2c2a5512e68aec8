# shellcheck shell=bash
# shellcheck disable=SC2154  # server.sh sets scratch
# Runs the test suites, and adds up their results.

QUICK_SUITES=(core regress isolation sql python)
LONG_SUITES=(sanitize threads tap install)

# count PASSED FAILED SKIPPED. The counts go through a file, because a suite may run in a subshell.
count() {
    echo "$@" >>build/test-counts
}

# add_up FILE...: prints the sums of these counts, and fails if a test did.
add_up() {
    awk '{ passed += $1; failed += $2; skipped += $3 }
         END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped; exit failed > 0 }' "$@"
}

# tally PASS_PATTERN FAIL_PATTERN SKIP_PATTERN COMMAND...
# A command that fails without naming a failed test counts as one failure.
tally() {
    local pass_pattern=$1 fail_pattern=$2 skip_pattern=$3 log=build/$suite.log status=0 good bad left_out
    shift 3
    "$@" >"$log" 2>&1 || status=$?
    good=$(grep -vE "$skip_pattern" "$log" | grep -cE "$pass_pattern") || true
    bad=$(grep -vE "$skip_pattern" "$log" | grep -cE "$fail_pattern") || true
    left_out=$(grep -cE "$skip_pattern" "$log") || true
    ((status == 0 || bad > 0)) || bad=1
    if ((bad > 0)); then
        grep -vE "$pass_pattern|^ +Start +[0-9]+:|^\[ RUN  " "$log" | tail -n 300
    else
        grep -E ': warning: |^CMake .*Warning|^=+ .* warnings? in ' "$log" || true
    fi
    echo "   ok $good, not ok $bad, skipped $left_out, after $SECONDS s"
    count "$good" "$bad" "$left_out"
}

tally_tap() {
    tally '^ok ' '^not ok ' '^ok .*# (skip|SKIP)|\.\. skipped: ' "$@"
}

tally_ctest() {
    local line='Test +#[0-9]+: .*'
    tally "$line Passed" "$line\*\*\*" "$line\*\*\*(Skipped|Not Run \(Disabled)" ctest_with "$@"
}

# ctest_with SANITIZERS TARGET CTEST_ARGUMENT...
# The sanitizers make a test ten times as slow, so they get the quick run's rounds. The core suite has the long ones.
ctest_with() {
    local folder=build/${1%%,*}
    cmake -S . -B "$folder" -DSANITIZE="$1" >/dev/null &&
        cmake --build "$folder" -j "$(nproc)" --target "$2" &&
        env -u GRAPHMATCH_LONG ctest --test-dir "$folder" -j "$(nproc)" --output-on-failure --no-tests=error "${@:3}"
}

suite_core() {
    tally '^\[       OK \]' '^\[  FAILED  \] .* ms\)$' '^\[  SKIPPED \] .* ms\)$' \
        make -s -k -O -j "$(nproc)" PG_CONFIG="$PG_CONFIG" check-core
}

suite_sanitize() {
    tally_ctest address,undefined all
}

# The tests that start threads have Threads in their names.
suite_threads() {
    tally_ctest thread threaded_tests -R Threads
}

regress() {
    "$@" || {
        cat build/regress/regression.diffs
        return 1
    }
}

tally_regress() {
    start_server
    mkdir -p build/regress
    tally '\.\.\. ok|^ok ' '\.\.\. FAILED|^not ok ' '\.\.\. ignored' regress "$@" --bindir="$("$PG_CONFIG" --bindir)" \
        --outputdir=build/regress --load-extension=graphmatch
}

pgxs_test_folder() {
    echo "$(dirname "$("$PG_CONFIG" --pgxs)")/../test"
}

suite_regress() {
    local names=(sql/*.sql)
    mapfile -t names < <(basename -s .sql "${names[@]}")
    tally_regress "$(pgxs_test_folder)/regress/pg_regress" "${names[@]}"
}

suite_isolation() {
    local names=(test/isolation/specs/*.spec)
    mapfile -t names < <(basename -s .spec "${names[@]}")
    tally_regress "$(pgxs_test_folder)/isolation/pg_isolation_regress" --inputdir=test/isolation "${names[@]}"
}

tally_pytest() {
    start_server
    tally ' PASSED' '^(FAILED|ERROR) ' '::.* (SKIPPED|XFAIL)' "$PYTHON" -m pytest -v -p no:cacheprovider "$1"
}

suite_sql() {
    tally_pytest test/sql
}

suite_python() {
    tally_pytest test/python
}

prove_in() {
    as_server_user env -C "$1" -u PGHOST -u PGPORT -u PGUSER -u PGDATABASE TEMP_CONFIG="$1/server.conf" \
        PG_REGRESS="$(pgxs_test_folder)/regress/pg_regress" TESTDIR="$1" \
        TESTDATADIR="$1/tmp_check" TESTLOGDIR="$1/tmp_check/log" \
        prove -v -I "$(pgxs_test_folder)/perl" -I . --ext .pl "${GRAPHMATCH_TAP:-t}" || {
        tail -n 20 "$1"/tmp_check/log/regress_log_*
        return 1
    }
}

# stage_older_version MAJOR FOLDER: builds the extension for the PostgreSQL that the tests upgrade from.
stage_older_version() {
    local older=/usr/lib/postgresql/$1/bin/pg_config copy=build/postgresql-$1
    mkdir -p "$copy"
    rm -rf "$copy/src"
    cp -rp Makefile graphmatch.control src "$copy"
    make -s -C "$copy" -j "$(nproc)" PG_CONFIG="$older" all >&2
    make -s -C "$copy" PG_CONFIG="$older" install DESTDIR="$scratch/stage"
    staging_settings "$older" >"$2/older.conf"
}

# These tests start servers of their own, as the server's user, from a copy that it can read.
suite_tap() {
    stage_extension
    # The install scripts of earlier releases, to update from. The present version keeps the one just built.
    local script
    for script in test/fixtures/*/graphmatch--*.sql; do
        grep -qF "default_version = '$(basename "$(dirname "$script")")'" graphmatch.control ||
            cp "$script" "$scratch/stage$("$PG_CONFIG" --sharedir)/extension"
    done
    local folder=$scratch/tap
    cp -r test/tap "$folder"
    cp -r test/agreement.sql test/fixtures examples/shards.sql "$folder"
    staging_settings "$PG_CONFIG" >"$folder/server.conf"
    # pg_upgrade tries each library with LOAD, which only searches dynamic_library_path for a bare name.
    if grep -q dynamic_library_path "$folder/server.conf"; then
        # shellcheck disable=SC2016  # $libdir is PostgreSQL's
        sed -i 's|$libdir/||' "$scratch/stage$("$PG_CONFIG" --sharedir)/extension/graphmatch.control"
    fi
    [[ -z ${GRAPHMATCH_UPGRADE_FROM:-} ]] || stage_older_version "$GRAPHMATCH_UPGRADE_FROM" "$folder"
    give_to_server_user "$scratch"
    tally_tap prove_in "$folder"
}

suite_install() {
    if [[ ! -e .git ]]; then
        echo "   skipped: it installs from git, and this is no checkout"
        count 0 0 1
        return
    fi
    tally_tap test/install.sh
}

run_suites() {
    local suite
    for suite in "$@"; do
        echo "== $suite"
        "suite_$suite"
    done
}

# The suites of a server keep one core busy, so the core tests are built and run beside them.
run_quick_suites() {
    local core_report
    stage_extension
    exec {core_report}< <(run_suites core)
    run_suites "${QUICK_SUITES[@]:1}"
    cat <&"$core_report"
    wait $!
}

# run_tests [all] [SUITE...]
run_tests() {
    local suite
    if [[ ${1:-} == all ]]; then
        export GRAPHMATCH_LONG=yes
        shift
    fi
    for suite in "$@"; do
        declare -F "suite_$suite" >/dev/null || {
            echo "There is no suite named $suite. Choose among: ${QUICK_SUITES[*]} ${LONG_SUITES[*]}" >&2
            return 2
        }
    done
    # The install suite builds the same sources again, in other folders.
    export PATH=/usr/lib/ccache:$PATH CCACHE_NOHASHDIR=true CCACHE_DIR=${CCACHE_DIR:-$PWD/build/ccache}
    mkdir -p build
    : >build/test-counts
    if (($# > 0)); then
        run_suites "$@"
    else
        run_quick_suites
        [[ -z ${GRAPHMATCH_LONG:-} ]] || run_suites "${LONG_SUITES[@]}"
    fi
    add_up build/test-counts
}
