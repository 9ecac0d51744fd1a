# What the checks in this folder share.

step() {
  echo "== $* (at ${SECONDS} s)"
  "$@"
}

# Takes pairs of COMMAND:PACKAGE, or bare packages, and installs those that are missing.
need() {
  local missing=() sudo=()
  for item in "$@"; do
    if [[ $item == *:* ]]; then
      PATH=$PATH:/usr/sbin command -v "${item%%:*}" >/dev/null || missing+=("${item##*:}")
    else
      [[ $(dpkg-query -Wf '${db:Status-Status}' "$item" 2>/dev/null) == installed ]] || missing+=("$item")
    fi
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" apt-get -qq update
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq install --no-install-recommends "${missing[@]}"
}

# The tests of installing compile the same sources in other folders.
export CMAKE_CXX_COMPILER_LAUNCHER=ccache

WASM_TOOLCHAIN=(clang-16 lld-16 wasi-libc
  libc++-16-dev-wasm32 libc++abi-16-dev-wasm32 libclang-rt-16-dev-wasm32)
