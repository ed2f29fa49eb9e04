# Sourced by the scripts: enters a virtual environment under target/, which it makes anew when requirements.txt changes.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$root/target/python
export VIRTUAL_ENV=$work/venv PIP_DISABLE_PIP_VERSION_CHECK=1

# An environment holds its own path, so a copied one is no use.
wanted=$(echo "$VIRTUAL_ENV" && cat "$root/tools/python/requirements.txt")
if [[ $(cat "$VIRTUAL_ENV/installed" 2>/dev/null) != "$wanted" ]]; then
    "${PYTHON:-python3}" -m venv --clear "$VIRTUAL_ENV"
    "$VIRTUAL_ENV/bin/pip" install --quiet --requirement "$root/tools/python/requirements.txt"
    echo "$wanted" >"$VIRTUAL_ENV/installed"
fi
export PATH=$VIRTUAL_ENV/bin:$PATH
