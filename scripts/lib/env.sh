# Sourced by the other scripts: makes sure that uv, Python 3.14 and the locked packages are
# there, and puts them on PATH. Everything lives in one cache folder, outside the checkout.
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${H2_MICROGRID_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/h2-microgrid}
VENV=$CACHE/venv-$(cksum <"$ROOT/requirements.lock" | cut -d' ' -f1)

find_uv() {
  command -v uv && return
  [ -x "$CACHE/uv/bin/uv" ] ||
    python3 -m pip install --quiet --disable-pip-version-check --target "$CACHE/uv" uv >&2 || {
    echo "Could not install uv with pip. Install uv yourself and try again." >&2
    return 1
  }
  echo "$CACHE/uv/bin/uv"
}

find_python() {
  local uv=$1 wanted='>=3.14.2,<3.15'
  if [ ! -e "$CACHE/python/complete" ]; then
    "$uv" python find --no-project "$wanted" 2>/dev/null && return
    UV_HTTP_RETRIES=0 "$uv" python install --no-bin "$wanted" >/dev/null 2>&1 &&
      "$uv" python find --no-project "$wanted" && return
    echo "uv cannot download Python 3.14; unpacking Debian's instead." >&2
    "$ROOT/scripts/lib/debian-python" "$CACHE/python" >&2 || return 1
  fi
  echo "$CACHE/python/usr/bin/python3.14"
}

create_venv() {
  local uv python
  [ -e "$VENV/complete" ] && return
  echo "Setting up Python 3.14 and Home Assistant in $CACHE (once; a minute or two)." >&2
  uv=$(find_uv) && python=$(find_python "$uv") &&
    "$uv" venv --quiet --clear --no-project --python "$python" "$VENV" &&
    "$uv" pip sync --quiet --python "$VENV" "$ROOT/requirements.lock" &&
    touch "$VENV/complete"
}

if [ ! -e "$VENV/complete" ]; then
  mkdir -p "$CACHE"
  # Two scripts started together must not build the same folder.
  (
    if command -v flock >/dev/null; then flock 9; fi
    create_venv
  ) 9>"$CACHE/setup.lock" || exit 1
fi

export PATH=$VENV/bin:$PATH VIRTUAL_ENV=$VENV PYTHONPATH=$ROOT${PYTHONPATH:+:$PYTHONPATH}
