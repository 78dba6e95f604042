#!/usr/bin/env bash
# Runs a command beside a throw-away PostGIS server on loopback, which the tests find by its port.
# Usage: postgis.sh COMMAND...
set -euo pipefail
programs=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort --version-sort | tail -n 1)
PATH=$PATH:$programs
if ! command -v initdb >/dev/null; then
    echo "This needs PostgreSQL and PostGIS: apt-get install postgresql postgresql-postgis" >&2
    exit 1
fi

work=$(mktemp -d)
owner=()
if ((EUID == 0)); then # PostgreSQL refuses to run as root
    chown nobody "$work"
    owner=(runuser -u nobody --)
fi
as_owner() { (cd "$work" && "${owner[@]}" "$@" >/dev/null); }
stop() {
    if [[ -e $work/data/postmaster.pid ]]; then
        as_owner pg_ctl --pgdata data --mode immediate stop
    fi
    rm -rf "$work"
}
trap stop EXIT

port=$(python3 -c 'import socket as s; print(s.create_server(("127.0.0.1", 0)).getsockname()[1])')
password=$(python3 -c 'import secrets; print(secrets.token_hex())')
install --mode 644 <(echo "$password") "$work/password" # only its owner can enter the folder
as_owner initdb --pgdata data --username gis --auth scram-sha-256 --encoding UTF8 --no-locale \
    --no-sync --pwfile password
as_owner pg_ctl --pgdata data --log log --wait start \
    --options "-c listen_addresses=127.0.0.1 -c fsync=off -p $port -k $work"
GISHULL_POSTGIS_PORT=$port GISHULL_POSTGIS_PASSWORD=$password "$@"
