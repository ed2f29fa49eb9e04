# Runs a scratch PostgreSQL cluster on 127.0.0.1 until standard input closes, which it does however the caller ends.
# Arguments: PostgreSQL's bin folder and a port. PGPASSWORD becomes the password of the user "bench".
set -eu
bin=$1 port=$2
folder=$(mktemp -d)
trap '"$bin/pg_ctl" -D "$folder/data" -m immediate stop >/dev/null 2>&1 || true; rm -rf "$folder"' EXIT
trap 'exit 1' HUP INT PIPE TERM

echo "$PGPASSWORD" >"$folder/password"
"$bin/initdb" -D "$folder/data" -U bench -A scram-sha-256 --pwfile "$folder/password" --no-sync >/dev/null
cat >>"$folder/data/postgresql.conf" <<SETTINGS
listen_addresses = '127.0.0.1'
port = $port
unix_socket_directories = ''
shared_buffers = 512MB
work_mem = 64MB
fsync = off
autovacuum = off
jit = off
SETTINGS
"$bin/pg_ctl" -D "$folder/data" -l "$folder/log" -w start </dev/null >/dev/null || { cat "$folder/log" >&2; exit 1; }
echo ready
read -r _ || true
