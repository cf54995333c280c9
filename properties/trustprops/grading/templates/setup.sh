#!/usr/bin/env bash
# Install trustref beside the system's Python, which Gradescope's own harness needs.
set -euo pipefail
umask 022
source=$(cd "$(dirname "$0")" && pwd)
export DEBIAN_FRONTEND=noninteractive

# One under /usr, since students' code runs as a user who cannot read root's home.
find_python() {
    for python in /usr/local/bin/python3 /usr/bin/python3.1[1-9]; do
        if "$python" -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    return 1
}

if ! find_python >/dev/null; then
    apt-get update -qq
    apt-get install -y -qq python3.11-venv || apt-get install -y -qq python3-venv
fi
if ! command -v octave >/dev/null; then
    apt-get update -qq
    apt-get install -y -qq --no-install-recommends octave
fi

"$(find_python)" -m venv "$source/../venv"
wheels=("$source"/trustref-*.whl)
"$source/../venv/bin/pip" install -q "${wheels[0]}[plot]"
chmod 700 "$source" # it holds the seed
