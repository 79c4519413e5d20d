#!/bin/sh
# Sets corebook up and opens the first lesson in JupyterLab. Safe to run again. Arguments go on to JupyterLab.
set -eu
cd "$(dirname "$0")"
. scripts/environment.sh

has_own_jupyterlab() {
  case $(jupyter lab --version 2>/dev/null) in
  [4-9].*) return 0 ;;
  *) return 1 ;;
  esac
}

ensure_node_packages
node scripts/build.js

if [ ! -e .venv ] && has_own_jupyterlab; then
  node dist/corebook.js install --user
else
  ensure_venv .venv requirements.txt
  node dist/corebook.js install --prefix .venv
  PATH="$PWD/$(dirname "$(venv_python .venv)"):$PATH"
fi

mkdir -p notebooks
first_lesson=
for lesson in lessons/[0-9]*.md; do
  notebook="$(basename "$lesson" .md).ipynb"
  first_lesson=${first_lesson:-$notebook}
  # A copy that is already there holds the student's work.
  if [ -e "notebooks/$notebook" ] || [ -L "notebooks/$notebook" ]; then continue; fi
  node dist/corebook.js export "$lesson" --to student -o "notebooks/$notebook"
done

[ "$(id -u)" != 0 ] || set -- --allow-root "$@"
say "starting JupyterLab. Your work is kept in $PWD/notebooks. Press Ctrl-C here to stop."
exec jupyter lab "$PWD/notebooks" --LabApp.default_url="/lab/tree/$first_lesson" \
  --MappingKernelManager.default_kernel_name=corebook "$@"
