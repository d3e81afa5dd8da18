# Sourced after env.sh: puts Biome, which lints and formats the dashboard's JavaScript, on PATH.
BIOME_VERSION=2.6.11
BIOME=$CACHE/biome-$BIOME_VERSION

if [ ! -e "$BIOME/complete" ]; then
  command -v npm >/dev/null || {
    echo "Linting the JavaScript needs npm. Install Node.js and try again." >&2
    exit 1
  }
  npm install --silent --no-audit --no-fund --no-package-lock --ignore-scripts \
    --prefix "$BIOME" "@biomejs/biome@$BIOME_VERSION" || {
    echo "Could not install Biome with npm." >&2
    exit 1
  }
  touch "$BIOME/complete"
fi

export PATH=$BIOME/node_modules/.bin:$PATH
