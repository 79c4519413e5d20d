# Steps shared by install.sh and scripts/test-setup.sh. Each can be run again, and finishes what an earlier run left half done.

say() { printf 'corebook: %s\n' "$*" >&2; }
fail() { say "$*"; exit 1; }

# A stamp is written only after a step has succeeded, and records what the step was made from.
stamp_of() { printf '%s\n' "$PWD"; cksum "$@"; }
is_current() { [ -f "$1" ] && [ "$(cat "$1")" = "$2" ]; }

ensure_node_packages() {
  command -v node >/dev/null || fail "Node.js is not installed. Get version 20 or later from https://nodejs.org."
  node -e 'process.exit(parseInt(process.versions.node, 10) >= 20 ? 0 : 1)' ||
    fail "Node.js $(node --version) is too old. Get version 20 or later from https://nodejs.org."
  # npm writes its own record last, so an install that was cut short has none.
  if [ -f node_modules/.package-lock.json ] && npm ls --include=dev >/dev/null 2>&1; then return; fi
  say "installing the Node packages"
  npm ci --include=dev --no-audit --no-fund >&2 || fail "npm could not install the packages: see above."
}

find_python() {
  for candidate in "${PYTHON:-python3}" python; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null; then
      printf '%s\n' "$candidate"
      return
    fi
  done
  fail "Python 3.10 or later is needed for Jupyter. Get it from https://www.python.org, or name yours in PYTHON."
}

venv_python() {
  if [ -d "$1/Scripts" ]; then printf '%s\n' "$1/Scripts/python"; else printf '%s\n' "$1/bin/python"; fi
}

# ensure_venv FOLDER REQUIREMENTS
ensure_venv() {
  stamp="$1/.complete"
  wanted=$(stamp_of "$2")
  if is_current "$stamp" "$wanted" && "$(venv_python "$1")" -c '' 2>/dev/null; then return; fi
  # A folder with no stamp is the user's own, and is only added to. Ours starts afresh, since an interrupted pip
  # leaves packages that only look installed.
  if [ -f "$stamp" ] || [ ! -e "$1" ]; then
    base_python=$(find_python) || exit 1
    say "installing Jupyter in $1 (only this once; it takes a minute or two)"
    rm -rf "$1" && mkdir -p "$1" && : >"$stamp" || fail "cannot write $PWD/$1."
    "$base_python" -m venv "$1" >&2 ||
      fail "Python could not make a virtual environment. On Debian or Ubuntu: sudo apt-get install python3-venv"
  fi
  "$(venv_python "$1")" -m pip --version >/dev/null 2>&1 ||
    fail "$PWD/$1 is not a Python environment with pip. Move it away and try again."
  # Node would take JupyterLab's scripts for ES modules like ours, and each start would print pages of errors.
  [ -e "$1/package.json" ] || echo '{"type": "commonjs"}' >"$1/package.json"
  "$(venv_python "$1")" -m pip install --quiet --disable-pip-version-check --requirement "$2" >&2 ||
    fail "pip could not install the packages in $2: see above. Check the network and try again."
  [ ! -f "$stamp" ] || printf '%s\n' "$wanted" >"$stamp"
}
