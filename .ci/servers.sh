# shellcheck shell=bash
# Starts servers on loopback for a check, sets $server to their URL, and stops them when the shell exits.

cluster_script=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/deploy/cluster

stop_servers() {
  [[ -z ${cluster_folder:-} ]] || "$cluster_script" stop "$cluster_folder"
  [[ -z ${coordinator_pid:-} ]] || { kill "$coordinator_pid" && wait "$coordinator_pid"; }
}
trap stop_servers EXIT

free_port() {
  python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'
}

# start_coordinator PROGRAMS FOLDER: a coordinator that does its own work.
start_coordinator() {
  local log=$2/coordinator.log deadline=$((SECONDS + 120))
  mkdir -p "$2"
  server=http://127.0.0.1:$(free_port)
  "$1/cliques-coordinator" --urls "$server" --data "$2/data" --silo-port "$(free_port)" >"$log" 2>&1 &
  coordinator_pid=$!
  until grep -qs "Listening on" "$log"; do
    if ((SECONDS > deadline)) || ! kill -0 "$coordinator_pid"; then
      cat "$log"
      return 1
    fi
    sleep 0.2
  done
}

# start_cluster PROGRAMS FOLDER WORKERS: Redis, a coordinator that only coordinates, and worker processes.
start_cluster() {
  server=$(CLUSTER_PORT=$(free_port) CLUSTER_REDIS_PORT=$(free_port) "$cluster_script" start "$@")
  cluster_folder=$2
}
