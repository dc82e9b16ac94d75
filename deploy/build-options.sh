# shellcheck shell=bash disable=SC2034
# What deploy/publish and deploy/pack share. Sets $root, $runtime and the MSBuild options $client_options and $server_options.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
runtime=$(dotnet msbuild "$root/core" -getProperty:NETCoreSdkPortableRuntimeIdentifier)

has_linker() {
  [[ $runtime == win-* ]] || command -v clang >/dev/null || command -v gcc >/dev/null
}

# Native code has no JIT to pick its instructions later: it uses AVX2 or AVX-512 only when it is compiled to require them.
best_instruction_set() {
  [[ $runtime == *-x64 ]] || return 0
  local features
  features=$(grep -m1 '^flags' /proc/cpuinfo 2>/dev/null || sysctl -n machdep.cpu.leaf7_features 2>/dev/null || true)
  if grep -qiw avx512vl <<<"$features"; then
    echo x86-64-v4
  elif grep -qiw avx2 <<<"$features"; then
    echo x86-64-v3
  fi
}

# Builds of their own, since these options change what is restored and would disturb `dotnet run` and `dotnet test`.
common_options=(--configuration Release --nologo --verbosity quiet -p:DebugType=none -p:PublishReferencesDocumentationFiles=false)
server_options=("${common_options[@]}" --artifacts-path "$root/artifacts/servers" -p:PublishReadyToRun=true)
client_options=("${common_options[@]}" --artifacts-path "$root/artifacts/client")

if [[ ${CLIQUES_NATIVE:-1} == 0 ]] || ! has_linker; then
  echo "note: no native compilation (it needs clang or gcc), so the client is built ReadyToRun and starts more slowly" >&2
  client_options+=(-p:PublishReadyToRun=true)
else
  instruction_set=${CLIQUES_CPU:-$(best_instruction_set)}
  client_options+=(-p:PublishAot=true -p:IlcInstructionSet="$instruction_set")
  [[ -z $instruction_set ]] || echo "note: the client is built for $instruction_set processors; CLIQUES_CPU chooses others" >&2
fi
